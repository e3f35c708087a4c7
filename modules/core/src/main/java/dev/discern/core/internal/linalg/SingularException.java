package dev.discern.core.internal.linalg;

import java.util.List;

/** A covariance that cannot be whitened. */
public final class SingularException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int matrix;
  private final List<Integer> columns;

  private SingularException(int matrix, List<Integer> columns) {
    super("Covariance " + matrix + " is singular in columns " + columns);
    this.matrix = matrix;
    this.columns = columns;
  }

  /**
   * A new Cholesky factor of the covariance. If it is singular, the exception says which of several
   * it is.
   */
  public static double[] factorOrThrow(double[] covariance, int dimension, int matrix) {
    double[] factor = covariance.clone();
    List<Integer> dependent = Cholesky.factor(factor, dimension);
    if (!dependent.isEmpty()) {
      throw new SingularException(matrix, dependent);
    }
    return factor;
  }

  public int matrix() {
    return matrix;
  }

  public List<Integer> columns() {
    return columns;
  }
}
