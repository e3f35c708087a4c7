package dev.discern.core.internal.fit;

import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Estimates covariances from one set of moments: pool first, then shrink. */
public final class Covariances {
  /** Keeps collinear features clear of the tolerance of the Cholesky factor, however many rows. */
  private static final double LEAST_SHRINKAGE = 1e-8;

  /** How many rows' worth of the long-run variances steady a memory that has nearly faded. */
  private static final double STEADYING_ROWS = 0.1;

  /**
   * @param freedom the degrees of freedom behind it
   * @param shrinkage the amount that was applied
   */
  public record Estimate(double[] matrix, double freedom, double shrinkage) {}

  private final Frame frame;
  private final FitOptions options;
  private final double[] pooled;
  private final double freedom;

  /**
   * @param longRun for a set that forgets, the estimates from all rows
   */
  public Covariances(
      MomentSet set, Frame frame, FitOptions options, @Nullable Covariances longRun) {
    this.frame = frame;
    this.options = options;
    double weight = 0;
    double squaredWeight = 0;
    double divisor = 0;
    double[] sum = new double[Packed.size(set.dimension())];
    for (Moments one : set.classes().values()) {
      weight += one.weight();
      squaredWeight += one.squaredWeight();
      divisor += one.unbiasedDivisor();
      if (!set.pooled() && one.unbiasedDivisor() > 0) {
        Packed.addScaled(sum, 1, one.scatter());
      }
    }
    freedom = divisor * weight / squaredWeight;
    double scale = divisor == 0 ? 0 : 1 / (options.maximumLikelihood() ? weight : divisor);
    pooled = Packed.select(set.pooled() ? set.scatters().get(0) : sum, frame.columns(), scale);
    if (!options.exact()) {
      steady(set, longRun);
    }
  }

  private void steady(MomentSet set, @Nullable Covariances longRun) {
    double[][] means = {};
    for (int i = 0; i < frame.dimension(); i++) {
      int at = Packed.index(i, i);
      if (longRun != null) {
        double missing = STEADYING_ROWS / (freedom + STEADYING_ROWS);
        pooled[at] += missing * Math.max(0, longRun.pooled[at] - pooled[at]);
      }
      if (!(pooled[at] > 0)) {
        means = means.length == 0 ? frame.means(set) : means;
        int column = i;
        var range = Arrays.stream(means).mapToDouble(mean -> mean[column]).summaryStatistics();
        pooled[at] = Math.max(1e-200, Math.pow(0.01 * (range.getMax() - range.getMin()), 2));
      }
    }
  }

  /** The covariance that all classes share. */
  public Estimate shared(double leastShrinkage) {
    return shrink(pooled.clone(), freedom, leastShrinkage);
  }

  /**
   * One class's covariance, shrunk toward its own diagonal.
   *
   * @param pooling the share of the pooled covariance in it
   */
  public Estimate of(Moments own, double pooling, double leastShrinkage) {
    double rows = (1 - pooling) * freedom(own) + pooling * freedom;
    return shrink(mix(own, pooling, 0), rows, leastShrinkage);
  }

  /**
   * Every class's covariance under automatic shrinkage. A class borrows p/8 rows of the pooled
   * covariance, which is decisive when it is small. Then all are pulled, as far as the pooled one
   * would be, toward one diagonal: the widest variance that any class has shown. A class that has
   * never varied in a feature is thus not ruled out the first time it does.
   */
  List<Estimate> automatic(MomentSet set, double pooling) {
    int p = frame.dimension();
    double borrowed = Math.max(1, p / 8.0);
    boolean full = options.structure() == FitOptions.Structure.FULL;
    double amount = oas(pooled, p, freedom);
    double[] widest = new double[p];
    List<Estimate> estimates = new ArrayList<>();
    for (Moments own : set.classes().values()) {
      double[] matrix = mix(own, pooling, borrowed);
      Arrays.setAll(widest, i -> Math.max(widest[i], matrix[Packed.index(i, i)]));
      double rows = (1 - pooling) * freedom(own) + pooling * freedom + borrowed;
      estimates.add(full ? new Estimate(matrix, rows, amount) : shrink(matrix, rows, 1));
    }
    for (int k = 0; full && k < estimates.size(); k++) {
      double[] matrix = estimates.get(k).matrix();
      Packed.scale(matrix, 1 - amount);
      for (int i = 0; i < p; i++) {
        matrix[Packed.index(i, i)] += amount * widest[i];
      }
    }
    return estimates;
  }

  private static double freedom(Moments own) {
    return own.unbiasedDivisor() * own.weight() / own.squaredWeight();
  }

  private double[] mix(Moments own, double pooling, double borrowed) {
    double divisor = own.unbiasedDivisor();
    double share = divisor == 0 ? 0 : (1 - pooling) * freedom(own) / (freedom(own) + borrowed);
    double scale =
        divisor == 0 ? 0 : share / (options.maximumLikelihood() ? own.weight() : divisor);
    double[] matrix = Packed.select(own.scatter(), frame.columns(), scale);
    Packed.addScaled(matrix, options.exact() ? pooling : 1 - share, pooled);
    for (int i = 0; i < frame.dimension() && !options.exact(); i++) {
      int at = Packed.index(i, i);
      matrix[at] = matrix[at] > 0 ? matrix[at] : 0.01 * pooled[at];
    }
    return matrix;
  }

  private Estimate shrink(double[] matrix, double rows, double least) {
    int p = frame.dimension();
    Double given = options.shrinkage();
    double amount =
        options.structure() != FitOptions.Structure.FULL
            ? 1
            : Math.max(least, given == null ? oas(matrix, p, rows) : given);
    double trace = 0;
    for (int i = 0, row = 0; i < p; row += ++i) {
      for (int j = 0; j < i; j++) {
        matrix[row + j] *= 1 - amount;
      }
      trace += matrix[row + i];
    }
    for (int i = 0; i < p && options.structure() == FitOptions.Structure.SPHERICAL; i++) {
      matrix[Packed.index(i, i)] = trace / p;
    }
    return new Estimate(matrix, rows, amount);
  }

  /**
   * Oracle approximating shrinkage (Chen et al., 2010) of the correlations, which have no units.
   */
  private static double oas(double[] covariance, int p, double rows) {
    double[] precisions = new double[p];
    double offDiagonal = 0;
    for (int i = 0, row = 0; i < p; row += ++i) {
      precisions[i] = 1 / covariance[row + i];
      double sum = 0;
      for (int j = 0; j < i; j++) {
        sum += covariance[row + j] * precisions[j] * covariance[row + j];
      }
      offDiagonal += 2 * sum * precisions[i];
    }
    double amount =
        ((1 - 2.0 / p) * (p + offDiagonal) + (double) p * p) / ((rows + 1 - 2.0 / p) * offDiagonal);
    return amount >= 0 && amount < 1 ? Math.max(LEAST_SHRINKAGE, amount) : 1;
  }
}
