package dev.discern.core.internal.linalg;

import org.jspecify.annotations.Nullable;

/** Kernels for any JVM. Four sums at a time keep the floating-point unit busy. */
final class ScalarKernels implements Kernels {
  @Override
  public double dot(double[] a, int fromA, double[] b, int fromB, int length) {
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i + 1 < length; i += 2) {
      even += a[fromA + i] * b[fromB + i];
      odd += a[fromA + i + 1] * b[fromB + i + 1];
    }
    return even + odd + (i < length ? a[fromA + i] * b[fromB + i] : 0);
  }

  @Override
  public void addScaled(double[] y, int fromY, double scale, double[] x, int fromX, int length) {
    for (int i = 0; i < length; i++) {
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
    for (int j = 0; j < x.length; j++) {
      scratch[j] = x[j] - mean[j];
    }
    double square = 0;
    for (int first = 0, at = 0; first < x.length; first += PANEL) {
      int end = Math.min(x.length, first + PANEL);
      for (int row = first; row < end; row += 4) {
        square += fourRows(panels, at + row - first, scratch, Math.min(end, row + 4), null, row);
      }
      at += end * PANEL;
    }
    return square;
  }

  @Override
  public double sparseWhitenedSquare(
      double[] panels, double[] x, int[] used, int count, double[] whitenedMean) {
    double square = 0;
    for (int first = 0, start = 0, below = 0; first < x.length; first += PANEL) {
      int end = Math.min(x.length, first + PANEL);
      for (int row = first; row < end; row++) {
        while (below < count && used[below] <= row) {
          below++;
        }
        double sum = -whitenedMean[row];
        for (int n = 0; n < below; n++) {
          sum += panels[start + row - first + used[n] * PANEL] * x[used[n]];
        }
        square += sum * sum;
      }
      start += end * PANEL;
    }
    return square;
  }

  @Override
  public void addProduct(double[] panels, double[] x, double[] out) {
    for (int row = 0; row < out.length; row += 4) {
      fourRows(panels, row / PANEL * PANEL * x.length + row % PANEL, x, x.length, out, row);
    }
  }

  /** Adds four rows of the product to out, and returns the sum of their squares. */
  private static double fourRows(
      double[] panels, int from, double[] x, int columns, double @Nullable [] out, int row) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    for (int j = 0, at = from; j < columns; j++, at += PANEL) {
      a += panels[at] * x[j];
      b += panels[at + 1] * x[j];
      c += panels[at + 2] * x[j];
      d += panels[at + 3] * x[j];
    }
    if (out != null) {
      out[row] += a;
      out[row + 1] += b;
      out[row + 2] += c;
      out[row + 3] += d;
    }
    return a * a + b * b + c * c + d * d;
  }
}
