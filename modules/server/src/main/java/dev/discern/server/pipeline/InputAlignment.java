package dev.discern.server.pipeline;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.TopicPartition;

/**
 * Keeps one input's backlog from being read far ahead of the other's, since the join has to store
 * all that is ahead. Kafka serves partitions the same number of bytes, so short labels outrun their
 * observations. A partition that keeps up is never held back, and neither is the one that is
 * furthest behind. One instance's threads share it.
 */
public final class InputAlignment {
  /** A thread that has not spoken of a partition for this long no longer reads it. */
  private static final long STALE_MS = 5000;

  private record Reached(long recordTimeMs, long asOfMs) {}

  /** Records that were fetched together, with the time of the last. */
  private record Fetched(long recordTimeMs, int records) {}

  private final Map<TopicPartition, Reached> backlogs = new ConcurrentHashMap<>();
  private final int mostAhead;

  /**
   * @param mostAhead how many records of a partition may be read ahead. A lag of a tenth of that
   *     counts as a backlog.
   */
  public InputAlignment(int mostAhead) {
    this.mostAhead = mostAhead;
  }

  /** Follows one partition of an input, on the thread that reads it. */
  final class Reader {
    private final TopicPartition partition;
    private final Deque<Fetched> ahead = new ArrayDeque<>();
    private long recordsAhead;
    private long recordTimeMs;

    Reader(TopicPartition partition) {
      this.partition = partition;
    }

    void fetched(int records, long lastTimeMs) {
      ahead.add(new Fetched(lastTimeMs, records));
      recordsAhead += records;
      recordTimeMs = lastTimeMs;
    }

    /** Whether it should not be fetched for now. */
    boolean mustWait(long lag, long nowMs) {
      long behindMs = Long.MAX_VALUE;
      if (lag > mostAhead / 10) {
        backlogs.put(partition, new Reached(recordTimeMs, nowMs));
        behindMs = otherInputMs(nowMs);
      } else {
        backlogs.remove(partition);
      }
      while (!ahead.isEmpty()
          && Math.min(recordTimeMs, ahead.getFirst().recordTimeMs) <= behindMs) {
        recordsAhead -= ahead.removeFirst().records;
      }
      return recordsAhead > mostAhead;
    }

    private long otherInputMs(long nowMs) {
      long earliestMs = Long.MAX_VALUE;
      for (var other : backlogs.entrySet()) {
        if (!other.getKey().topic().equals(partition.topic())
            && Math.abs(nowMs - other.getValue().asOfMs) < STALE_MS) {
          earliestMs = Math.min(earliestMs, other.getValue().recordTimeMs);
        }
      }
      return earliestMs;
    }
  }
}
