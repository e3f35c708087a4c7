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

  /** A new matrix of the given rows and columns, which are in rising order, times a factor. */
  public static double[] select(double[] matrix, int[] columns, double factor) {
    double[] selected = new double[size(columns.length)];
    if (selected.length == matrix.length) {
      addScaled(selected, factor, matrix);
      return selected;
    }
    for (int i = 0, at = 0; i < columns.length; i++) {
      int row = size(columns[i]);
      for (int j = 0; j <= i; j++) {
        selected[at++] = factor * matrix[row + columns[j]];
      }
    }
    return selected;
  }

  /** The product of a symmetric matrix and a vector. */
  public static double[] times(double[] matrix, double[] x) {
    double[] product = new double[x.length];
    for (int i = 0, row = 0; i < x.length; row += ++i) {
      product[i] = Kernels.BEST.dot(matrix, row, x, 0, i + 1);
      Kernels.BEST.addScaled(product, 0, x[i], matrix, row, i);
    }
    return product;
  }
}
