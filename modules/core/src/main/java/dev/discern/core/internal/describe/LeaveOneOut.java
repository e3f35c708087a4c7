package dev.discern.core.internal.describe;

import dev.discern.core.InputException;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.trees.TreeStatistics;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.fit.Priors;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.learn.FittedModel;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Posteriors;
import dev.discern.core.internal.quality.Tally;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores rows by the model of all other rows, which comes from taking them out of the moments. As
 * in R, the priors stay those of the whole training set.
 */
public final class LeaveOneOut {
  /** Roughly how many products the refits may take: a few seconds' worth. */
  private static final double BUDGET = 4e9;

  private static final int LEAST_FITS = 5;

  /** Copying and weighing the counts of one level costs about this many products. */
  private static final int LEVEL_COST = 500;

  /**
   * @param atATime how many rows were left out together; above 1 where a fit for each row would
   *     take too long
   */
  public record Estimate(Tally tally, int atATime) {}

  private final SufficientStatistics statistics;

  /** Whether the model uses trees, which must be grown again without the rows that are left out. */
  private final boolean regrows;

  private final MomentSet set;
  private final LearningPlan plan;
  private final List<CandidateScore> candidateScores;

  /**
   * @param candidateScores for a blend, its weights, which are not found again for each row
   */
  public LeaveOneOut(
      SufficientStatistics learned,
      Features features,
      FitOptions options,
      List<CandidateScore> candidateScores) {
    set = learned.all();
    this.candidateScores = candidateScores;
    Map<String, Double> priors = new HashMap<>();
    double[] logPriors = Priors.log(set, options.priors());
    set.classes().keySet().forEach(label -> priors.put(label, Math.exp(logPriors[priors.size()])));
    // In a blend, given priors would displace the weight that it puts on the class frequencies.
    plan =
        LearningPlan.of(features, options.kind().blends() ? options : options.withPriors(priors));
    statistics = learned.copy().follow(plan);
    TreeStatistics trees = statistics.trees();
    regrows = trees != null && trees.trees() > 0 && trees.gain().used();
  }

  /**
   * Hands each row's scorer, which has just scored it, to the visitor. The scorer is null where a
   * single class is left. Throws {@link InputException} for a singular covariance.
   */
  void visit(List<Sample.Example> left, BiConsumer<Sample.Example, @Nullable Scorer> visitor) {
    SufficientStatistics rest = regrows ? statistics.copy() : statistics.copyToPublish();
    left.forEach(
        row ->
            rest.remove(
                new TrainingRow(row.label(), row.row(), row.number(), LearningClock.UNSET, 0)));
    if (regrows) {
      rest.doSlowWork(SlowWork.Effort.FOLD);
    }
    Scorer scorer =
        rest.all().classes().size() < 2
            ? null
            : FittedModel.of(rest, plan, candidateScores).classifier().scorer();
    for (Sample.Example row : left) {
      if (scorer != null) {
        scorer.score(row.row());
      }
      visitor.accept(row, scorer);
    }
  }

  /**
   * @param rows some or all of those in the moments
   */
  public Result<Estimate> estimate(List<Sample.Example> rows) {
    if (set.pooled() && plan.options().pooledShare() < 1) {
      return Result.unavailable(Description.ONLY_POOLED);
    }
    int fits =
        (int) Math.min(rows.size(), Math.max(LEAST_FITS, regrows ? 0 : BUDGET / costOfFit()));
    // Dealing in the order of the labels spreads every class evenly over the groups.
    List<Sample.Example> sorted =
        rows.stream().sorted(Comparator.comparing(Sample.Example::label)).toList();
    Tally tally = new Tally();
    try {
      for (int group = 0; group < fits; group++) {
        visit(
            IntStream.iterate(group, i -> i < sorted.size(), i -> i + fits)
                .mapToObj(sorted::get)
                .toList(),
            (row, scorer) ->
                tally.add(scorer == null ? lost(row) : Outcome.of(scorer, row.label(), false), 1));
      }
    } catch (InputException e) {
      return Result.unavailable(e.getMessage() + ".");
    }
    return Result.of(new Estimate(tally, (rows.size() + fits - 1) / fits));
  }

  /** The outcome of a row whose class has no row left to fit on. It counts as an error. */
  private Outcome lost(Sample.Example row) {
    List<String> labels = set.labels();
    String other = labels.get(labels.get(0).equals(row.label()) ? 1 : 0);
    return new Outcome(
        row.label(), other, 1, 0, 1, false, Posteriors.of(List.of(other), new double[] {1}), null);
  }

  private double costOfFit() {
    double p = set.dimension();
    double classes = set.classes().size();
    double matrices =
        plan.blended()
            ? 2 + (set.pooled() ? 0 : 3 * classes)
            : plan.options().pooledShare() == 1 ? 1 : classes;
    double levels =
        plan.features().all().stream()
            .mapToInt(one -> statistics.levels().levels(one).size())
            .sum();
    return LEVEL_COST * levels + matrices * p * p * (p / 3 + 20) + classes * (3 * p * p + 5000);
  }
}
