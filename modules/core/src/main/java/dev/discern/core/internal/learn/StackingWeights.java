package dev.discern.core.internal.learn;

import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;

/**
 * Learns one set of weights for a blend: a multinomial logistic regression on the evidence, by the
 * online Newton step (Hazan, Agarwal and Kale, 2007) with a fading memory. Candidates' weights stay
 * at or above zero. As the weights need not sum to 1, they calibrate the posteriors too.
 */
final class StackingWeights {
  /** The ridge and the number of sweeps were chosen on the streams of docs/drift.md. */
  private static final double RIDGE = 10;

  private static final int SWEEPS = 8;

  final double[] weights;

  /** The fading sum of the gradients' outer products, plus the ridge. */
  final double[][] curvature;

  private final int candidates;
  private final double retained;
  private final int rowsPerStep;
  private final double[] gradient;

  /** The sum of the gradients that no step has been taken on yet. */
  private final double[] pending;

  private int pendingRows;

  /**
   * @param weights to start from, candidates first; taken over
   * @param memoryRows about how many rows it remembers
   * @param rowsPerStep a step costs more than all else here, so rows share one
   */
  StackingWeights(double[] weights, int candidates, double memoryRows, int rowsPerStep) {
    this.rowsPerStep = rowsPerStep;
    pending = new double[weights.length];
    this.weights = weights;
    this.candidates = candidates;
    retained = 1 - 1 / memoryRows;
    gradient = new double[weights.length];
    curvature = new double[weights.length][weights.length];
    for (int i = 0; i < weights.length; i++) {
      curvature[i][i] = RIDGE;
    }
  }

  /**
   * Learns from the evidence about one row, whose class has the given position.
   *
   * @param used the evidence that may have weight
   * @param chances room for the posteriors
   */
  void judge(double[][] evidence, int actual, int[] used, double[] chances) {
    Stacking.posteriors(weights, evidence, chances);
    Arrays.fill(gradient, 0);
    for (int i : used) {
      gradient[i] =
          Kernels.BEST.dot(chances, 0, evidence[i], 0, chances.length) - evidence[i][actual];
    }
    for (int i : used) {
      double[] row = curvature[i];
      for (int j = 0; j < row.length; j++) {
        row[j] = retained * row[j] + gradient[i] * gradient[j];
      }
      row[i] += (1 - retained) * RIDGE;
    }
    Packed.addScaled(pending, 1, gradient);
    if (++pendingRows == rowsPerStep) {
      step();
    }
  }

  /** A copy of the curvature, without the ridge. */
  double[][] observedCurvature() {
    double[][] observed = new double[weights.length][];
    for (int i = 0; i < observed.length; i++) {
      observed[i] = curvature[i].clone();
      observed[i][i] = Math.max(0, observed[i][i] - RIDGE);
    }
    return observed;
  }

  /** Brings the weights up to date with every row. */
  void step() {
    if (pendingRows > 0) {
      Stacking.step(weights, candidates, pending, curvature, SWEEPS);
      Arrays.fill(pending, 0);
      pendingRows = 0;
    }
  }
}
