package dev.discern.core.internal.quality;

import dev.discern.core.InputException;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.learn.OnlineLearner;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.model.Scorer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Predicts each row of a stream before it is learned. A row before the first model is a miss. */
public final class TestThenTrain {
  private final OnlineLearner learner;
  private final int refitEvery;
  private final SimulatedFeedback feedback;
  private final Tally tally = new Tally();
  private final DriftMonitor drift = new DriftMonitor();
  private final Map<String, Long> counts = new HashMap<>();
  private @Nullable Scorer scorer;
  private @Nullable String lastLabel;
  private @Nullable String commonest;
  private @Nullable String problem;
  private long version;
  private long rows;
  private long learned;
  private long repeats;
  private long majorityHits;

  /**
   * @param refitEvery learned rows between models
   * @param labelDelay how many further rows are predicted before a row's label is known
   */
  public TestThenTrain(LearningPlan plan, int refitEvery, int labelDelay) {
    this(plan, refitEvery, SimulatedFeedback.delayed(labelDelay));
  }

  public TestThenTrain(LearningPlan plan, int refitEvery, SimulatedFeedback feedback) {
    this.learner = new OnlineLearner(plan);
    this.refitEvery = refitEvery;
    this.feedback = feedback;
  }

  /** Takes a row that has no event time. */
  public void add(String label, Row row) {
    add(label, row, LearningClock.UNSET);
  }

  public void add(String written, Row row, long time) {
    String label = learner.statistics().classOf(written);
    rows++;
    repeats += label.equals(lastLabel) ? 1 : 0;
    majorityHits += label.equals(commonest) ? 1 : 0;
    if (scorer != null) {
      scorer.score(row);
      Outcome outcome = Outcome.of(scorer, label, label.equals(lastLabel));
      tally.add(outcome, 1);
      Confusion one = new Confusion();
      one.add(outcome.actual(), outcome.predicted(), 1);
      drift.addOutcomes(one, rows);
      if (!learner.labelsComeInBatches()) {
        drift.addError(outcome.error(), rows);
      }
    }
    feedback.add(
        new TrainingRow(label, row.copy(), rows, time, version),
        this::learn,
        learner.statistics()::remove);
  }

  private void learn(TrainingRow row) {
    learner.learn(row);
    lastLabel = row.label();
    long count = counts.merge(row.label(), 1L, Long::sum);
    if (commonest == null || count > counts.getOrDefault(commonest, 0L)) {
      commonest = row.label();
    }
    if (++learned % refitEvery == 0) {
      try {
        scorer = learner.refit(version + 1).classifier().scorer();
        version++;
        problem = null;
      } catch (InputException e) {
        problem = e.getMessage(); // As in the pipeline, the last good model goes on serving.
      }
    }
  }

  public SufficientStatistics statistics() {
    return learner.statistics();
  }

  public long rows() {
    return rows;
  }

  public double accuracy() {
    return (double) (tally.confusion().outcomes() - tally.confusion().errors()) / rows;
  }

  /** The accuracy of naming the last label known. */
  public double noChangeAccuracy() {
    return (double) repeats / rows;
  }

  /** The accuracy of naming the class that is commonest so far. */
  public double majorityAccuracy() {
    return (double) majorityHits / rows;
  }

  /** The outcomes of the rows that a model predicted. */
  public Tally tally() {
    return tally;
  }

  public long driftEvents() {
    return drift.eventCount();
  }

  /** The latest drift events, each with the number of a row as its time. */
  public List<DriftEvent> drifts() {
    return drift.events();
  }

  public List<CandidateScore> candidateScores() {
    return learner.weights().candidateScores();
  }

  /** Why the last refit failed, if it did. */
  public @Nullable String problem() {
    return problem;
  }
}
