package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.features.Features;

/** How many rows the trees' sample may hold, by what it is for. */
enum SampleLimit {
  /** The sample of a stream, which is stored in every snapshot. */
  STREAM,
  /** The sample of a file, which is never stored and so may be larger. */
  BATCH,
  /** The rows that a partition sends along with its moments. */
  REPORT;

  static final int STREAM_ROWS = 20_000;
  private static final int STREAM_VALUES = 1_000_000;
  private static final int BATCH_FACTOR = 4;
  private static final int REPORTED_ROWS_PER_CLASS = 8;

  /** Growing holds a posterior for each row and class: 32 MB at most. */
  private static final int MOST_POSTERIORS = 4_000_000;

  int rows(Features features, int classes) {
    if (this == REPORT) {
      return REPORTED_ROWS_PER_CLASS * Math.max(1, classes);
    }
    int width = features.dimension() + features.categories();
    int rows = Math.min(STREAM_ROWS, STREAM_VALUES / Math.max(1, width));
    return Math.min(
        (this == BATCH ? BATCH_FACTOR : 1) * rows, MOST_POSTERIORS / Math.max(1, classes));
  }
}
