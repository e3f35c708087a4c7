package dev.discern.core.internal.model;

import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.linalg.SingularException;
import dev.discern.core.internal.linalg.Sparsity;
import dev.discern.core.internal.linalg.Whitener;
import dev.discern.core.internal.moments.Frame;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A density for each class, with one covariance for all or one each. Immutable. */
public final class Gaussians {
  /** A row in the columns of some densities, with the arrays in which one thread scores it. */
  static final class Point {
    private static final int NOT_SEARCHED = -2;

    final double[] x;
    private final double[] difference;
    private final double[] classScores;
    private final int[] used;
    private int usedCount = NOT_SEARCHED;

    Point(int dimension, int classes) {
      x = new double[dimension];
      difference = new double[dimension];
      classScores = new double[Kernels.padded(classes)];
      used = new int[dimension];
    }

    void set(Frame frame, double[] columns) {
      frame.place(columns, x);
      usedCount = NOT_SEARCHED;
    }

    /** As {@link Sparsity#findUsed}. A row is searched once, and only if a distance is needed. */
    private int usedCount() {
      if (usedCount == NOT_SEARCHED) {
        usedCount = Sparsity.findUsed(x, used);
      }
      return usedCount;
    }
  }

  private final int dimension;
  private final double[][] means;
  private final List<double[]> covariances;
  private final @Nullable Tails tails;
  private final boolean determinants;
  private final Whitener[] whiteners;

  /**
   * Each class's whitened mean, padded to whole panels. Empty if rows are too narrow to count as
   * sparse.
   */
  private final double[][] whitenedMeans;

  /** The part of each class's log density that does not depend on the row. */
  private final double[] constants;

  /** With one covariance: the coefficients Σ⁻¹μ of the classes, in panels, and −½ μᵀΣ⁻¹μ. */
  private final double[] slopes;

  private final double[] intercepts;

  /**
   * Takes over the arrays. Throws {@link SingularException}.
   *
   * @param determinants false to score by distance alone
   */
  public Gaussians(
      double[][] means, List<double[]> covariances, @Nullable Tails tails, boolean determinants) {
    this.dimension = means[0].length;
    this.means = means;
    this.covariances = covariances;
    this.tails = tails;
    this.determinants = determinants;
    whiteners = new Whitener[covariances.size()];
    whitenedMeans = new double[Sparsity.mostUsed(dimension) < 0 ? 0 : means.length][];
    constants = new double[means.length];
    intercepts = new double[shared() ? Kernels.padded(means.length) : 0];
    slopes = new double[intercepts.length * dimension];
    for (int m = 0; m < whiteners.length; m++) {
      double[] factor = SingularException.factorOrThrow(covariances.get(m), dimension, m);
      whiteners[m] = new Whitener(factor, dimension);
      for (int k = m; k < whitenedMeans.length && (k == m || shared()); k++) {
        double[] whitened = means[k].clone();
        Cholesky.whiten(factor, whitened);
        whitenedMeans[k] = Arrays.copyOf(whitened, Kernels.padded(dimension));
      }
      if (shared()) {
        linearise(factor);
      } else if (determinants) {
        constants[m] = -Cholesky.logDeterminant(factor, dimension) / 2;
      }
    }
    if (tails != null) {
      Packed.addScaled(constants, -dimension / 2.0, tails.logSpreads());
    }
  }

  private void linearise(double[] factor) {
    for (int k = 0; k < means.length; k++) {
      double[] slope = means[k].clone();
      intercepts[k] = -Cholesky.whiten(factor, slope) / 2;
      Cholesky.solveTransposed(factor, slope);
      int start = (k - k % Kernels.PANEL) * dimension + k % Kernels.PANEL;
      for (int j = 0; j < dimension; j++) {
        slopes[start + j * Kernels.PANEL] = slope[j];
      }
    }
  }

  int classes() {
    return means.length;
  }

  double[] mean(int k) {
    return means[k];
  }

  double[] covariance(int k) {
    return covariances.get(shared() ? 0 : k);
  }

  Whitener whitener(int k) {
    return whiteners[shared() ? 0 : k];
  }

  @Nullable Tails tails() {
    return tails;
  }

  /** Whether the classes' densities differ by the determinants of their covariances. */
  boolean hasOwnDeterminants() {
    return determinants && !shared();
  }

  private boolean shared() {
    return covariances.size() == 1;
  }

  /** Roughly how many numbers it holds, and so how many products a row costs. */
  long size() {
    return (long) covariances.size() * Packed.size(dimension) + (long) means.length * dimension;
  }

  /** Each class's log density at the point, up to a constant that they share. */
  void logDensities(Point point, double[] out) {
    if (tails == null && shared()) {
      System.arraycopy(linear(point), 0, out, 0, means.length);
      return;
    }
    squaredDistances(point, out);
    for (int k = 0; k < means.length; k++) {
      out[k] =
          constants[k]
              - (tails == null
                  ? out[k] / 2
                  : tails.powers()[k] * Math.log(1 + tails.scales()[k] * out[k]));
    }
  }

  void squaredDistances(Point point, double[] out) {
    if (!shared()) {
      for (int k = 0; k < means.length; k++) {
        out[k] = squaredDistance(point, k);
      }
      return;
    }
    // d²ₖ differ by twice the linear scores; measuring from the nearest class keeps its digits.
    double[] scores = linear(point);
    int nearest = 0;
    for (int k = 1; k < means.length; k++) {
      nearest = scores[k] > scores[nearest] ? k : nearest;
    }
    double least = squaredDistance(point, nearest);
    for (int k = 0; k < means.length; k++) {
      out[k] = least + 2 * (scores[nearest] - scores[k]);
    }
  }

  private double squaredDistance(Point point, int k) {
    int used = point.usedCount();
    return used < 0
        ? whitener(k).squaredDistance(point.x, means[k], point.difference)
        : whitener(k).squaredDistance(point.x, point.used, used, whitenedMeans[k]);
  }

  private double[] linear(Point point) {
    System.arraycopy(intercepts, 0, point.classScores, 0, intercepts.length);
    Kernels.BEST.addProduct(slopes, point.x, point.classScores);
    return point.classScores;
  }

  /** The densities of the kept features alone. */
  Gaussians marginal(int[] kept) {
    return new Gaussians(
        Arrays.stream(means)
            .map(mean -> Arrays.stream(kept).mapToDouble(i -> mean[i]).toArray())
            .toArray(double[][]::new),
        covariances.stream().map(matrix -> Packed.select(matrix, kept, 1)).toList(),
        tails == null ? null : tails.without(dimension - kept.length),
        determinants);
  }

  /** For a linear model, class k's coefficients on the centred row and then its intercept. */
  double @Nullable [] linearForm(int k) {
    if (!shared() || tails != null) {
      return null;
    }
    double[] form = new double[dimension + 1];
    int start = (k - k % Kernels.PANEL) * dimension + k % Kernels.PANEL;
    Arrays.setAll(form, j -> j < dimension ? slopes[start + j * Kernels.PANEL] : intercepts[k]);
    return form;
  }
}
