package dev.discern.streams.internal.inputs;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows a backlog as it is worked off, and logs the progress. One thread feeds it. */
public final class CatchUp {
  private static final Logger LOG = LoggerFactory.getLogger(CatchUp.class);

  /** A pipeline that keeps up has about one commit interval of its input waiting. */
  private static final long MIN_BACKLOG = 10_000;

  /** A burst that is gone within two probes of the lag is not worth a message. */
  private static final long MIN_DURATION_MS = 3000;

  private static final long LOG_INTERVAL_MS = 10_000;

  /** The pace is taken over up to this long, which evens out a rebalance. */
  private static final long PACE_MS = 30_000;

  /**
   * @param done the share of the largest backlog that is gone
   * @param millisLeft null while the backlog does not shrink
   */
  public record Progress(double done, long recordsLeft, @Nullable Long millisLeft) {
    String describe() {
      return String.format(
          Locale.ROOT,
          "Catching up: %d%% done, %,d records to go%s",
          (int) (100 * done),
          recordsLeft,
          millisLeft == null
              ? ", and no fewer than before"
              : ", about " + span(millisLeft) + " left");
    }
  }

  private record Sample(long timeMs, long backlog) {}

  private final Deque<Sample> recent = new ArrayDeque<>();
  private long startMs;
  private long largest;
  private long nextLogMs;
  private volatile @Nullable Progress progress;

  /** Empty while the pipeline keeps up. */
  public Optional<Progress> progress() {
    return Optional.ofNullable(progress);
  }

  /** Takes the number of records that wait, by a clock that does not go back. */
  void add(long backlog, long nowMs) {
    if (backlog <= MIN_BACKLOG) {
      if (progress != null) {
        LOG.info("Caught up after {}", span(nowMs - startMs));
      }
      progress = null;
      recent.clear();
      return;
    }
    if (recent.isEmpty()) {
      startMs = nowMs;
      nextLogMs = nowMs;
      largest = 0;
    }
    largest = Math.max(largest, backlog);
    // From its peak, or the rise of a backlog that has just come would hide its fall.
    Sample peak =
        recent.stream()
            .max(Comparator.comparingLong(Sample::backlog))
            .orElse(new Sample(nowMs, backlog));
    recent.removeIf(sample -> nowMs - sample.timeMs > PACE_MS);
    recent.add(new Sample(nowMs, backlog));
    if (nowMs - startMs < MIN_DURATION_MS) {
      return;
    }
    Progress now =
        new Progress(
            1 - (double) backlog / largest,
            backlog,
            peak.backlog > backlog
                ? Long.valueOf(backlog * (nowMs - peak.timeMs) / (peak.backlog - backlog))
                : null);
    progress = now;
    if (nowMs >= nextLogMs) {
      nextLogMs = nowMs + LOG_INTERVAL_MS;
      LOG.info("{}", now.describe());
    }
  }

  private static String span(long millis) {
    long seconds = Math.max(1, millis / 1000);
    if (seconds < 120) {
      return seconds + " s";
    }
    return seconds < 7200 ? seconds / 60 + " min" : seconds / 3600 + " h";
  }
}
