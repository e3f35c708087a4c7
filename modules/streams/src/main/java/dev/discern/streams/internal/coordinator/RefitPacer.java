package dev.discern.streams.internal.coordinator;

import dev.discern.streams.internal.state.Chunks;
import org.jspecify.annotations.Nullable;

/** Decides how soon a fit may follow the last, so that costly models come less often. */
final class RefitPacer {
  /** Fits start at least this many fit durations apart, and so take a quarter of a core at most. */
  private static final int DURATIONS_PER_FIT = 4;

  /**
   * Models of more than one chunk are published at no more than 256 KB/s plus twice the rate of new
   * training data. "Wide data" in docs/performance.md has the traffic that this gives.
   */
  private static final long MODEL_BYTES_PER_MS = 256;

  private static final long MODEL_BYTES_PER_ROW_BYTE = 2;

  /**
   * Slow work, such as growing trees, holds up the fits, and starts this many of its durations
   * apart.
   */
  private static final int DURATIONS_PER_SLOW_WORK = 5;

  private final long intervalMs;
  private final long rowBytes;
  private long startedAtMs;
  private long rowsAtStart;
  private long nextStartMs;
  private long nextSlowWorkMs;
  private @Nullable Long slowWorkStartedAtMs;

  /** Slow work takes turns with the fits, so that it cannot hold them up for good. */
  private boolean fitIsNext;

  RefitPacer(long intervalMs, int dimension) {
    this.intervalMs = intervalMs;
    rowBytes = (long) Double.BYTES * dimension;
  }

  /**
   * @param rows how many have been learned so far
   * @param modelBytes the size of the last published model
   */
  boolean mayStart(long nowMs, long rows, int modelBytes) {
    long allowedBytes =
        MODEL_BYTES_PER_MS * (nowMs - startedAtMs)
            + MODEL_BYTES_PER_ROW_BYTE * rowBytes * (rows - rowsAtStart);
    return nowMs >= nextStartMs && (Chunks.count(modelBytes) == 1 || allowedBytes >= modelBytes);
  }

  boolean maySlowWorkStart(long nowMs) {
    return !fitIsNext && nowMs >= nextSlowWorkMs;
  }

  void slowWorkStarted(long nowMs) {
    slowWorkStartedAtMs = nowMs;
    fitIsNext = true;
  }

  void started(long nowMs, long rows) {
    fitIsNext = false;
    startedAtMs = nowMs;
    rowsAtStart = rows;
  }

  /**
   * @param durationMs the own time of the fit or slow work, without any wait for its thread or for
   *     the coordinator
   */
  void finished(long durationMs) {
    if (slowWorkStartedAtMs == null) {
      nextStartMs = startedAtMs + Math.max(intervalMs, DURATIONS_PER_FIT * durationMs);
    } else {
      nextSlowWorkMs = slowWorkStartedAtMs + DURATIONS_PER_SLOW_WORK * durationMs;
      slowWorkStartedAtMs = null;
    }
  }
}
