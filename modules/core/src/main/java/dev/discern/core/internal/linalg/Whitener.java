package dev.discern.core.internal.linalg;

/**
 * The triangular W = L⁻¹ that turns a covariance LLᵀ into the identity. It lies in panels of {@link
 * Kernels#PANEL} rows, each column by column, so that a product needs no sum across lanes.
 */
public final class Whitener {
  private final double[] panels;
  private final int dimension;

  public Whitener(double[] factor, int dimension) {
    this.dimension = dimension;
    int size = 0;
    for (int first = 0; first < dimension; first += Kernels.PANEL) {
      size += Math.min(dimension, first + Kernels.PANEL) * Kernels.PANEL;
    }
    panels = new double[size];
    double[] inverse = new double[factor.length];
    for (int i = 0, row = 0, start = 0; i < dimension; row += ++i) {
      double reciprocal = 1 / factor[row + i];
      for (int j = 0, other = 0; j < i; other += ++j) {
        Kernels.BEST.addScaled(inverse, row, -factor[row + j] * reciprocal, inverse, other, j + 1);
      }
      inverse[row + i] = reciprocal;
      if (i > 0 && i % Kernels.PANEL == 0) {
        start += i * Kernels.PANEL;
      }
      for (int j = 0, at = start + i % Kernels.PANEL; j <= i; j++, at += Kernels.PANEL) {
        panels[at] = inverse[row + j];
      }
    }
  }

  /** The squared Mahalanobis distance from the mean. The scratch array is overwritten. */
  public double squaredDistance(double[] x, double[] mean, double[] scratch) {
    return Kernels.BEST.whitenedSquare(panels, x, mean, scratch);
  }

  /** The same for an x that is mostly zeros, as in {@link Kernels#sparseWhitenedSquare}. */
  public double squaredDistance(double[] x, int[] used, int count, double[] whitenedMean) {
    return Kernels.BEST.sparseWhitenedSquare(panels, x, used, count, whitenedMean);
  }

  /** Σ⁻¹d, which is WᵀWd. */
  public double[] solve(double[] d) {
    double[] solved = new double[dimension];
    for (int i = 0; i < dimension; i++) {
      int row = rowStart(i);
      double whitened = 0;
      for (int j = 0; j <= i; j++) {
        whitened += panels[row + j * Kernels.PANEL] * d[j];
      }
      for (int j = 0; j <= i; j++) {
        solved[j] += panels[row + j * Kernels.PANEL] * whitened;
      }
    }
    return solved;
  }

  /** The diagonal of Σ⁻¹. */
  public double[] inverseDiagonal() {
    double[] diagonal = new double[dimension];
    for (int i = 0; i < dimension; i++) {
      for (int j = 0, at = rowStart(i); j <= i; j++, at += Kernels.PANEL) {
        diagonal[j] += panels[at] * panels[at];
      }
    }
    return diagonal;
  }

  /** log |Σ|. */
  public double logDeterminant() {
    double sum = 0;
    for (int i = 0; i < dimension; i++) {
      sum += Math.log(panels[rowStart(i) + i * Kernels.PANEL]);
    }
    return -2 * sum;
  }

  /** Where row i of W starts. Its entries lie {@link Kernels#PANEL} apart. */
  private static int rowStart(int i) {
    int panel = i / Kernels.PANEL;
    return panel * (panel + 1) / 2 * Kernels.PANEL * Kernels.PANEL + i % Kernels.PANEL;
  }
}
