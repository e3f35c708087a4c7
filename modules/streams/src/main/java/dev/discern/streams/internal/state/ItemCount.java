package dev.discern.streams.internal.state;

import java.util.Comparator;
import java.util.function.ToIntFunction;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Counts the items in a store whose values each hold several. A store can be too large to read at
 * the start, so what it held then is counted a little at a time, and the count is low until then.
 */
public final class ItemCount<K> {
  /** A few milliseconds of reading. */
  private static final int VALUES_AT_ONCE = 1000;

  private final KeyValueStore<K, byte[]> store;
  private final Comparator<K> order;
  private final ToIntFunction<byte[]> items;
  private long count;

  /** The first key that has not been counted; null once all have. */
  private @Nullable K uncounted;

  /**
   * @param order that of the store's keys
   * @param items says how many a value holds
   */
  public ItemCount(
      KeyValueStore<K, byte[]> store, Comparator<K> order, ToIntFunction<byte[]> items) {
    this.store = store;
    this.order = order;
    this.items = items;
    try (KeyValueIterator<K, byte[]> all = store.all()) {
      uncounted = all.hasNext() ? all.next().key : null;
    }
  }

  /**
   * Takes note that the value under the key has gained items, or for a negative number lost them.
   */
  public void add(K key, int change) {
    if (uncounted == null || order.compare(key, uncounted) < 0) {
      count += change;
    }
  }

  /** Also counts some more of what the store held at the start. */
  public long get() {
    if (uncounted != null) {
      try (KeyValueIterator<K, byte[]> rest = store.range(uncounted, null)) {
        for (int i = 0; i < VALUES_AT_ONCE && rest.hasNext(); i++) {
          count += items.applyAsInt(rest.next().value);
        }
        uncounted = rest.hasNext() ? rest.next().key : null;
      }
    }
    return count;
  }
}
