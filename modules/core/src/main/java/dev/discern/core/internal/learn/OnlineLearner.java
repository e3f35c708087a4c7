package dev.discern.core.internal.learn;

import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.trees.TreeGain;
import dev.discern.core.internal.candidates.trees.TreeStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Learns from a stream of labelled rows, for {@code evaluate} and for the pipeline alike. In a
 * blend each row is first scored by the candidates as they were when it was predicted, so that the
 * weights reward what works at the real delay of the labels. Not thread-safe.
 */
public final class OnlineLearner {
  /**
   * The most products spent on judging rows between two refits. Further rows are learned unjudged.
   */
  private static final long WORK_BUDGET = 100_000_000;

  /** Numbers that earlier blends may hold together. */
  private static final long HISTORY_BUDGET = 4_000_000;

  private final LearningPlan plan;
  private final SufficientStatistics statistics;
  private final NavigableMap<Long, CandidateEvaluator> evaluators = new TreeMap<>();
  private final SortedInputDetector sortedInput = new SortedInputDetector();
  private final ClassBatchDetector batches = new ClassBatchDetector();
  private BlendWeights weights;
  private long work;
  private boolean batched;

  public OnlineLearner(LearningPlan plan) {
    this(plan, SufficientStatistics.empty(plan), new BlendWeights(List.of()));
  }

  public OnlineLearner(LearningPlan plan, SufficientStatistics statistics, BlendWeights weights) {
    this.plan = plan;
    this.statistics = statistics.follow(plan);
    this.weights = weights;
  }

  public void learn(TrainingRow row) {
    String label = statistics.classOf(row.label());
    boolean representative = row.servedVersion() != TrainingRow.NOT_JUDGED;
    if (representative) {
      batched = batches.seen(label, row.row());
      weights.setOrder(batched && plan.chooseHalfLife(), batches.sorted());
    }
    if (representative && !evaluators.isEmpty() && sortedInput.seen(label) && work < WORK_BUDGET) {
      var then =
          row.servedVersion() == 0
              ? evaluators.lastEntry()
              : evaluators.floorEntry(row.servedVersion());
      CandidateEvaluator evaluator = (then == null ? evaluators.firstEntry() : then).getValue();
      if (evaluator.speaksFor(statistics.all().rows())) {
        evaluator.judge(label, row.row(), weights);
        work += evaluator.size();
      }
    }
    statistics.add(row);
  }

  /** The weights to fit the next model with. Also sets the gain of the statistics' trees. */
  public List<CandidateScore> prepareFit() {
    TreeStatistics trees = statistics.trees();
    TreeGain gain = weights.treeGain();
    if (trees != null && gain != null) {
      trees.setGain(gain);
    }
    return weights.prunedScores();
  }

  /**
   * Does any slow work that is due, and fits and installs a model. Throws {@link InputException} if
   * none can be fitted.
   */
  public FittedModel refit(long version) {
    List<CandidateScore> scores = prepareFit();
    statistics.doSlowWork(SlowWork.Effort.STREAM);
    FittedModel fit = FittedModel.of(statistics, plan, scores);
    install(version, fit);
    return fit;
  }

  /**
   * Judges new rows by this fit, which must come from this learner's statistics and candidate
   * scores.
   */
  public void install(long version, FittedModel fit) {
    List<String> names = new ArrayList<>();
    fit.candidateScores().forEach(standing -> names.add(standing.name()));
    if (!names.equals(weights.names())) {
      weights = new BlendWeights(fit.candidateScores());
      evaluators.clear();
    }
    if (!names.isEmpty()) {
      sortedInput.fitted(fit.classifier().classes());
      weights.arrange(fit.classifier());
      CandidateEvaluator newest = new CandidateEvaluator(fit, weights);
      evaluators.put(version, newest);
      evaluators.keySet().removeIf(old -> !Thinning.keeps(old, version, 2));
      while (evaluators.size() > 1 && evaluators.size() * newest.size() > HISTORY_BUDGET) {
        evaluators.pollFirstEntry();
      }
      work = 0;
    }
  }

  /** Goes on from weights that were learned elsewhere. */
  public void resume(BlendWeights other) {
    weights = other;
    evaluators.clear();
  }

  /** Whether labels have lately come in batches by class, so that their order shows no drift. */
  public boolean labelsComeInBatches() {
    return batched;
  }

  public SufficientStatistics statistics() {
    return statistics;
  }

  public BlendWeights weights() {
    return weights;
  }
}
