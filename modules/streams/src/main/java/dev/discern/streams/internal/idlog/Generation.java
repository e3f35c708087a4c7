package dev.discern.streams.internal.idlog;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive blocks of an {@link IdLog} under one index, which are dropped together. The index
 * leads from the hash of an id to <i>addresses</i>: a block's number, and where in it an entry
 * starts.
 */
abstract sealed class Generation permits OpenGeneration, ClosedGeneration {
  /** The addresses under one hash, in order of {@link Position} and then of appending. */
  record Addresses(int count, IntUnaryOperator at) {}

  /** Stands for an address whose page was lost. */
  static final int NO_ADDRESS = -1;

  final LogRecords records;
  final long number;

  long earliestTimeMs = Long.MAX_VALUE;
  long latestTimeMs = Long.MIN_VALUE;
  long latestReadAtMs;

  Generation(LogRecords records, long number) {
    this.records = records;
    this.number = number;
  }

  static int address(int block, int start) {
    return block << Block.START_BITS | start;
  }

  /** Null if there are none. */
  abstract @Nullable Addresses addresses(Id id);

  byte @Nullable [] block(int block) {
    return records.block(number, block);
  }

  /**
   * The id's entry at the bound, or else the nearest one to one side of it. Backwards, it is the
   * last that was appended at its position. An id that is used n times takes log n reads.
   *
   * @param amendments false to pass over them
   */
  final @Nullable Entry nearest(Id id, Position bound, boolean backwards, boolean amendments) {
    Addresses addresses = addresses(id);
    if (addresses == null) {
      return null;
    }
    int low = 0;
    int high = addresses.count - 1;
    Entry nearest = null;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      Entry entry = entry(addresses.at.applyAsInt(middle));
      if (entry == null) {
        return null;
      }
      int order = entry.position().compareTo(bound);
      boolean within = backwards ? order <= 0 : order >= 0;
      nearest = within ? entry : nearest;
      if (within == backwards) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    // Other ids may have the same hash.
    for (int i = backwards ? high : low;
        nearest != null
            && !(Arrays.equals(nearest.id(), id.bytes())
                && (amendments || nearest.kind() != Entry.Kind.AMENDMENT)); ) {
      i += backwards ? -1 : 1;
      nearest = i < 0 || i == addresses.count ? null : entry(addresses.at.applyAsInt(i));
    }
    return nearest;
  }

  private @Nullable Entry entry(int address) {
    byte[] block = address == NO_ADDRESS ? null : block(address >>> Block.START_BITS);
    return block == null ? null : Block.read(block, address & ((1 << Block.START_BITS) - 1));
  }
}
