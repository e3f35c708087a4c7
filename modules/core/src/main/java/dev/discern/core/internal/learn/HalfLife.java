package dev.discern.core.internal.learn;

/**
 * How quickly rows lose weight.
 *
 * @param length in rows or, by time, in milliseconds of event time
 */
public record HalfLife(double length, boolean byTime) {
  public static HalfLife rows(double rows) {
    return new HalfLife(rows, false);
  }

  /** Where a row stands on this half-life's clock. */
  long stamp(long tick, long time) {
    return byTime ? time : tick;
  }

  @Override
  public String toString() {
    String number =
        java.math.BigDecimal.valueOf(byTime ? length / 1000 : length)
            .stripTrailingZeros()
            .toPlainString();
    return number + (byTime ? "s" : " rows");
  }
}
