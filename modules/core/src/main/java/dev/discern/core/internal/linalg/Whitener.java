package dev.discern.core.internal.linalg;

/**
 * The triangular W = L⁻¹ that turns a covariance LLᵀ into the identity. It lies in panels of {@link
 * Kernels#PANEL} rows, each column by column, so that a product needs no sum across lanes.
 */
public final class Whitener {
  private final double[] panels;

  public Whitener(double[] factor, int dimension) {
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
}
