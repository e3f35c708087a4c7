package dev.discern.streams.internal.reports;

import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.model.Reason;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Segment;
import dev.discern.core.internal.quality.Tally;
import dev.discern.streams.internal.records.RecordPosition;
import java.util.List;
import java.util.Map;

/** One thing that a partition tells the coordinator. {@link ReportCodec} has the bytes. */
public sealed interface ReportEntry {
  /** An entry that changes what the model is fitted on. */
  sealed interface Training extends ReportEntry {}

  /** A row to learn. */
  record Learn(TrainingRow row) implements Training {}

  /** A row to take out again. */
  record Unlearn(TrainingRow row) implements Training {}

  /** Many rows to learn, as their moments. */
  record LearnMoments(SufficientStatistics statistics) implements Training {}

  /**
   * One outcome. It leaves the partition as part of a {@link Tallied}.
   *
   * @param timeMs when the row's first label came
   * @param served whether the prediction went out on the predictions topic
   * @param delayMs from the observation to its label; 0 unless this is the first, and {@link
   *     #NO_DELAY} for a default label
   */
  record Judged(
      long timeMs, long modelVersion, Outcome outcome, Kind kind, boolean served, long delayMs)
      implements ReportEntry {
    public static final long NO_DELAY = -1;

    /** Which of a row's labels the outcome is of. */
    public enum Kind {
      FIRST,

      /**
       * The first, while the pipeline was catching up. Such outcomes come out of order and from
       * models that are far behind, so they say nothing about drift.
       */
      FIRST_IN_BACKLOG,
      CORRECTED,
      RETRACTED;

      public static Kind first(boolean backlog) {
        return backlog ? FIRST_IN_BACKLOG : FIRST;
      }

      boolean isFirst() {
        return this == FIRST || this == FIRST_IN_BACKLOG;
      }

      /** 1 to count the outcome, and -1 to take it back. */
      int sign() {
        return this == RETRACTED ? -1 : 1;
      }
    }
  }

  /**
   * The outcomes of one model version in the quality window that holds the time.
   *
   * @param backlog whether they are of the kind {@link Judged.Kind#FIRST_IN_BACKLOG}
   */
  record Tallied(long timeMs, long modelVersion, Tally tally, boolean backlog)
      implements ReportEntry {
    public Tallied(long timeMs, long modelVersion, Tally tally) {
      this(timeMs, modelVersion, tally, false);
    }
  }

  /** The outcomes of one segment. They are also in a {@link Tallied}. */
  record SegmentTallied(Segment segment, Tally tally) implements ReportEntry {}

  /** For the drift detector: for each first outcome in order, 1 if it was an error and else 0. */
  record ErrorSequence(byte[] errors) implements ReportEntry {}

  /** A change to one of the named counts. */
  record Count(String name, long change) implements ReportEntry {
    public static final String PREDICTIONS = "predictions";

    /** Predictions for an id that had been scored before. They are not among the others. */
    public static final String REPEATS = "repeats";

    public static final String LABELS = "labels";
    public static final String LABELLED_PREDICTIONS = "labelled-predictions";
    public static final String DELAY_SUM = "delay-sum";

    /** Followed by n, for delays below 2ⁿ milliseconds and not below half that. */
    public static final String DELAY = "delay/";

    /** Followed by the class, or by nothing: examples that were rejected for a gap. */
    public static final String EXAMPLES_WITH_GAPS = "examples-with-gaps/";

    /** Followed by the topic: offsets that were deleted before they were read. */
    public static final String LOST = "lost/";

    /** Predictions whose timestamps were near or past their topic's retention. */
    public static final String EXPIRING_PREDICTIONS = "expiring-predictions";

    /** Followed by the class: observations' first labels, default labels included. */
    public static final String FEEDBACK = "feedback/";

    /** Followed by the reason. */
    public static final String REJECTS = "rejects/";

    /** The counts of one label's delay, for a label that gives no first outcome to carry it. */
    public static List<Count> ofDelay(long delayMs) {
      return List.of(new Count(DELAY + delayBucket(delayMs), 1), new Count(DELAY_SUM, delayMs));
    }

    static int delayBucket(long delayMs) {
      return Long.SIZE - Long.numberOfLeadingZeros(delayMs);
    }
  }

  /** A record went to the rejects topic. */
  record Rejected(long timeMs, String reason, String message, RecordPosition position)
      implements ReportEntry {}

  /**
   * What recent predictions looked like.
   *
   * @param predictions how many fell in each bin of confidence
   * @param confidences the sum of the confidences in each bin
   * @param checked how many were tested for being outliers
   */
  record PredictionSummary(double[] predictions, double[] confidences, int checked, int outliers)
      implements ReportEntry {}

  /**
   * What the features of recent observations looked like.
   *
   * @param sums for each of a row's numbers, the sum of those that were present
   * @param missingNumbers for each of a row's numbers, how often it was missing
   * @param gaps for each feature, how often it lacked a value
   * @param newLevels for each feature, how often it had a level that the model had not learned
   * @param levels by the position of a category, the counts of the levels that have a column
   */
  record FeatureSummary(
      int featuresChecksum,
      int rows,
      double[] sums,
      double[] missingNumbers,
      double[] gaps,
      double[] newLevels,
      Map<Integer, Map<String, Integer>> levels)
      implements ReportEntry {}

  /**
   * A flag or a mistake, with its reasons.
   *
   * @param id empty if the observation has none
   * @param actual the label of a mistake; empty for a flag
   * @param explainedBy the version of the model that gave the reasons
   */
  record Explained(
      long timeMs,
      String id,
      String predicted,
      double posterior,
      long modelVersion,
      String actual,
      long explainedBy,
      List<Reason> reasons)
      implements ReportEntry {
    public boolean isMistake() {
      return !actual.isEmpty();
    }
  }

  /** The label that made this observation's prediction a mistake was corrected or retracted. */
  record MistakeWithdrawn(String id) implements ReportEntry {}

  /** An observation on the first two of Fisher's axes. */
  record FisherPoint(String predicted, double x, double y) implements ReportEntry {}
}
