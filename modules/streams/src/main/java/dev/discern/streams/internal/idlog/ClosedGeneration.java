package dev.discern.streams.internal.idlog;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A generation whose index is stored in pages, sorted by hash. The heap holds each page's first
 * hash and, if there is room, a {@link BloomFilter}.
 *
 * <pre>
 * page:     byte version | longs, each a hash above an address
 * filter:   byte version | longs words
 * summary:  byte version | int entries | long earliest time | long latest time
 *           long latest read at | for each page: int first hash
 * </pre>
 */
final class ClosedGeneration extends Generation {
  private static final int VERSION = 1;
  static final int PAGE_ENTRIES = 256;

  private final int size;
  private final int[] firstHashes;
  private @Nullable BloomFilter filter;

  private ClosedGeneration(LogRecords records, long number, int size) {
    super(records, number);
    this.size = size;
    firstHashes = new int[(size + PAGE_ENTRIES - 1) / PAGE_ENTRIES];
  }

  /**
   * @param sorted as in {@link OpenIndex#sorted}
   */
  static ClosedGeneration store(OpenGeneration open, long[] sorted) {
    LogRecords records = open.records;
    ClosedGeneration closed = new ClosedGeneration(records, open.number, sorted.length);
    closed.earliestTimeMs = open.earliestTimeMs;
    closed.latestTimeMs = open.latestTimeMs;
    closed.latestReadAtMs = open.latestReadAtMs;
    ByteWriter summary =
        new ByteWriter(VERSION)
            .putInt(sorted.length)
            .putLong(open.earliestTimeMs)
            .putLong(open.latestTimeMs)
            .putLong(open.latestReadAtMs);
    for (int page = 0; page < closed.firstHashes.length; page++) {
      int from = page * PAGE_ENTRIES;
      closed.firstHashes[page] = OpenIndex.hashOf(sorted[from]);
      summary.putInt(closed.firstHashes[page]);
      records.putPage(
          open.number,
          page,
          Arrays.copyOfRange(sorted, from, Math.min(sorted.length, from + PAGE_ENTRIES)));
    }
    BloomFilter filter = BloomFilter.empty(sorted.length);
    for (long pair : sorted) {
      filter.add(OpenIndex.hashOf(pair));
    }
    closed.filter = filter;
    records.putFilter(open.number, filter.words());
    records.putSummary(open.number, summary.toBytes());
    return closed;
  }

  /** Without its filter. Null if the generation is open, or has been dropped. */
  static @Nullable ClosedGeneration restore(LogRecords records, long number) {
    byte[] summary = records.summary(number);
    if (summary == null) {
      return null;
    }
    ByteReader in = new ByteReader(summary, "summary of observations", VERSION);
    ClosedGeneration closed = new ClosedGeneration(records, number, in.getInt());
    closed.earliestTimeMs = in.getLong();
    closed.latestTimeMs = in.getLong();
    closed.latestReadAtMs = in.getLong();
    Arrays.setAll(closed.firstHashes, page -> in.getInt());
    return closed;
  }

  /** The number of entries. */
  int size() {
    return size;
  }

  long filterBytes() {
    return (long) Long.BYTES * BloomFilter.wordsFor(size);
  }

  boolean hasFilter() {
    return filter != null;
  }

  void loadFilter() {
    long[] words = records.filter(number);
    filter = new BloomFilter(words == null ? new long[] {-1} : words);
  }

  void unloadFilter() {
    filter = null;
  }

  @Override
  @Nullable Addresses addresses(Id id) {
    if (filter != null && !filter.mayContain(id.hash(), id.filterBits())) {
      return null;
    }
    int from = countBelow(id.hash());
    int count = countBelow(id.hash() + 1L) - from;
    return count <= 0 ? null : new Addresses(count, i -> addressAt(from + i));
  }

  private int addressAt(int index) {
    long[] page = records.page(number, index / PAGE_ENTRIES);
    return page == null ? NO_ADDRESS : (int) page[index % PAGE_ENTRIES];
  }

  /** How many entries have a smaller hash. */
  private int countBelow(long hash) {
    int pages = 0;
    for (int high = firstHashes.length; pages < high; ) {
      int middle = (pages + high) >>> 1;
      if (firstHashes[middle] < hash) {
        pages = middle + 1;
      } else {
        high = middle;
      }
    }
    if (pages == 0) {
      return 0;
    }
    long[] last = records.page(number, pages - 1);
    if (last == null) {
      return (pages - 1) * PAGE_ENTRIES;
    }
    // Hashes are evenly spread, so a guess is a few entries off, where bisection would read many
    // more.
    long low = firstHashes[pages - 1];
    long high = pages < firstHashes.length ? firstHashes[pages] : Integer.MAX_VALUE + 1L;
    int below = (int) ((hash - low) * last.length / (high - low));
    while (below > 0 && OpenIndex.hashOf(last[below - 1]) >= hash) {
      below--;
    }
    while (below < last.length && OpenIndex.hashOf(last[below]) < hash) {
      below++;
    }
    return (pages - 1) * PAGE_ENTRIES + below;
  }
}
