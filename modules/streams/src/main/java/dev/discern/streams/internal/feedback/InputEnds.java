package dev.discern.streams.internal.feedback;

import org.jspecify.annotations.Nullable;

/**
 * Finds out when a partition was last read to its end. A processor cannot tell by itself: to it, a
 * quiet partition looks like one whose records have yet to be fetched. The tasks of an instance
 * share one of these.
 */
public interface InputEnds {
  /**
   * What a processor has seen of its partition.
   *
   * @param lastReadAtMs when it last read a record, or else when it was opened
   * @param delayMs the greatest age that a recent record had when it was read
   */
  record Reading(Input input, int partition, long lastReadAtMs, long delayMs) {}

  /**
   * @param partitions how many partitions the inputs have, at least
   * @param readAsOfMs all that the partition held at this time has been read; 0 if that is unknown
   * @param lastInputMs when any partition of either input was last seen to have something to read
   * @param ordered false if the input merges several logs, so that the time of one record says
   *     nothing about the others
   */
  record End(int partitions, long readAsOfMs, long lastInputMs, boolean ordered) {}

  /** Null while nothing is known. */
  @Nullable End find(Reading reading, long nowMs);

  /** Whether the answers come from the brokers, so that a label may wait on them. */
  boolean areExact();

  /** A sentence on why the partition is not being read to its end; empty if no cause is known. */
  default String obstacle(Input input, int partition) {
    return "";
  }
}
