package dev.discern.core.internal.linalg;

/** The factor L of a covariance matrix Σ = LLᵀ, packed. */
public final class Cholesky {
  /** A column with less than this share of its variance unexplained depends on earlier ones. */
  private static final double TOLERANCE = 1e-11;

  private Cholesky() {}

  /** Overwrites Σ with L. Returns −1, or the first column that makes Σ singular. */
  public static int factor(double[] matrix, int dimension) {
    for (int i = 0, row = 0; i < dimension; row += ++i) {
      for (int j = 0, other = 0; j <= i; other += ++j) {
        double rest = matrix[row + j];
        for (int k = 0; k < j; k++) {
          rest -= matrix[row + k] * matrix[other + k];
        }
        if (j == i && !(rest > TOLERANCE * matrix[row + i])) {
          return i;
        }
        matrix[row + j] = j == i ? Math.sqrt(rest) : rest / matrix[other + j];
      }
    }
    return -1;
  }

  /** Overwrites d with L⁻¹d and returns its squared length, dᵀΣ⁻¹d. */
  public static double whiten(double[] factor, double[] d) {
    double squared = 0;
    for (int i = 0, row = 0; i < d.length; row += ++i) {
      double rest = d[i];
      for (int j = 0; j < i; j++) {
        rest -= factor[row + j] * d[j];
      }
      d[i] = rest / factor[row + i];
      squared += d[i] * d[i];
    }
    return squared;
  }

  /** Overwrites z with L⁻ᵀz. */
  public static void solveTransposed(double[] factor, double[] z) {
    for (int i = z.length - 1; i >= 0; i--) {
      int row = Packed.size(i);
      z[i] /= factor[row + i];
      for (int j = 0; j < i; j++) {
        z[j] -= factor[row + j] * z[i];
      }
    }
  }
}
