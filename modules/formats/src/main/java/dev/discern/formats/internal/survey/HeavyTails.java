package dev.discern.formats.internal.survey;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summarizingDouble;

import dev.discern.core.internal.features.Transform;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.moment.Skewness;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** Decides whether a number is better learned as its {@code log1p}. */
final class HeavyTails {
  private static final Transform LOG1P = Transform.parse("log1p");

  /** The skewness of an exponential distribution. A heavy tail is one that is longer still. */
  private static final double HEAVY = 2;

  private static final int FEWEST_VALUES = 30;

  /** A gain in the classes' chi-squared that chance gives about once in twenty columns. */
  private static final double SIGNIFICANT = 4;

  private HeavyTails() {}

  /**
   * Whether log1p removes a heavy tail, and the classes are not plainly further apart without it.
   */
  static boolean needLog(NumberSample sample) {
    double[] plain = sample.values();
    double skewness = new Skewness().evaluate(plain);
    if (sample.distinct() < FEWEST_VALUES || !(skewness > HEAVY) || isSmall(plain)) {
      return false;
    }
    double[] logs = Arrays.stream(plain).map(LOG1P::apply).toArray();
    return Math.abs(new Skewness().evaluate(logs)) < skewness / 2
        && separation(plain, sample.classes()) < separation(logs, sample.classes()) + SIGNIFICANT;
  }

  /** Below 1, log1p is nearly a straight line. Such values are rates or z-scores, not amounts. */
  private static boolean isSmall(double[] values) {
    return new Median().evaluate(Arrays.stream(values).map(Math::abs).filter(x -> x > 0).toArray())
        < 1;
  }

  /** The sum of squares between the classes, in units of the variance. */
  private static double separation(double[] values, int[] classes) {
    Map<Integer, DoubleSummaryStatistics> byClass =
        IntStream.range(0, values.length)
            .boxed()
            .collect(groupingBy(i -> classes[i], summarizingDouble(i -> values[i])));
    double mean = StatUtils.mean(values);
    return byClass.values().stream()
            .mapToDouble(one -> (double) one.getCount() * Math.pow(one.getAverage() - mean, 2))
            .sum()
        / StatUtils.variance(values, mean);
  }
}
