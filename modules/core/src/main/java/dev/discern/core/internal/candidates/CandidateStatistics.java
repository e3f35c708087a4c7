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
   * @param theirs how far the other had come
   * @param now null if the same clock stamped both. Else the other's newest rows count as stamped
   *     now.
   */
  void merge(CandidateStatistics other, LearningClock theirs, @Nullable LearningClock now);

  /** Gives one class's rows to another, which may exist already. */
  void renameClass(String from, String to);

  /** Forgets the other features. */
  void keepFeatures(Predicate<Feature.Key> kept);

  /** Statistics that share nothing which either will change. */
  CandidateStatistics copy();

  /** A copy that will only be fitted or published, and so may lack what only slow work needs. */
  default CandidateStatistics copyToPublish() {
    return copy();
  }

  /** From now on holds only a few rows as they are, for a partition's report. */
  default void holdForReport() {}

  /**
   * The slow work that is due, or null. It is installed or abandoned before more is asked for.
   * Abandoned work falls due again.
   */
  default @Nullable SlowWork slowWork(SlowWork.Effort effort) {
    return null;
  }

  /** Drops the rows that it holds as they are, for a model that others will read. */
  default void prepareToPublish(LearningPlan plan) {}

  /** The candidates, which later rows do not change; null if this kind has none to offer. */
  @Nullable Candidates fit(FitContext context);

  /** Writes what the kind's reader in {@code CandidateKind} reads. */
  void write(ByteWriter out);
}
