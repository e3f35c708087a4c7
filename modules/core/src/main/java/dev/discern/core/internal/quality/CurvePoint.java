package dev.discern.core.internal.quality;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;

/**
 * A point of a precision-recall curve: what comes of predicting the class when its posterior
 * reaches the threshold.
 *
 * @param flaggedShare the share of all outcomes that would be predicted as the class
 */
public record CurvePoint(double threshold, double precision, double recall, double flaggedShare) {
  /** Where a bin touches the next, a threshold may lie this share of the bin's width below it. */
  private static final double ROUNDING = 0.02;

  /** A double has no more significant digits. */
  private static final int MAX_DIGITS = 17;

  /**
   * From the highest threshold down to the one that finds every positive, at even steps along the
   * curve.
   *
   * @param outcomes those that the histogram lacks are negatives with the posterior 0
   */
  static List<CurvePoint> curve(PosteriorHistogram histogram, long outcomes, int maxPoints) {
    int size = histogram.size();
    int lowest = 0;
    while (lowest < size && histogram.positives(lowest) == 0) {
      lowest++;
    }
    // By bin, the sums over it and all that lie above it.
    double[] right = new double[size + 1];
    double[] flagged = new double[size + 1];
    for (int bin = size - 1; bin >= lowest; bin--) {
      right[bin] = right[bin + 1] + (double) histogram.positives(bin);
      flagged[bin] =
          flagged[bin + 1] + (double) (histogram.positives(bin) + histogram.negatives(bin));
      if (histogram.key(bin) == 0) {
        flagged[bin] = Math.max(flagged[bin], (double) outcomes);
      }
    }
    double[] length = new double[size + 1];
    for (int bin = size - 1; bin >= lowest; bin--) {
      // The curve's length grows by the change in recall plus, roughly, the change in precision.
      length[bin] =
          length[bin + 1]
              + (right[bin] - right[bin + 1]) / right[lowest]
              + Math.abs(right[bin] / (flagged[bin] + 1) - right[bin + 1] / (flagged[bin + 1] + 1));
    }
    List<CurvePoint> points = new ArrayList<>();
    double step = length[lowest] / (maxPoints - 1);
    double next = 0;
    for (int bin = size - 1; bin >= lowest; bin--) {
      if (bin == lowest || (length[bin] > next && points.size() < maxPoints - 1)) {
        next = length[bin] + step;
        points.add(
            new CurvePoint(
                threshold(histogram, bin),
                right[bin] / flagged[bin],
                right[bin] / right[lowest],
                flagged[bin] / Math.max(flagged[lowest], (double) outcomes)));
      }
    }
    return points;
  }

  /** The number with the fewest digits that parts the bin from the one below it. */
  private static double threshold(PosteriorHistogram histogram, int bin) {
    int key = histogram.key(bin);
    int below = bin == 0 ? 0 : histogram.key(bin - 1) + histogram.width(bin - 1);
    double floor =
        PosteriorScale.posterior(Math.min(below, key - (int) (ROUNDING * histogram.width(bin))));
    BigDecimal edge = BigDecimal.valueOf(PosteriorScale.posterior(key));
    for (int digits = 1; digits < MAX_DIGITS; digits++) {
      double rounded = edge.round(new MathContext(digits, RoundingMode.FLOOR)).doubleValue();
      if (rounded > floor) {
        return rounded;
      }
    }
    return edge.doubleValue();
  }
}
