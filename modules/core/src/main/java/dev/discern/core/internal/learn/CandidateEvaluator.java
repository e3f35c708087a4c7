package dev.discern.core.internal.learn;

import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.model.Scorer;
import java.util.Collections;
import java.util.List;

/** Scores labelled rows with one fitted blend, and hands the evidence to its weights. */
final class CandidateEvaluator {
  private final List<String> classes;
  private final Scorer scorer;
  private final double[][] evidence;
  private final long size;
  private final long rows;
  private final double[][] weightsThen;

  CandidateEvaluator(FittedModel fit, BlendWeights weights) {
    weightsThen = weights.snapshot();
    classes = fit.classifier().classes();
    scorer = fit.classifier().scorer();
    evidence = new double[fit.candidateScores().size()][classes.size()];
    size = fit.classifier().size();
    rows = fit.rows();
  }

  /** Roughly how many numbers it holds, and so how many products a row costs. */
  long size() {
    return size;
  }

  /** A blend from a few rows says little about one from many, as when history is loaded in bulk. */
  boolean speaksFor(long rowsNow) {
    return rows >= 5L * classes.size() && rowsNow <= 2 * rows;
  }

  void judge(String label, Row row, BlendWeights weights) {
    int actual = Collections.binarySearch(classes, label);
    if (actual >= 0) {
      scorer.evidence(row, evidence);
      weights.judge(evidence, actual, weightsThen);
    }
  }
}
