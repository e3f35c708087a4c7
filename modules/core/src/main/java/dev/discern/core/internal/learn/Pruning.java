package dev.discern.core.internal.learn;

import dev.discern.core.internal.linalg.Packed;
import org.jspecify.annotations.Nullable;

/**
 * Takes the weight from candidates that others can stand in for, so that they need not be scored.
 * On a steady stream most candidates say nearly the same. The rise in the loss is estimated from
 * its curvature, as in Hassibi and Stork's Optimal Brain Surgeon (1993).
 */
final class Pruning {
  /** The ridge keeps the weights from moving far when few errors give little curvature. */
  private static final double RIDGE = 0.25;

  private static final int SWEEPS = 3;

  private final double[][] curvature;
  private final double[] original;
  private final int candidates;

  private Pruning(double[] weights, int candidates, double[][] curvature) {
    this.curvature = curvature;
    this.candidates = candidates;
    original = weights;
  }

  /**
   * New weights, with as many of the candidates' at zero as the tolerance allows.
   *
   * @param curvature of the loss, summed over some rows; taken over
   * @param tolerance by how many nats that sum may rise
   */
  static double[] of(double[] weights, int candidates, double[][] curvature, double tolerance) {
    for (int i = 0; i < weights.length; i++) {
      curvature[i][i] += RIDGE;
    }
    Pruning pruning = new Pruning(weights, candidates, curvature);
    double[] kept = weights;
    for (double[] next = pruning.withOneLess(kept);
        next != null && pruning.rise(next) < tolerance;
        next = pruning.withOneLess(kept)) {
      kept = next;
    }
    return kept;
  }

  /** Moves one candidate's weight to another where that costs least, and adjusts the rest. */
  private double @Nullable [] withOneLess(double[] weights) {
    int from = -1;
    int to = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < candidates; i++) {
      for (int j = 0; j < candidates && weights[i] > 0; j++) {
        double shared = Math.max(0, curvature[i][j]);
        double cost =
            weights[i] * weights[i] * (curvature[i][i] - shared * shared / curvature[j][j]);
        if (j != i && weights[j] > 0 && cost < least) {
          least = cost;
          from = i;
          to = j;
        }
      }
    }
    if (from < 0) {
      return null;
    }
    double[] moved = weights.clone();
    moved[to] += moved[from] * Math.max(0, curvature[from][to]) / curvature[to][to];
    moved[from] = 0;

    double[] gradient = gradient(moved);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int i = 0; i < moved.length; i++) {
        if (moved[i] != 0) {
          double step = -gradient[i] / curvature[i][i];
          step = i < candidates ? Math.max(step, -moved[i]) : step;
          moved[i] += step;
          Packed.addScaled(gradient, step, curvature[i]);
        }
      }
    }
    return moved;
  }

  private double[] gradient(double[] weights) {
    double[] gradient = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      Packed.addScaled(gradient, weights[i] - original[i], curvature[i]);
    }
    return gradient;
  }

  private double rise(double[] weights) {
    double[] gradient = gradient(weights);
    double rise = 0;
    for (int i = 0; i < weights.length; i++) {
      rise += gradient[i] * (weights[i] - original[i]) / 2;
    }
    return rise;
  }
}
