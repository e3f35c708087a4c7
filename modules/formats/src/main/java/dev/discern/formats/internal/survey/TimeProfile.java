package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.features.Times.DateOrder;

/** What is known of all the dates and times that a column spells as text. */
final class TimeProfile {
  /**
   * Reading a time is slow, so a column is given up when this many more cells fail than succeed.
   */
  private static final int PATIENCE = 200;

  private final StrayWords strays = new StrayWords();
  private long count;
  private long onlyDayFirst;
  private long onlyMonthFirst;
  private boolean needsOrder;

  void add(String cell) {
    if (!strays.isComplete() && strays.cells() > count + PATIENCE) {
      return;
    }
    boolean hasDigit = cell.chars().anyMatch(Character::isDigit);
    double dayFirst = hasDigit ? Times.parse(cell, DateOrder.DAY_FIRST) : Double.NaN;
    double monthFirst = hasDigit ? Times.parse(cell, DateOrder.MONTH_FIRST) : Double.NaN;
    if (Double.isNaN(dayFirst) && Double.isNaN(monthFirst)) {
      strays.add(cell);
      return;
    }
    count++;
    onlyDayFirst += Double.isNaN(monthFirst) ? 1 : 0;
    onlyMonthFirst += Double.isNaN(dayFirst) ? 1 : 0;
    needsOrder |= dayFirst != monthFirst;
  }

  /** How many cells can be read in at least one order of day and month. */
  long count() {
    return count;
  }

  StrayWords strays() {
    return strays;
  }

  /** Whether the order of day and month makes a difference to any cell. */
  boolean needsOrder() {
    return needsOrder;
  }

  /** How many cells can be read only in the other order. */
  long contradictions(DateOrder order) {
    return switch (order) {
      case DAY_FIRST -> onlyMonthFirst;
      case MONTH_FIRST -> onlyDayFirst;
      case AUTO -> 0;
    };
  }
}
