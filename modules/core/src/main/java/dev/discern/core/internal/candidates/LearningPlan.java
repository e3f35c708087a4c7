package dev.discern.core.internal.candidates;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.fit.FitOptions;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to keep and what to fit.
 *
 * @param halfLife a fixed half-life; null for none, or when it is chosen
 * @param chooseHalfLife whether several half-lives compete
 */
public record LearningPlan(
    Features features,
    FitOptions options,
    @Nullable HalfLife halfLife,
    boolean chooseHalfLife,
    LabelAliases aliases) {
  /** With more features than this, LDA keeps one scatter matrix instead of one for each class. */
  public static final int WIDE = 256;

  /** The half-lives that compete, chosen on the streams of docs/drift.md. */
  public static final HalfLife LONG = HalfLife.rows(2000);

  public static final HalfLife MEDIUM = HalfLife.rows(200);
  public static final HalfLife SHORT = HalfLife.rows(20);

  /** Spans over which only the frequencies of the classes are kept: labels often come in runs. */
  private static final List<HalfLife> RUNS = List.of(HalfLife.rows(3), HalfLife.rows(0.5));

  /** One model of every row. */
  public static LearningPlan of(Features features, FitOptions options) {
    return new LearningPlan(features, options, null, false, LabelAliases.NONE);
  }

  public LearningPlan withOptions(FitOptions other) {
    return new LearningPlan(features, other, halfLife, chooseHalfLife, aliases);
  }

  public LearningPlan withHalfLife(@Nullable HalfLife fixed, boolean choose) {
    return new LearningPlan(features, options, fixed, choose, aliases);
  }

  /** Whether the model is a blend of candidates. */
  public boolean blended() {
    return chooseHalfLife || options.kind().blends();
  }

  /** Whether trees are among the candidates. A model of version 1 has none. */
  public boolean flexible() {
    return options.kind().blends() && options.estimator() != FitOptions.Estimator.V1;
  }

  public boolean pooled() {
    return features.dimension() > WIDE && options.pooledShare() == 1;
  }

  /** The half-life whose moments describe the classes as they are now. */
  public @Nullable HalfLife describing() {
    return chooseHalfLife ? LONG : halfLife;
  }

  /** How many copies of the moments are kept. */
  public int momentSets() {
    return 1 + (int) halfLives().stream().filter(one -> !countsOnly(one)).count();
  }

  /** The half-lives under which moments, or just the weights of the classes, are kept. */
  public List<HalfLife> halfLives() {
    if (chooseHalfLife) {
      return List.of(LONG, MEDIUM, SHORT, RUNS.get(0), RUNS.get(1));
    }
    return halfLife == null ? List.of() : List.of(halfLife);
  }

  public boolean countsOnly(HalfLife one) {
    return chooseHalfLife && RUNS.contains(one);
  }

  /** The half-lives of the class frequencies that a blend weighs; null stands for all rows. */
  public List<@Nullable HalfLife> frequencies() {
    return chooseHalfLife
        ? Arrays.asList(null, MEDIUM, SHORT, RUNS.get(0), RUNS.get(1))
        : Collections.singletonList(halfLife);
  }
}
