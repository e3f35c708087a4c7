package dev.discern.core.internal.moments;

import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;

/**
 * Adds rows that are mostly zeros, such as indicators, to a scatter matrix at the cost of their
 * other values alone. Welford's update measures a row from the mean, which fills in every zero. So
 * for a stretch of rows the matrix is held about a fixed point instead: 0 in each column whose mean
 * is within a standard deviation of 0, which costs no digits, and the mean in the others.
 */
final class SparseUpdates {

  /** While the weight grows by no more than this factor, the mean stays near the fixed point. */
  private static final double MOST_GROWTH = 32;

  /** Measured from the origin of the moments, like their offset. */
  private final double[] point;

  private final int[] used;
  private final double[] values;
  private final double mostWeight;

  /** Moves the matrix from the mean to the fixed point. */
  SparseUpdates(double[] origin, double[] offset, double weight, double[] scatter) {
    point = new double[origin.length];
    used = new int[origin.length];
    values = new double[origin.length];
    mostWeight = MOST_GROWTH * weight;
    for (int i = 0; i < point.length; i++) {
      double mean = origin[i] + offset[i];
      point[i] = weight * mean * mean <= scatter[Packed.index(i, i)] ? -origin[i] : offset[i];
    }
    addMean(offset, weight, scatter);
  }

  boolean allows(double totalWeight) {
    return totalWeight <= mostWeight;
  }

  void add(double[] row, double[] origin, double weight, double[] scatter) {
    int count = 0;
    for (int i = 0; i < point.length; i++) {
      used[count] = i;
      values[count] = (row[i] - origin[i]) - point[i];
      count += values[count] == 0 ? 0 : 1;
    }
    for (int a = 0; a < count; a++) {
      int start = Packed.size(used[a]);
      double scaled = weight * values[a];
      for (int b = 0; b <= a; b++) {
        scatter[start + used[b]] += scaled * values[b];
      }
    }
  }

  /** Moves the matrix back to the mean. */
  void finish(double[] offset, double weight, double[] scatter) {
    addMean(offset, -weight, scatter);
    for (int i = 0; i < point.length; i++) {
      scatter[Packed.index(i, i)] = Math.max(0, scatter[Packed.index(i, i)]);
    }
  }

  private void addMean(double[] offset, double weight, double[] scatter) {
    for (int i = 0; i < point.length; i++) {
      values[i] = offset[i] - point[i];
    }
    Kernels.BEST.addOuter(scatter, weight, values, values.length);
  }
}
