package dev.discern.streams.internal.idlog;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Keeps the values that were used last, up to a number of bytes. */
final class LruCache<V> {
  /** Roughly what the map spends on an entry. */
  private static final int OVERHEAD_BYTES = 96;

  private final Map<Long, V> values = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);
  private final ToIntFunction<V> size;
  private long freeBytes;

  LruCache(long bytes, ToIntFunction<V> size) {
    freeBytes = bytes;
    this.size = size;
  }

  @Nullable V get(long key, Supplier<@Nullable V> loader) {
    V value = values.get(key);
    if (value == null) {
      value = loader.get();
      if (value != null) {
        put(key, value);
      }
    }
    return value;
  }

  void put(long key, V value) {
    V replaced = values.put(key, value);
    freeBytes += (replaced == null ? 0 : cost(replaced)) - cost(value);
    for (Iterator<V> oldest = values.values().iterator(); freeBytes < 0 && oldest.hasNext(); ) {
      freeBytes += cost(oldest.next());
      oldest.remove();
    }
  }

  private int cost(V value) {
    return OVERHEAD_BYTES + size.applyAsInt(value);
  }
}
