package dev.discern.core.internal.candidates;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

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
  public long stamp(TrainingRow row) {
    return byTime ? row.time() : row.rowNumber();
  }

  /** Where the latest row stands on this half-life's clock. */
  public long stamp(LearningClock clock) {
    return byTime ? clock.time() : clock.rowNumber();
  }

  /** Describes in words the span of rows that a half-life covers. Null stands for all rows. */
  public static String span(@Nullable HalfLife halfLife) {
    return halfLife == null ? "all rows" : "half-life " + halfLife;
  }

  @Override
  public String toString() {
    String number =
        BigDecimal.valueOf(byTime ? length / 1000 : length).stripTrailingZeros().toPlainString();
    return number + (byTime ? "s" : " rows");
  }
}
