package dev.discern.core.internal.fit;

import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.linalg.SingularException;
import dev.discern.core.internal.moments.Frame;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * Fisher's discriminants: the eigenvectors of W⁻¹B, scaled to unit pooled variance. They are found
 * from the K × K products of the whitened class means, so wide data needs no p × p eigenproblem.
 * Each axis starts out with its outermost class on the positive side.
 */
public final class Fisher {
  private final Frame frame;
  private final int width;
  private final double[] covariance;
  private final double[] grandMean;
  private final double[][] means;
  private final double[][] axes;
  private final double[] eigenvalues;

  /**
   * The discriminants under the textbook pooled covariance, which is shrunk if it is singular or
   * rests on few rows.
   */
  public static Fisher of(MomentSet set) {
    return of(set, FitOptions.LDA.estimator());
  }

  /** As {@link #of(MomentSet)}, with the given formulas for any shrinkage. */
  public static Fisher of(MomentSet set, FitOptions.Estimator estimator) {
    Frame frame = Frame.of(set, false);
    Covariances.Estimate plain =
        new Covariances(set, frame, FitOptions.LDA.withShrinkage(0.0), null).shared(0);
    boolean sound =
        plain.freedom() >= 2 * frame.dimension()
            && Cholesky.factor(plain.matrix().clone(), frame.dimension()).isEmpty();

    return new Fisher(
        set,
        frame,
        sound
            ? plain.matrix()
            : new Covariances(set, frame, FitOptions.LDA.withEstimator(estimator), null)
                .shared(0)
                .matrix());
  }

  /**
   * The discriminants under the textbook pooled covariance of the frame's columns, which must not
   * be singular.
   */
  public static Fisher textbook(MomentSet set, Frame frame) {
    Covariances plain = new Covariances(set, frame, FitOptions.LDA.withShrinkage(0.0), null);
    return new Fisher(set, frame, plain.shared(0).matrix());
  }

  Fisher(MomentSet set, Frame frame, double[] covariance) {
    this.frame = frame;
    this.width = set.dimension();
    this.covariance = covariance;
    int p = frame.dimension();
    double[] factor = SingularException.factorOrThrow(covariance, p, 0);
    means = frame.means(set);
    double[] weights = set.classes().values().stream().mapToDouble(Moments::weight).toArray();
    double total = Arrays.stream(weights).sum();
    grandMean = new double[p];
    for (int k = 0; k < means.length; k++) {
      Packed.addScaled(grandMean, weights[k] / total, means[k]);
    }
    double[][] whitened = new double[means.length][];
    for (int k = 0; k < means.length; k++) {
      Packed.addScaled(means[k], -1, grandMean);
      whitened[k] = means[k].clone();
      Cholesky.whiten(factor, whitened[k]);
      Packed.scale(whitened[k], Math.sqrt(weights[k] / total));
    }
    axes = new double[Math.min(means.length - 1, p)][p];
    eigenvalues = directions(whitened, axes);
    double divisor = set.classes().values().stream().mapToDouble(Moments::unbiasedDivisor).sum();
    Packed.scale(eigenvalues, divisor > 0 ? total / divisor : 1);
    for (int h = 0; h < axes.length; h++) {
      Cholesky.solveTransposed(factor, axes[h]);
      double outermost = 0;
      for (double[] mean : means) {
        double position = Kernels.BEST.dot(axes[h], 0, mean, 0, p);
        outermost = Math.abs(position) > Math.abs(outermost) * (1 + 1e-9) ? position : outermost;
      }
      Packed.scale(axes[h], outermost < 0 ? -1 : 1);
    }
  }

