package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.Times.DateOrder;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * Whether the day or the month comes first in a file's dates.
 *
 * @param order {@code AUTO} if it makes no difference
 * @param guessed whether no date shows it
 */
record DateOrderChoice(DateOrder order, boolean guessed) {
  /**
   * @param times the columns that hold dates as text
   */
  static DateOrderChoice of(List<SurveyedColumn> times) {
    List<SurveyedColumn> open =
        times.stream().filter(column -> column.profile().times().needsOrder()).toList();
    if (open.isEmpty()) {
      return new DateOrderChoice(DateOrder.AUTO, false);
    }
    ToLongFunction<DateOrder> contradictions =
        order -> open.stream().mapToLong(one -> one.profile().times().contradictions(order)).sum();
    DateOrder best =
        Collections.min(
            List.of(DateOrder.MONTH_FIRST, DateOrder.DAY_FIRST),
            Comparator.comparingLong(contradictions)
                .thenComparingDouble(
                    order -> open.stream().mapToDouble(one -> span(one, order)).sum()));
    return new DateOrderChoice(
        best,
        contradictions.applyAsLong(DateOrder.DAY_FIRST)
            == contradictions.applyAsLong(DateOrder.MONTH_FIRST));
  }

  /**
   * The time that the column's dates span. The wrong order spreads a few days over as many months.
   */
  private static double span(SurveyedColumn column, DateOrder order) {
    DoubleSummaryStatistics millis = Arrays.stream(column.times(order)).summaryStatistics();
    return millis.getMax() - millis.getMin();
  }

  String sentence() {
    String reading = order == DateOrder.DAY_FIRST ? "1 February" : "January 2";
    return guessed
        ? "Warning: no date shows whether the day or the month comes first. time.date-order is a guess, which reads 01/02/2024 as %s; change it if that is wrong."
            .formatted(reading)
        : "01/02/2024 is read as %s, since other dates show that order.".formatted(reading);
  }
}
