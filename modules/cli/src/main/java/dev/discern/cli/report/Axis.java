package dev.discern.cli.report;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** A named range of values, with round ticks. */
record Axis(String name, double low, double high) {
  /** Covers the values, with a margin; a single value gets some room around it. */
  static Axis covering(String name, DoubleStream values, double margin) {
    DoubleSummaryStatistics range = values.summaryStatistics();
    double span = range.getMax() - range.getMin();
    double size = Math.abs(range.getMax());
    double room = span > Math.max(1e-13 * size, 1e-300) ? margin * span : Math.max(1, 0.01 * size);
    return new Axis(name, range.getMin() - room, range.getMax() + room);
  }

  double span() {
    return high - low;
  }

  /** 0 at the low end and 1 at the high one. */
  double share(double value) {
    return (value - low) / span();
  }

  double at(double share) {
    return low + share * span();
  }

  /** At most about this many multiples of 1, 2 or 5 times a power of ten. */
  List<BigDecimal> ticks(int most) {
    double rough = span() / most;
    int exponent = (int) Math.floor(Math.log10(rough));
    double leading = rough / Math.pow(10, exponent);
    BigDecimal step =
        BigDecimal.valueOf(leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10)
            .scaleByPowerOfTen(exponent);
    BigDecimal first = BigDecimal.valueOf(low).divide(step, 0, RoundingMode.CEILING).multiply(step);
    return Stream.iterate(first, tick -> tick.doubleValue() <= high, step::add).toList();
  }

  /** The shorter of the plain and the scientific spelling, unless the plain one is short. */
  static String label(BigDecimal tick) {
    BigDecimal value = tick.stripTrailingZeros();
    String plain = value.toPlainString();
    String scientific =
        String.format(Locale.ROOT, "%." + (value.precision() - 1) + "e", value)
            .replaceAll("e\\+?(-?)0?", "e$1");
    return plain.length() <= Math.max(6, scientific.length()) ? plain : scientific;
  }
}
