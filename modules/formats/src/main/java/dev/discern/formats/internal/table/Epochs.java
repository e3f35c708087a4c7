package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.Times;
import java.time.Instant;
import java.time.ZoneOffset;

/** Recognises a column of seconds, or of fractions of a second, since 1970. */
public final class Epochs {
  /**
   * If a column's greatest value is more than this times its least, they are not epochs in one
   * unit.
   */
  private static final double WIDEST_RATIO = 10;

  private Epochs() {}

  /** A column that is named like a time may hold any recent years; another must be near today. */
  public static boolean fill(ColumnName name, double least, double greatest) {
    if (!(least > 0 && greatest < WIDEST_RATIO * least) || name.isId()) {
      return false;
    }
    int first = year(least);
    int last = year(greatest);
    return name.isTime()
        ? first >= 1990 && last < 2100
        : first >= 2005 && last < 2040 && !name.isCode() && !name.isQuantity();
  }

  private static int year(double epoch) {
    return Instant.ofEpochMilli((long) Times.ofEpoch(epoch)).atOffset(ZoneOffset.UTC).getYear();
  }
}
