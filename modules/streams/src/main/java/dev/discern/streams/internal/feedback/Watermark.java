package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.records.Arrival;
import java.util.Arrays;
import java.util.OptionalInt;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * How far all partitions of one input have come at the join: the least of their {@link
 * JoinMessage.Progress}. It stands at 0 until each of them has reported, so only their number has
 * to survive a restart.
 *
 * <pre>partitions/input in the journal:  byte version | int partitions</pre>
 */
final class Watermark {
  private static final int VERSION = 1;

  /** An idle partition has reported twice within this time. */
  static final long STALL_MS = 2 * ProgressReporter.IDLE_INTERVAL_MS;

  private final KeyValueStore<String, byte[]> journal;
  private final String key;
  private JoinMessage.@Nullable Progress[] latest;
  private long timeMs;
  private long sentAtMs;
  private int slowest;

  /** When the watermark last changed, or else was opened. */
  private long movedAtMs;

  Watermark(Input input, KeyValueStore<String, byte[]> journal, long nowMs) {
    this.journal = journal;
    key = "partitions/" + input.name();
    byte[] stored = journal.get(key);
    latest =
        new JoinMessage.Progress
            [stored == null ? 0 : new ByteReader(stored, "number of partitions", VERSION).getInt()];
    movedAtMs = nowMs;
  }

  void add(JoinMessage.Progress progress, long nowMs) {
    if (progress.partitions() > latest.length) {
      latest = Arrays.copyOf(latest, progress.partitions());
      journal.put(key, new ByteWriter(VERSION).putInt(latest.length).toBytes());
    }
    latest[progress.partition()] = progress;
    long beforeMs = timeMs;
    timeMs = Long.MAX_VALUE;
    sentAtMs = Long.MAX_VALUE;
    for (int partition = 0; partition < latest.length; partition++) {
      JoinMessage.Progress one = latest[partition];
      long reachedMs = one == null ? 0 : Math.max(one.recordTimeMs(), one.readAsOfMs());
      if (reachedMs < timeMs) {
        timeMs = reachedMs;
        slowest = partition;
      }
      sentAtMs = Math.min(sentAtMs, one == null ? 0 : one.sentAtMs());
    }
    movedAtMs = timeMs == beforeMs ? movedAtMs : nowMs;
  }

  /** All records with an earlier record time have come, as far as can be known. */
  long timeMs() {
    return timeMs;
  }

  /** All records that were read before this time have come. */
  long sentAtMs() {
    return sentAtMs;
  }

  /** How far it is behind the wall clock; while it stands at 0, for how long it has done so. */
  long ageMs(long nowMs) {
    return Math.max(0, nowMs - (timeMs == 0 ? movedAtMs : timeMs));
  }

  /** The partition that has kept it from moving for {@link #STALL_MS}, if one has. */
  OptionalInt stalledBy(long nowMs) {
    return nowMs - movedAtMs > STALL_MS ? OptionalInt.of(slowest) : OptionalInt.empty();
  }

  /**
   * Whether each partition has passed the record's time, or has nothing left that was there when
   * the record was read. An older report says nothing, as history may have been loaded since.
   */
  boolean hasPassed(Arrival arrival) {
    for (JoinMessage.Progress one : latest) {
      if (one == null
          || one.sentAtMs() < arrival.readAtMs()
          || (one.recordTimeMs() <= arrival.recordTimeMs()
              && one.readAsOfMs() < arrival.readAtMs())) {
        return false;
      }
    }
    return latest.length > 0;
  }
}
