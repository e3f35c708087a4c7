package dev.discern.core.internal.learn;

import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.trees.TreeGain;
import dev.discern.core.internal.candidates.trees.TreeStatistics;
import dev.discern.core.internal.model.Scorer;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Finds a blend's weights for a batch of rows, in bounded memory. A sample of each class is dealt
 * into five folds, and each fold is scored by candidates that were fitted without it.
 */
final class CrossValidation {
  private static final int FOLDS = 5;

  /** By chance alone, one more weight saves this much total loss in about one fit in a hundred. */
  private static final double LEAST_NATS = 3;

  /** Each fold grows trees, so no more are tried once this many rows of every class are judged. */
  private static final int ENOUGH_ROWS = 1000;

  /** Enough that some dozens of a common class lie among the rows of a class of 0.2%. */
  private static final int MOST_ROWS = 40_000;

  /** Bounds the sample's numbers, and the evidence for each of the blend's weights. */
  private static final int MOST_NUMBERS = 2_000_000;

  /** Products spent on scoring the sample: a few seconds' worth. */
  private static final long WORK_BUDGET = 4_000_000_000L;

  private final LearningPlan plan;
  private final StratifiedSample sample;

  /** Rows are drawn from the whole batch, so the candidates that score them have no half-life. */
  CrossValidation(LearningPlan given) {
    plan = given.withHalfLife(null, false);
    int width = plan.features().dimension() + plan.features().categories();
    sample = new StratifiedSample(Math.min(MOST_ROWS, MOST_NUMBERS / width));
  }

  void offer(TrainingRow row) {
    sample.offer(row);
  }

  /**
   * The candidates' scores, in the order of a blend of these statistics. Also sets the gain of
   * their trees.
   */
  List<CandidateScore> candidateScores(SufficientStatistics learned) {
    SufficientStatistics statistics = learned.copy().follow(plan);
    FittedModel whole = FittedModel.of(statistics, plan, List.of());
    List<String> classes = whole.classifier().classes();
    List<String> names = names(whole);
    sample.shrink(
        Math.min(
            MOST_NUMBERS / classes.size(), WORK_BUDGET / Math.max(1, whole.classifier().size())));
    BatchStacking stacking = new BatchStacking(whole.candidateScores());
    TreeStatistics trees = learned.trees();
    BitSet optional = whole.classifier().optionalEvidence();
    TreeGain gain = null;
    int rarest = sample.strata().stream().mapToInt(one -> one.rows().size()).min().orElse(0);
    for (int fold = 0; fold < FOLDS && fold * (rarest / FOLDS) < ENOUGH_ROWS; fold++) {
      SufficientStatistics rest = statistics.copy();
      forEachIn(fold, (row, weight) -> rest.remove(row));
      if (gain == null) {
        rest.doSlowWork(SlowWork.Effort.FOLD);
      }
      FittedModel fit = FittedModel.of(rest, plan, List.of());
      if (!names(fit).equals(names)) {
        continue;
      }
      Scorer scorer = fit.classifier().scorer();
      forEachIn(
          fold,
          (row, weight) -> {
            double[][] evidence = new double[names.size()][classes.size()];
            scorer.evidence(row.row(), evidence);
            // Use the class frequencies of all rows. Those without the fold are skewed, since it
            // takes a fifth of a rare class and little of a common one.
            evidence[names.size() - 1] = whole.classifier().logFrequencies(0);
            stacking.add(evidence, Collections.binarySearch(classes, row.label()), weight);
          });
      // Trees that add nothing to a large first fold are not grown for the others.
      if (trees != null && fold == 0 && stacking.cases() >= ENOUGH_ROWS) {
        TreeGain first = gain(stacking, optional);
        gain =
            first.logLossWith() > (1 - TreeGain.LEAST_SHARE / 2) * first.logLossWithout()
                ? first
                : null;
      }
    }
    if (trees == null) {
      return stacking.solve(optional).scores();
    }
    trees.setGain(gain == null ? gain(stacking, optional) : gain);
    return stacking.solve(trees.gain().used() ? new BitSet() : optional).scores();
  }

  /** Solves with and without the trees, which are used only if they are worth their time. */
  private static TreeGain gain(BatchStacking stacking, BitSet optional) {
    BatchStacking.Solution with = stacking.solve(new BitSet());
    double without = stacking.solve(optional).logLoss();
    double rows = with.scores().get(0).judged();
    double saved = without - with.logLoss();
    boolean used = saved > TreeGain.LEAST_SHARE * without && saved * rows > LEAST_NATS;
    return new TreeGain(rows, with.logLoss(), without, used);
  }

  /** Visits a fold's rows, each with the number of rows that it stands for. */
  private void forEachIn(int fold, BiConsumer<TrainingRow, Double> visitor) {
    for (StratifiedSample.Stratum stratum : sample.strata()) {
      List<TrainingRow> rows = stratum.rows();
      // A class's only row stays in every fit, and says nothing of the weights.
      for (int i = fold; i < rows.size() && stratum.offered() > 1; i += FOLDS) {
        visitor.accept(rows.get(i), (double) stratum.offered() / rows.size());
      }
    }
  }

  private static List<String> names(FittedModel fit) {
    return fit.candidateScores().stream().map(CandidateScore::name).toList();
  }
}
