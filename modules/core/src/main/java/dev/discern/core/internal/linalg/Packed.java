package dev.discern.core.internal.linalg;

/** Symmetric and triangular matrices, held as their lower triangle, row after row. */
public final class Packed {
  private Packed() {}

  public static int size(int dimension) {
    return (int) ((long) dimension * (dimension + 1) / 2);
  }

  /** The position of element (i, j) of a symmetric matrix. */
  public static int index(int i, int j) {
    return i >= j ? size(i) + j : size(j) + i;
  }

  /** matrix += scale · ddᵀ. */
  public static void addOuter(double[] matrix, double scale, double[] d) {
    for (int i = 0, row = 0; i < d.length; row += ++i) {
      double factor = scale * d[i];
      for (int j = 0; j <= i; j++) {
        matrix[row + j] += factor * d[j];
      }
    }
  }

  /** target += scale · source. */
  public static void addScaled(double[] target, double scale, double[] source) {
    for (int i = 0; i < target.length; i++) {
      target[i] += scale * source[i];
    }
  }

  public static void scale(double[] matrix, double factor) {
    for (int i = 0; i < matrix.length; i++) {
      matrix[i] *= factor;
    }
  }
}
