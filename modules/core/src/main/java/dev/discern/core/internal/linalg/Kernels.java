package dev.discern.core.internal.linalg;

/** The inner loops. One implementation is scalar; the other needs {@code jdk.incubator.vector}. */
public interface Kernels {
  /** Rows in a panel of a {@link Whitener}. */
  int PANEL = 16;

  /** The fastest that this JVM can run. */
  Kernels BEST = Choice.best();

  double dot(double[] a, int fromA, double[] b, int fromB, int length);

  /** y += scale · x. */
  void addScaled(double[] y, int fromY, double scale, double[] x, int fromX, int length);

  /** A packed matrix += scale · ddᵀ. */
  void addOuter(double[] matrix, double scale, double[] d, int dimension);

  /** |W(x − mean)|² for a triangular W in panels. The scratch array is overwritten. */
  double whitenedSquare(double[] panels, double[] x, double[] mean, double[] scratch);

  /**
   * |Wx − Wmean|² for an x that is mostly zeros.
   *
   * @param used the first {@code count} are the positions of its other values, rising
   * @param whitenedMean has room for whole panels
   */
  double sparseWhitenedSquare(
      double[] panels, double[] x, int[] used, int count, double[] whitenedMean);

  /** out += Mx, for M in panels of full width; out has room for whole panels. */
  void addProduct(double[] panels, double[] x, double[] out);

  /** The length rounded up to whole panels. */
  static int padded(int length) {
    return (length + PANEL - 1) / PANEL * PANEL;
  }
}
