package dev.discern.formats.internal.survey;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.discern.formats.internal.table.ColumnName;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** Tells numbers that name something, such as a customer or a postcode, from measurements. */
final class Codes {
  private static final Pattern LEADING_ZERO = Pattern.compile("0\\d{2,}");

  /** Such as V60 and E909. */
  private static final Pattern LETTERED = Pattern.compile("[A-Z]{1,3}-?\\d[\\dA-Z.]*");

  /** A device has fewer error codes than this among its readings. */
  private static final int MANY_LETTERED = 5;

  /** The counts of a measurement's adjacent values differ by a chi-squared of about 1. */
  private static final double UNEVEN = 4;

  /** Measurements of this size do not meet by chance, even in a full sample. */
  private static final double HUGE = 1e11;

  private static final int FEWEST_RECURRING = 3;

  /** Few measurements have this many digits and never one more or less. */
  private static final int LONG_DIGITS = 9;

  /**
   * A measurement with this many expected repeats has at least one in all but 1 of 160,000 files.
   */
  private static final int EXPECTED_REPEATS = 12;

  /** Fewer values than this show no pattern. */
  private static final int FEWEST_VALUES = 20;

  /** Standard errors by which rows of one value must agree more than those of adjacent values. */
  private static final double SIGNIFICANT = 4;

  private Codes() {}

  static boolean fill(SurveyedColumn column, NumberSample sample) {
    ColumnName name = column.hints();
    boolean flag = Set.of(0.0, 1.0).containsAll(sample.byValue().keySet());
    if (flag || !column.profile().numbers().isWhole()) {
      return false;
    }
    if (!name.isSortKey() && hugeValuesRecur(sample)) {
      return true;
    }
    if (name.isCode() || name.isQuantity()) {
      return name.isCode();
    }
    return column.cells().stream().anyMatch(LEADING_ZERO.asMatchPredicate())
        || (sample.distinct() >= FEWEST_VALUES
            && (sharedDigits(sample) >= LONG_DIGITS
                || avoidsRepeats(sample)
                || isScattered(sample)
                || orderMeansNothing(sample)));
  }

  /**
   * Whether the words among a column's numbers show that all are codes, as V60 does beside 250.83.
   */
  static boolean haveLetters(SurveyedColumn column) {
    long lettered = column.levels().keySet().stream().filter(LETTERED.asMatchPredicate()).count();
    if (lettered == 0 || column.hints().isQuantity() || !column.repeats()) {
      return false;
    }
    return lettered >= MANY_LETTERED
        || column.hints().isCode()
        || (lettered > 1 && areUneven(column.numbers(List.of())));
  }

  /** Whether a value is often far commoner than the next one. */
  private static boolean areUneven(NumberSample sample) {
    int[] counts = sample.byValue().values().stream().mapToInt(ClassCounts::rows).toArray();
    return counts.length >= FEWEST_VALUES
        && IntStream.range(1, counts.length)
                .mapToDouble(
                    i -> Math.pow(counts[i] - counts[i - 1], 2) / (counts[i] + counts[i - 1]))
                .average()
                .orElseThrow()
            > UNEVEN;
  }

  /** Whether long numbers that are not rounded come again, to their last digit. */
  private static boolean hugeValuesRecur(NumberSample sample) {
    long[] recurring =
        sample.byValue().tailMap(HUGE).entrySet().stream()
            .filter(value -> value.getValue().rows() > 1)
            .mapToLong(value -> value.getKey().longValue())
            .toArray();
    return Arrays.stream(recurring).filter(value -> value % 100 != 0).count()
        >= Math.max(FEWEST_RECURRING, recurring.length / 2);
  }

  /** How many digits every value has; 0 if they differ. */
  private static int sharedDigits(NumberSample sample) {
    double least = sample.byValue().firstKey();
    int digits = Sentinels.spell(least).length();
    return least > 0 && sample.byValue().lastKey() < Math.pow(10, digits) ? digits : 0;
  }

  private static double range(NumberSample sample) {
    return sample.byValue().lastKey() - sample.byValue().firstKey() + 1;
  }

  /**
   * Whether the values lie so close together that measurements would repeat, yet do not, as with
   * serial numbers.
   */
  private static boolean avoidsRepeats(NumberSample sample) {
    double pairs = 0.5 * sample.size() * (sample.size() - 1);
    return sample.distinct() == sample.size() && pairs / range(sample) >= EXPECTED_REPEATS;
  }

  /**
   * Postcodes come again and again and leave the numbers between them unused. So do rounded
   * measurements and list prices, but those keep to one step or one last digit.
   */
  private static boolean isScattered(NumberSample sample) {
    long[] values = sample.byValue().keySet().stream().mapToLong(Double::longValue).toArray();
    return sharedDigits(sample) >= 4
        && sample.size() >= 4 * values.length
        && range(sample) > 10.0 * values.length
        && !isAlike(Arrays.stream(values).map(value -> value % 10))
        && !isAlike(IntStream.range(1, values.length).mapToLong(i -> values[i] - values[i - 1]));
  }

  private static boolean isAlike(LongStream numbers) {
    Collection<Long> counts = numbers.boxed().collect(groupingBy(n -> n, counting())).values();
    return Collections.max(counts) > 0.4 * counts.stream().mapToLong(n -> n).sum();
  }

  /** Whether a value tells of the class, while the values next to it tell almost nothing of it. */
  private static boolean orderMeansNothing(NumberSample sample) {
    List<ClassCounts> groups =
        sample.byValue().values().stream().filter(group -> group.rows() > 1).toList();
    if (groups.size() < FEWEST_VALUES || sample.size() < 3 * sample.distinct()) {
      return false;
    }
    SummaryStatistics overAdjacent = new SummaryStatistics();
    SummaryStatistics overDistant = new SummaryStatistics();
    for (int i = 1; i < groups.size(); i++) {
      ClassCounts group = groups.get(i);
      ClassCounts before = groups.get(i - 1);
      double own = (group.agreement() + before.agreement()) / 2;
      overAdjacent.addValue(own - group.agreement(before));
      overDistant.addValue(
          own - group.agreement(groups.get((i + groups.size() / 2) % groups.size())));
    }
    double error = overAdjacent.getStandardDeviation() / Math.sqrt((double) overAdjacent.getN());
    return overAdjacent.getMean() > SIGNIFICANT * error
        && overAdjacent.getMean() > 0.75 * overDistant.getMean();
  }
}
