package dev.discern.core.internal.quality;

import java.util.stream.IntStream;

/**
 * How well the posterior of a class puts its outcomes before all others. A measure that is not
 * defined is NaN.
 *
 * @param auc the chance that an outcome of the class has a higher posterior than another outcome; a
 *     tie counts half
 * @param averagePrecision the mean, over the outcomes of the class, of the precision with that
 *     outcome's posterior as the threshold
 */
public record Ranking(double auc, double averagePrecision) {
  static final Ranking UNDEFINED = new Ranking(Double.NaN, Double.NaN);

  /** The precision within a bin is sampled at no more than this many of its positives. */
  private static final int MAX_SAMPLES = 16;

  /**
   * A tie needs this many outcomes and this much more density than the next bin, which chance
   * hardly gives.
   */
  private static final int MIN_TIE = 30;

  private static final double TIE_DENSITY = 8;

  /**
   * @param outcomes those that the histogram lacks are negatives with the posterior 0
   */
  static Ranking of(PosteriorHistogram histogram, long outcomes) {
    double positives = 0;
    double negatives = 0;
    double wrongPairs = 0;
    double precisions = 0;
    for (int bin = histogram.size() - 1; bin >= 0; bin--) {
      double own = (double) histogram.positives(bin);
      double others = (double) histogram.negatives(bin);
      if (histogram.key(bin) == 0) {
        others = Math.max(others, (double) outcomes - positives - negatives - own);
      }
      wrongPairs += own * (negatives + others / 2);
      if (own > 0) {
        precisions +=
            own
                * (isTie(histogram, bin)
                    ? (positives + own) / (positives + own + negatives + others)
                    : meanPrecision(positives, negatives, own, others));
      }
      positives += own;
      negatives += others;
    }
    negatives = Math.max(negatives, (double) outcomes - positives);
    return new Ranking(1 - wrongPairs / (positives * negatives), precisions / positives);
  }

  /** A wide bin that is far denser than a neighbour holds mostly one value, as equal rows give. */
  private static boolean isTie(PosteriorHistogram histogram, int bin) {
    if (histogram.width(bin) == 1) {
      return true;
    }
    double outcomes = outcomes(histogram, bin);
    return outcomes >= MIN_TIE
        && IntStream.of(bin - 1, bin + 1)
            .filter(next -> next >= 0 && next < histogram.size())
            .anyMatch(
                next ->
                    outcomes / histogram.width(bin)
                        > TIE_DENSITY
                            * outcomes(histogram, next)
                            / Math.max(histogram.width(bin), histogram.width(next)));
  }

  private static double outcomes(PosteriorHistogram histogram, int bin) {
    return (double) (histogram.positives(bin) + histogram.negatives(bin));
  }

  /** In a wide bin the order is unknown, so its negatives are spread evenly among its positives. */
  private static double meanPrecision(
      double positivesAbove, double negativesAbove, double positives, double negatives) {
    int samples = (int) Math.min(positives, MAX_SAMPLES);
    double sum = 0;
    for (int i = 0; i < samples; i++) {
      double rank = (i + 0.5) * positives / samples + 0.5;
      double right = positivesAbove + rank;
      sum += right / (right + negativesAbove + negatives * rank / (positives + 1));
    }
    return sum / samples;
  }
}
