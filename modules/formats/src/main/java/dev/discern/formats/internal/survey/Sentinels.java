package dev.discern.formats.internal.survey;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** Finds the numbers that stand for "no reading", such as -9999. */
final class Sentinels {
  /** Rows of nines, and the limits of 16-bit and 32-bit integers. */
  private static final Pattern CUSTOMARY =
      Pattern.compile("-?(99+(\\.9+)?|99+8|32767|32768|65535|2147483647|2147483648|4294967295)");

  /** With fewer values than this, such as the prices 9, 19 and 99, none of them stands apart. */
  private static final int FEWEST_VALUES = 6;

  /** A true -1 is about as common as the value after it; a sentinel is many times as common. */
  private static final int SPIKE = 5;

  private Sentinels() {}

  static List<Double> of(SurveyedColumn column) {
    NumberProfile numbers = column.profile().numbers();
    List<Double> customary =
        Stream.concat(numbers.lowest().keySet().stream(), numbers.highest().keySet().stream())
            .filter(value -> CUSTOMARY.matcher(spell(value)).matches())
            .toList();
    List<Double> found = new ArrayList<>();
    if (!customary.isEmpty()) {
      NumberSample rest = column.numbers(customary);
      if (rest.distinct() > 1) {
        double median = new Median().evaluate(rest.values());
        found.addAll(outlying(numbers.lowest(), customary, median));
        found.addAll(outlying(numbers.highest(), customary, median));
        found.removeIf(value -> value > 0 && rest.distinct() < FEWEST_VALUES);
      }
    }
    if (hasMinusOne(numbers)) {
      found.add(-1.0);
    }
    return found;
  }

  /**
   * The values at one end that lie further beyond the last true value than it lies from the median.
   */
  private static List<Double> outlying(
      NavigableMap<Double, Long> end, List<Double> customary, double median) {
    return end.keySet().stream()
        .filter(value -> !customary.contains(value))
        .findFirst()
        .map(
            last ->
                end.headMap(last).keySet().stream()
                    .filter(
                        value ->
                            (value < 0 && last >= 0)
                                || Math.abs(value - last) > Math.abs(last - median))
                    .toList())
        .orElse(List.of());
  }

  private static boolean hasMinusOne(NumberProfile numbers) {
    NavigableMap<Double, Long> lowest = numbers.lowest();
    Map.Entry<Double, Long> next = lowest.higherEntry(-1.0);
    return lowest.size() >= FEWEST_VALUES
        && lowest.firstKey() == -1
        && next != null
        && next.getKey() >= 0
        && lowest.getOrDefault(-1.0, 0L) >= SPIKE * next.getValue();
  }

  /** The number as a setting holds it. */
  static String spell(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
