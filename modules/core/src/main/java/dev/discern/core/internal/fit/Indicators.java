package dev.discern.core.internal.fit;

import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.Frame;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The columns that take only two values, such as the levels of a category. A normal density suits
 * them badly: a value that is seldom seen has a tiny variance, and so a huge coefficient.
 */
final class Indicators {
  /**
   * Rows added to every count. Values from 1 to 2 give log losses within 0.01 on business tables.
   */
  private static final double PRIOR_ROWS = 2;

  /**
   * A value under this share of a class is rare. At 0.1, QDA's log loss on adult was half higher.
   */
  private static final double RARE_SHARE = 0.25;

  private static final double TOLERANCE = 1e-7;

  /** A column's two values: {@code first} and {@code first + step}. */
  private record Values(double first, double step) {
    /** The share of the class's weight that has the second value. */
    double share(Moments one, int column) {
      return Math.max(0, Math.min(1, meanFrom(first, one, column) / step));
    }
  }

  /** For each column of the frame; 0 for one that is no indicator. */
  private final double[] leastVariances;

  private final boolean[] rare;

  /**
   * @param set the moments to fit
   * @param all the same rows with equal weights, which still show a value that the set has
   *     forgotten
   */
  Indicators(MomentSet set, MomentSet all, Frame frame) {
    leastVariances = new double[frame.dimension()];
    rare = new boolean[frame.dimension()];
    List<Moments> classes = List.copyOf(set.classes().values());
    List<Moments> longRun = List.copyOf(all.classes().values());
    double[] shares = new double[classes.size()];
    for (int i = 0; i < rare.length; i++) {
      int column = frame.columns()[i];
      Values values = twoValues(longRun, all.pooled(), column);
      if (values != null) {
        Arrays.setAll(shares, k -> values.share(classes.get(k), column));
        leastVariances[i] = values.step * values.step * leastVariance(classes, shares);
        for (double share : shares) {
          rare[i] |= Math.min(share, 1 - share) < RARE_SHARE;
        }
      }
    }
  }

  /** For each column, whether it is an indicator with a value that some class seldom shows. */
  boolean[] rare() {
    return rare;
  }

  /** Raises each indicator's variance in place, to the least that its counts justify. */
  void raiseVariances(double[] covariance) {
    for (int i = 0; i < leastVariances.length; i++) {
      int at = Packed.index(i, i);
      covariance[at] = Math.max(covariance[at], leastVariances[i]);
    }
  }

  /**
   * The variance of a 0/1 column at which LDA's coefficients, share ÷ variance, match the classes'
   * smoothed log odds ratios. For more than two classes they match on average.
   */
  private static double leastVariance(List<Moments> classes, double[] shares) {
    double weight = 0;
    double squaredWeight = 0;
    double overall = 0;
    for (int k = 0; k < shares.length; k++) {
      weight += classes.get(k).weight();
      squaredWeight += classes.get(k).squaredWeight();
      overall += classes.get(k).weight() * shares[k];
    }
    overall /= weight;
    double squares = 0;
    double products = 0;
    for (int k = 0; k < shares.length; k++) {
      Moments one = classes.get(k);
      double prior = priorShare(one.effectiveRows());
      double excess = shares[k] - overall;
      double logOddsRatio =
          Math.log1p(excess / (overall + prior)) - Math.log1p(-excess / (1 - overall + prior));
      squares += one.weight() * excess * excess;
      products += one.weight() * excess * logOddsRatio;
    }
    double unseen = priorShare(weight * weight / squaredWeight);
    return products > TOLERANCE * TOLERANCE * weight
        ? Math.max(unseen, squares / products)
        : unseen;
  }

  /** The prior rows as a share of a class, kept under ¼ so that a few rows still count. */
  private static double priorShare(double rows) {
    return PRIOR_ROWS / (rows + 4 * PRIOR_ROWS);
  }

  /**
   * Null unless the column has two values. An origin is a value of the column. Measured from it,
   * the other value is Σx²/Σx, and a class with the mean m has the variance m(step − m).
   */
  private static @Nullable Values twoValues(List<Moments> classes, boolean pooled, int column) {
    int at = Packed.index(column, column);
    double first = classes.get(0).origin()[column];
    double sum = 0;
    double squares = pooled ? classes.get(0).scatter()[at] : 0;
    for (Moments one : classes) {
      double mean = meanFrom(first, one, column);
      sum += one.weight() * mean;
      squares += one.weight() * mean * mean + (pooled ? 0 : one.scatter()[at]);
    }
    double step = squares / sum;
    if (step == 0 || !Double.isFinite(step * step)) {
      return null;
    }
    int agreeing = 0;
    for (Moments one : classes) {
      double origin = (one.origin()[column] - first) / step;
      double share = meanFrom(first, one, column) / step;
      double variance = one.scatter()[at] / one.weight() / (step * step);
      if (!(near(origin, 0) || near(origin, 1))
          || !(pooled || near(variance, share * (1 - share)))) {
        return null;
      }
      agreeing += near(origin, 1) ? 2 : pooled || near(share, 0) ? 0 : 1;
    }
    // One class's variance fits some step whatever its values are, so it needs other support.
    double count = sum / step;
    boolean wholeCount = count > 0.5 && near(count, Math.rint(count));
    return agreeing > 1 || wholeCount || near(Math.abs(step), 1) ? new Values(first, step) : null;
  }

  private static double meanFrom(double value, Moments one, int column) {
    return (one.origin()[column] - value) + one.offset()[column];
  }

  private static boolean near(double a, double b) {
    return Math.abs(a - b) < TOLERANCE;
  }
}
