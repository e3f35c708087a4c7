package dev.discern.core.internal.learn;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.gaussian.GaussianCodec;
import dev.discern.core.internal.candidates.gaussian.GaussianStatistics;
import dev.discern.core.internal.candidates.levels.LevelStatistics;
import dev.discern.core.internal.candidates.trees.TreeStatistics;
import dev.discern.core.internal.features.Rejection;
import java.util.Arrays;
import java.util.function.Function;

/** Every kind of candidate model. The name of each is its key in stored formats. */
public enum CandidateKind {
  /**
   * Discriminant analysis. It comes first: its moments also count the classes and describe them.
   */
  GAUSSIAN(plan -> GaussianStatistics.empty(plan.pooled()), GaussianCodec::read),
  LEVEL_COUNTS(plan -> new LevelStatistics(), LevelStatistics::read),
  TREES(plan -> new TreeStatistics(), TreeStatistics::read);

  @SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
  private final Function<LearningPlan, CandidateStatistics> empty;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<ByteReader, CandidateStatistics> reader;

  CandidateKind(
      Function<LearningPlan, CandidateStatistics> empty,
      Function<ByteReader, CandidateStatistics> reader) {
    this.empty = empty;
    this.reader = reader;
  }

  boolean isPartOf(LearningPlan plan) {
    return this != TREES || plan.flexible();
  }

  /** Statistics of no rows, which have yet to follow the plan. */
  CandidateStatistics empty(LearningPlan plan) {
    return empty.apply(plan);
  }

  /** Reads what {@link CandidateStatistics#write} wrote. */
  public CandidateStatistics read(ByteReader in) {
    return reader.apply(in);
  }

  /** Throws {@link IllegalArgumentException} for a kind that a later release has added. */
  public static CandidateKind named(String name) {
    return Arrays.stream(values())
        .filter(kind -> kind.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "it has candidates of the kind "
                        + Rejection.quote(name)
                        + ", which this release does not know"));
  }
}
