package dev.discern.core.internal.candidates;

import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.model.Candidates;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one kind of candidate model keeps of the rows: the seam for a new kind. Each implementation
 * is listed in {@code CandidateKind}, and {@code CandidateContractTest} holds it to these rules.
 * Not thread-safe.
 */
public interface CandidateStatistics {
  /** Keeps what the plan needs from now on, as after a change of settings. */
  void follow(LearningPlan plan, LearningClock clock);

  void learn(TrainingRow row);

  /** Learns rows of one class as if one by one, but for rounding. */
  default void learnAll(List<TrainingRow> rows) {
    rows.forEach(this::learn);
  }

  /** Takes out a row that was learned: after any slow work, it is as if it never had been. */
  void unlearn(TrainingRow row);

  /**
   * Adds the rows of statistics of the same kind, which it leaves unchanged and does not share.
   *
   * @param theirs the clock of the other statistics
   * @param now null if one clock stamped the rows of both; else the reading at which the other's
   *     newest rows count as having arrived
   */
  void merge(CandidateStatistics other, LearningClock theirs, @Nullable LearningClock now);

  /** Gives one class's rows to another, which may exist already. */
  void renameClass(String from, String to);

  /** Forgets the features that fail the test. */
  void keepFeatures(Predicate<Feature.Key> kept);

  /** A copy that shares no mutable state with these statistics. */
  CandidateStatistics copy();

  /** A copy that will only be fitted or published, and so may lack what only slow work needs. */
  default CandidateStatistics copyToPublish() {
    return copy();
  }

  /** From now on keeps only a few raw rows, as suits a partition's report. */
  default void holdForReport() {}

  /**
   * The slow work that is due, or null. The caller installs or abandons it before asking for more.
   * Abandoned work falls due again.
   */
  default @Nullable SlowWork slowWork(SlowWork.Effort effort) {
    return null;
  }

  /** Drops the raw rows, which a published model must not reveal. */
  default void prepareToPublish(LearningPlan plan) {}

  /** The candidates, which later rows do not change; null if this kind has none to offer. */
  @Nullable Candidates fit(FitContext context);

  /** Writes what the kind's reader in {@code CandidateKind} reads. */
  void write(ByteWriter out);
}