  /** Fills in the leading unit eigenvectors of ZᵀZ and returns their eigenvalues. */
  private static double[] directions(double[][] z, double[][] vectors) {
    double[] values = new double[vectors.length];
    if (vectors.length == 0) {
      return values;
    }
    int p = z[0].length;
    boolean byClass = z.length <= p;
    double[][] rows = byClass ? z : new Array2DRowRealMatrix(z, false).transpose().getData();
    double[][] products = new double[rows.length][rows.length];
    for (int a = 0; a < rows.length; a++) {
      for (int b = 0; b <= a; b++) {
        products[a][b] = Kernels.BEST.dot(rows[a], 0, rows[b], 0, rows[a].length);
        products[b][a] = products[a][b];
      }
    }
    EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(products, false));
    for (int h = 0; h < vectors.length; h++) {
      double value = eigen.getRealEigenvalue(h);
      if (value > 1e-13 * eigen.getRealEigenvalue(0) && value > 0) {
        values[h] = value;
        double[] vector = eigen.getEigenvector(h).toArray();
        if (byClass) {
          for (int k = 0; k < z.length; k++) {
            Packed.addScaled(vectors[h], vector[k] / Math.sqrt(value), z[k]);
          }
        } else {
          vectors[h] = vector;
        }
      }
    }
    return values;
  }

  /** min(K − 1, p). Where the means span fewer dimensions, the last axes are zero. */
  public int count() {
    return axes.length;
  }

  public double[] eigenvalues() {
    return eigenvalues.clone();
  }

  public double[] proportionOfTrace() {
    double trace = Arrays.stream(eigenvalues).sum();
    return Arrays.stream(eigenvalues).map(value -> trace > 0 ? value / trace : 0).toArray();
  }

  public double[] canonicalCorrelations() {
    return Arrays.stream(eigenvalues).map(value -> Math.sqrt(value / (1 + value))).toArray();
  }

  /** The coefficient of each feature on an axis; 0 for a constant feature. */
  public double[] coefficients(int axis) {
    double[] coefficients = new double[width];
    for (int i = 0; i < frame.dimension(); i++) {
      coefficients[frame.columns()[i]] = axes[axis][i];
    }
    return coefficients;
  }

  /** The coefficients for features in units of their pooled standard deviation. */
  public double[] standardisedCoefficients(int axis) {
    double[] coefficients = coefficients(axis);
    for (int i = 0; i < frame.dimension(); i++) {
      coefficients[frame.columns()[i]] *= Math.sqrt(covariance[Packed.index(i, i)]);
    }
    return coefficients;
  }

  /** The coordinates of the k-th class's mean. */
  public double[] centroid(int k) {
    return coordinates(means[k]);
  }

  /** A row's coordinates, from the grand mean. A missing (NaN) feature counts as its mean. */
  public double[] project(double[] row) {
    double[] x = new double[frame.dimension()];
    frame.place(row, x);
    for (int i = 0; i < x.length; i++) {
      x[i] = Double.isNaN(x[i]) ? 0 : x[i] - grandMean[i];
    }
    return coordinates(x);
  }

  /**
   * The signs that make the axes point as those of an earlier fit did; true turns an axis round.
   *
   * @param earlierColumns where each column was in the earlier fit; −1 for a new one
   */
  public BitSet flipsToMatch(Fisher earlier, int[] earlierColumns) {
    BitSet flips = new BitSet();
    for (int h = 0; h < Math.min(count(), earlier.count()); h++) {
      double[] old = earlier.coefficients(h);
      double[] direction = Packed.times(covariance, axes[h]);
      double agreement = 0;
      for (int i = 0; i < direction.length; i++) {
        int was = earlierColumns[frame.columns()[i]];
        agreement += was < 0 ? 0 : direction[i] * old[was];
      }
      flips.set(h, agreement < 0);
    }
    return flips;
  }

  /**
   * Reverses the marked axes in place, and returns this. Call it before other threads can see this.
   */
  public Fisher flip(BitSet flips) {
    flips.stream().filter(h -> h < axes.length).forEach(h -> Packed.scale(axes[h], -1));
    return this;
  }

  /** The class means moved onto the first axes: LDA on those is LDA in the first discriminants. */
  double[][] reducedMeans(int dimensions) {
    double[][] reduced = new double[means.length][];
    Arrays.setAll(reduced, k -> grandMean.clone());
    for (int h = 0; h < Math.min(dimensions, axes.length); h++) {
      double[] direction = Packed.times(covariance, axes[h]);
      for (int k = 0; k < means.length; k++) {
        Packed.addScaled(
            reduced[k], Kernels.BEST.dot(axes[h], 0, means[k], 0, direction.length), direction);
      }
    }
    return reduced;
  }

  private double[] coordinates(double[] x) {
    double[] coordinates = new double[axes.length];
    Arrays.setAll(coordinates, h -> Kernels.BEST.dot(axes[h], 0, x, 0, x.length));
    return coordinates;
  }
}
