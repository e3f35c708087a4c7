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

  private final long heapBytes = Runtime.getRuntime().maxMemory();
  private final Set<Object> open = ConcurrentHashMap.newKeySet();
  private final int partitions;

  /**
   * @param partitions the most logs that there can be
   */
  public LogMemory(int partitions) {
    this.partitions = partitions;
  }

  /** The limits for the owner's log. Its room for filters follows the number of open logs. */
  public IdLog.Limits acquire(Object owner) {
    open.add(owner);
    return new IdLog.Limits(
        LEAST_ENTRIES,
        Math.min(MOST_CACHE_BYTES, heapBytes / HEAP_PER_CACHES / partitions),
        () -> heapBytes / HEAP_PER_FILTERS / Math.max(1, open.size()));
  }

  public void release(Object owner) {
    open.remove(owner);
  }
}
