package dev.discern.streams.internal.idlog;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Divides a part of the heap among the logs of one instance. Thread-safe. */
public final class LogMemory {
  /** The index of this many entries takes 1 MB while its generation is open. */
  private static final int LEAST_ENTRIES = 1 << 15;

  /** At two bytes an entry, a quarter of a 2 GiB heap holds the filters of 250 million. */
  private static final int HEAP_PER_FILTERS = 4;

  private static final int HEAP_PER_CACHES = 16;
  private static final long MOST_CACHE_BYTES = 32 << 20;

  /**
   * An input can have far more partitions than the join, and a new id is found by filters alone.
   */
  private static final long SMALL_CACHE_BYTES = 256 << 10;

  private final long heapBytes = Runtime.getRuntime().maxMemory();
  private final Set<Object> open = ConcurrentHashMap.newKeySet();
  private final int partitions;

  /**
   * @param partitions of the join
   */
  public LogMemory(int partitions) {
    this.partitions = partitions;
  }

  /** The limits for a log of the join. Its room for filters follows the number of open logs. */
  public IdLog.Limits acquire(Object owner) {
    return acquire(owner, Math.min(MOST_CACHE_BYTES, heapBytes / HEAP_PER_CACHES / partitions));
  }

  /** The same for a log of an input's partition, which is seldom read. */
  public IdLog.Limits acquireWithSmallCache(Object owner) {
    return acquire(owner, SMALL_CACHE_BYTES);
  }

  private IdLog.Limits acquire(Object owner, long cacheBytes) {
    open.add(owner);
    return new IdLog.Limits(
        LEAST_ENTRIES, cacheBytes, () -> heapBytes / HEAP_PER_FILTERS / Math.max(1, open.size()));
  }

  public void release(Object owner) {
    open.remove(owner);
  }
}
