package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.settings.DefaultLabel;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.EventTime;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Follows how far one processor has read its partition, and sends that {@link JoinMessage.Progress}
 * to every partition of the join: often while there is input, and seldom while there is none.
 */
public final class ProgressReporter {
  /** While there is no input, progress only ends long waits, which may be this much late. */
  static final long IDLE_INTERVAL_MS = 10_000;

  /** A label waits for about this long. */
  private static final long INTERVAL_MS = 300;

  /** With many partitions, holds a task to 200 messages a second. */
  private static final long INTERVAL_MS_PER_JOIN_PARTITION = 5;

  /** A wait is reported as over this long after its end, to allow for other instances' clocks. */
  private static final long SLACK_MS = 1500;

  /** Progress is that of the oldest of this many records, so a few stray times cannot raise it. */
  private static final int RECENT_RECORDS = 8;

  /** Longer than the pause after a crash, which is the transaction timeout of 7 s. */
  private static final long BACKLOG_MS = 10_000;

  private final Input input;
  private final int partition;
  private final InputEnds ends;
  private final JoinBatcher batcher;
  private final long intervalMs;

  /** How long a record can make the join wait: a held label, a default label, an early label. */
  private final long[] waitsMs;

  private final long[] recentTimesMs = new long[RECENT_RECORDS];
  private final long[] recentDelaysMs = new long[RECENT_RECORDS];
  private int next;
  private boolean hasRead;
  private long lastReadAtMs;
  private long readAsOfMs;
  private long checkedAtMs;
  private JoinMessage.@Nullable Progress sent;

  public ProgressReporter(
      Settings settings,
      Input input,
      int partition,
      InputEnds ends,
      JoinBatcher batcher,
      long nowMs) {
    this.input = input;
    this.partition = partition;
    this.ends = ends;
    this.batcher = batcher;
    intervalMs = Math.max(INTERVAL_MS, INTERVAL_MS_PER_JOIN_PARTITION * batcher.partitions());
    DefaultLabel defaultLabel = DefaultLabel.of(settings);
    long windowMs = settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis();
    waitsMs = new long[] {0, defaultLabel == null ? 0 : defaultLabel.afterMs(), windowMs};
    lastReadAtMs = nowMs;
  }

  /** Takes note of a record that has just been read. */
  public Arrival read(long timestamp, long nowMs) {
    Arrival arrival = arrival(timestamp, nowMs);
    recentTimesMs[next] = arrival.recordTimeMs();
    recentDelaysMs[next] = nowMs - arrival.recordTimeMs();
    next = (next + 1) % RECENT_RECORDS;
    hasRead = true;
    lastReadAtMs = nowMs;
    return arrival;
  }

  /** The arrival of a record with this timestamp, were it read now. */
  public Arrival arrival(long timestamp, long nowMs) {
    long timeMs = Math.min(nowMs, EventTime.forOutput(timestamp, nowMs));
    return new Arrival(nowMs, timeMs, nowMs - Math.max(timeMs, readAsOfMs) > BACKLOG_MS);
  }

  /** The record time up to which the partition has been read, as far as is known. */
  public long reachedMs() {
    return sent == null ? 0 : Math.max(sent.recordTimeMs(), sent.readAsOfMs());
  }

  public void punctuate(long nowMs) {
    // All tasks share the intervals of the wall clock, so that their messages share transactions.
    if (nowMs / intervalMs == checkedAtMs / intervalMs) {
      return;
    }
    checkedAtMs = nowMs;
    // Until the first record, the partition may hold a backlog of any age.
    long delayMs = hasRead ? Arrays.stream(recentDelaysMs).max().orElseThrow() : nowMs;
    InputEnds.End end =
        ends.find(new InputEnds.Reading(input, partition, lastReadAtMs, delayMs), nowMs);
    if (end == null) {
      return;
    }
    readAsOfMs = Math.min(nowMs, Math.max(readAsOfMs, end.readAsOfMs()));
    if (readAsOfMs > lastReadAtMs) {
      // The partition is read to its end, and what is written next may be of any time.
      Arrays.fill(recentTimesMs, 0);
      Arrays.fill(recentDelaysMs, 0);
    }
    if (isDue(Math.max(lastReadAtMs, end.lastInputMs()), nowMs)) {
      long reachedMs = !end.ordered() ? 0 : Arrays.stream(recentTimesMs).min().orElseThrow();
      sent =
          new JoinMessage.Progress(
              input, partition, end.partitions(), reachedMs, readAsOfMs, nowMs);
      batcher.broadcast(sent);
    }
  }

  /**
   * Progress is sent throughout the short waits that the last input began, at the end of the long
   * ones, and in each idle interval.
   */
  private boolean isDue(long lastInputMs, long nowMs) {
    JoinMessage.Progress last = sent;
    if (last == null || nowMs / IDLE_INTERVAL_MS != last.sentAtMs() / IDLE_INTERVAL_MS) {
      return true;
    }
    for (long waitMs : waitsMs) {
      long overAtMs = lastInputMs + waitMs + SLACK_MS;
      if (last.readAsOfMs() <= overAtMs && (waitMs < IDLE_INTERVAL_MS || readAsOfMs > overAtMs)) {
        return true;
      }
    }
    return false;
  }
}
