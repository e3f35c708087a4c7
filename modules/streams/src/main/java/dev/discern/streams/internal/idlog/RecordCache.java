package dev.discern.streams.internal.idlog;

import org.jspecify.annotations.Nullable;

/**
 * Keeps records of about one size that have been used lately. Each key has four places, as in a
 * processor's cache, because a linked map would cost a search several more reads from memory.
 */
final class RecordCache<V> {
  private static final int WAYS = 4;

  /** 2⁶⁴ over the golden ratio, which spreads consecutive keys evenly. */
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** Within a set of places, the last used comes first. */
  private final long[] keys;

  private final @Nullable Object[] values;

  RecordCache(long records) {
    keys = new long[WAYS * Math.toIntExact(Math.max(1, records / WAYS))];
    values = new Object[keys.length];
  }

  @SuppressWarnings("unchecked") // Only put fills the array.
  @Nullable V get(long key) {
    int first = firstPlace(key);
    for (int place = first; place < first + WAYS; place++) {
      if (keys[place] == key) {
        Object value = values[place];
        if (place > first) {
          moveToFront(first, place, key, value);
        }
        return (V) value;
      }
    }
    return null;
  }

  /** A key's value never changes. */
  void put(long key, V value) {
    int first = firstPlace(key);
    moveToFront(first, first + WAYS - 1, key, value);
  }

  private void moveToFront(int first, int from, long key, @Nullable Object value) {
    for (int place = from; place > first; place--) {
      keys[place] = keys[place - 1];
      values[place] = values[place - 1];
    }
    keys[first] = key;
    values[first] = value;
  }

  private int firstPlace(long key) {
    long hash = (key * GOLDEN_RATIO) >>> Integer.SIZE;
    return WAYS * (int) ((hash * (keys.length / WAYS)) >>> Integer.SIZE);
  }
}
