package dev.discern.streams.internal.feedback;

import dev.discern.streams.internal.state.Chunks;

/** Knows, in a fixed amount of heap, that most ids are not in a set that changes. */
final class CountingFilter {
  /** With 25,000 ids in the set, one other in ten passes. */
  private static final int COUNTERS = 1 << 18;

  /** A counter that reaches this value is never changed again. */
  private static final byte SATURATED = Byte.MAX_VALUE;

  private final byte[] counts = new byte[COUNTERS];

  void add(byte[] id) {
    change(id, 1);
  }

  /** The id must have been added. */
  void remove(byte[] id) {
    change(id, -1);
  }

  boolean mayContain(byte[] id) {
    return counts[counter(id)] != 0;
  }

  private void change(byte[] id, int by) {
    int counter = counter(id);
    if (counts[counter] != SATURATED) {
      counts[counter] += (byte) by;
    }
  }

  private static int counter(byte[] id) {
    return (int) Chunks.checksum(id) & (COUNTERS - 1);
  }
}
