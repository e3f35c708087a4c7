package dev.discern.core.internal.linalg;

import java.util.ArrayList;
import java.util.List;

/** The factor L of a covariance matrix Σ = LLᵀ, packed. */
public final class Cholesky {
  /** A column with less than this share of its variance unexplained depends on earlier ones. */
  private static final double TOLERANCE = 1e-11;

  private Cholesky() {}

  /**
   * Overwrites Σ with L, and returns the columns that are constant or follow from earlier ones. If
   * there are any, Σ is singular and L is of no use.
   */
  public static List<Integer> factor(double[] matrix, int dimension) {
    List<Integer> dependent = new ArrayList<>();
    double[] reciprocals = new double[dimension];
    for (int i = 0, row = 0; i < dimension; row += ++i) {
      for (int j = 0, other = 0; j < i; other += ++j) {
        matrix[row + j] =
            (matrix[row + j] - Kernels.BEST.dot(matrix, row, matrix, other, j)) * reciprocals[j];
      }
      double rest = matrix[row + i] - Kernels.BEST.dot(matrix, row, matrix, row, i);
      if (rest > TOLERANCE * matrix[row + i] && rest > 0) {
        matrix[row + i] = Math.sqrt(rest);
        reciprocals[i] = 1 / matrix[row + i];
      } else {
        dependent.add(i);
      }
    }
    return dependent;
  }

  /** log |Σ|. */
  public static double logDeterminant(double[] factor, int dimension) {
    double sum = 0;
    for (int i = 0; i < dimension; i++) {
      sum += Math.log(factor[Packed.index(i, i)]);
    }
    return 2 * sum;
  }

  /** Overwrites d with L⁻¹d and returns its squared length, dᵀΣ⁻¹d. */
  public static double whiten(double[] factor, double[] d) {
    for (int i = 0, row = 0; i < d.length; row += ++i) {
      d[i] = (d[i] - Kernels.BEST.dot(factor, row, d, 0, i)) / factor[row + i];
    }
    return Kernels.BEST.dot(d, 0, d, 0, d.length);
  }

  /** Overwrites z with L⁻ᵀz. */
  public static void solveTransposed(double[] factor, double[] z) {
    for (int i = z.length - 1; i >= 0; i--) {
      int row = Packed.size(i);
      z[i] /= factor[row + i];
      Kernels.BEST.addScaled(z, 0, -z[i], factor, row, i);
    }
  }
}
