package dev.discern.core.internal.linalg;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Kernels on the processor's vector unit. Vectors never pass between methods or from an inner loop
 * to an outer one: the compiler would allocate them.
 */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Double> S = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = S.length();

  private final ScalarKernels scalar = new ScalarKernels();

  VectorKernels() {
    if (LANES < 2 || 2 * LANES > PANEL) {
      throw new UnsupportedOperationException("A vector holds " + LANES + " doubles");
    }
  }

  @Override
  public double dot(double[] a, int fromA, double[] b, int fromB, int length) {
    if (length < 2 * LANES) {
      return scalar.dot(a, fromA, b, fromB, length);
    }
    DoubleVector even = DoubleVector.zero(S);
    DoubleVector odd = DoubleVector.zero(S);
    int i = 0;
    for (; i + 2 * LANES <= length; i += 2 * LANES) {
      even =
          DoubleVector.fromArray(S, a, fromA + i)
              .mul(DoubleVector.fromArray(S, b, fromB + i))
              .add(even);
      odd =
          DoubleVector.fromArray(S, a, fromA + i + LANES)
              .mul(DoubleVector.fromArray(S, b, fromB + i + LANES))
              .add(odd);
    }
    return even.add(odd).reduceLanes(VectorOperators.ADD)
        + scalar.dot(a, fromA + i, b, fromB + i, length - i);
  }

  @Override
  public void addScaled(double[] y, int fromY, double scale, double[] x, int fromX, int length) {
    int i = 0;
    for (; i + LANES <= length; i += LANES) {
      DoubleVector.fromArray(S, x, fromX + i)
          .mul(scale)
          .add(DoubleVector.fromArray(S, y, fromY + i))
          .intoArray(y, fromY + i);
    }
    for (; i < length; i++) {
      y[fromY + i] += scale * x[fromX + i];
    }
  }

  @Override
  public void addOuter(double[] matrix, double scale, double[] d, int dimension) {
    for (int i = 0, row = 0; i < dimension; row += ++i) {
      addScaled(matrix, row, scale * d[i], d, 0, i + 1);
    }
  }

  @Override
  public double whitenedSquare(double[] panels, double[] x, double[] mean, double[] scratch) {
    int p = x.length;
    double square = 0;
    for (int first = 0, start = 0; first < p; first += PANEL) {
      int end = Math.min(p, first + PANEL);
      for (int row = first; row < end; row += 2 * LANES) {
        int columns = Math.min(end, row + 2 * LANES);
        square += squaredProduct(panels, start + row - first, x, mean, columns);
      }
      start += end * PANEL;
    }
    return square;
  }

  /** The squared length of two vectors' worth of rows of a panel, times x. */
  private static double squaredProduct(
      double[] panels, int from, double[] x, double[] mean, int columns) {
    DoubleVector upper = DoubleVector.zero(S);
    DoubleVector lower = DoubleVector.zero(S);
    for (int j = 0; j < columns; j++) {
      DoubleVector value = DoubleVector.broadcast(S, x[j] - mean[j]);
      upper = DoubleVector.fromArray(S, panels, from + j * PANEL).mul(value).add(upper);
      lower = DoubleVector.fromArray(S, panels, from + j * PANEL + LANES).mul(value).add(lower);
    }
    return upper.mul(upper).add(lower.mul(lower)).reduceLanes(VectorOperators.ADD);
  }

  @Override
  public double sparseWhitenedSquare(
      double[] panels, double[] x, int[] used, int count, double[] whitenedMean) {
    double square = 0;
    for (int first = 0, start = 0, below = 0; first < x.length; first += PANEL) {
      int end = Math.min(x.length, first + PANEL);
      while (below < count && used[below] < end) {
        below++;
      }
      for (int row = first; row < end; row += 2 * LANES) {
        square += sparseSquare(panels, start + row - first, x, used, below, whitenedMean, row);
      }
      start += end * PANEL;
    }
    return square;
  }

  private static double sparseSquare(
      double[] panels, int from, double[] x, int[] used, int count, double[] mean, int row) {
    DoubleVector upper = DoubleVector.fromArray(S, mean, row);
    DoubleVector lower = DoubleVector.fromArray(S, mean, row + LANES);
    for (int n = 0; n < count; n++) {
      int at = from + used[n] * PANEL;
      DoubleVector value = DoubleVector.broadcast(S, -x[used[n]]);
      upper = DoubleVector.fromArray(S, panels, at).mul(value).add(upper);
      lower = DoubleVector.fromArray(S, panels, at + LANES).mul(value).add(lower);
    }
    return upper.mul(upper).add(lower.mul(lower)).reduceLanes(VectorOperators.ADD);
  }

  @Override
  public void addProduct(double[] panels, double[] x, double[] out) {
    for (int first = 0; first < out.length; first += PANEL) {
      addPanel(panels, first * x.length, x, x.length, out, first);
    }
  }

  private static void addPanel(
      double[] panels, int start, double[] x, int columns, double[] out, int first) {
    for (int row = 0; row < PANEL; row += 2 * LANES) {
      DoubleVector upper = DoubleVector.fromArray(S, out, first + row);
      DoubleVector lower = DoubleVector.fromArray(S, out, first + row + LANES);
      for (int j = 0, at = start + row; j < columns; j++, at += PANEL) {
        DoubleVector value = DoubleVector.broadcast(S, x[j]);
        upper = DoubleVector.fromArray(S, panels, at).mul(value).add(upper);
        lower = DoubleVector.fromArray(S, panels, at + LANES).mul(value).add(lower);
      }
      upper.intoArray(out, first + row);
      lower.intoArray(out, first + row + LANES);
    }
  }
}
