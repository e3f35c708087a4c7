package dev.discern.core.internal.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.internal.columns.TimeColumns;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2024-01-31T13:45:00Z|2024-01-31T13:45:00Z",
        "2024-01-31T15:45:00.250+02:00[Europe/Kyiv]|2024-01-31T13:45:00.250Z",
        "2024-01-31 13:45:00.123456 UTC|2024-01-31T13:45:00.123Z",
        "2024-01-31 08:45:00-05|2024-01-31T13:45:00Z",
        "20240131T134500Z|2024-01-31T13:45:00Z",
        "2024/1/31 13:45|2024-01-31T13:45:00Z",
        "2024-01-31|2024-01-31T00:00:00Z",
        "1/31/2024 1:45 PM|2024-01-31T13:45:00Z",
        "1/31/24 12:05:00 am|2024-01-31T00:05:00Z",
        "31/01/2024|2024-01-31T00:00:00Z",
        "01.02.2024 13:45|2024-02-01T13:45:00Z",
        "31-Jan-24|2024-01-31T00:00:00Z",
        "31JAN2024|2024-01-31T00:00:00Z",
        "Jan 31, 2024, 1:45 PM|2024-01-31T13:45:00Z",
        "Wednesday, January 31, 2024|2024-01-31T00:00:00Z",
        "Wed, 31 Jan 2024 13:45:00 GMT|2024-01-31T13:45:00Z",
        "2024-01-31Z|2024-01-31T00:00:00Z",
        "1900-01-01 05:53:28+05:53:28|1900-01-01T00:00:00Z",
        "2024-01-31 24:00:00|2024-02-01T00:00:00Z",
        "24:00:00|1970-01-01T00:00:00Z",
        "01:00:00+02|1970-01-01T23:00:00Z",
        "13:45:00.5Z|1970-01-01T13:45:00.500Z",
        "13:45|1970-01-01T13:45:00Z",
        "1706708700|2024-01-31T13:45:00Z",
        "1706708700.5|2024-01-31T13:45:00.500Z",
        "1706708700000|2024-01-31T13:45:00Z",
        "1706708700000000|2024-01-31T13:45:00Z",
        "1706708700000000000|2024-01-31T13:45:00Z",
      })
  void readsTheUsualSpellings(String text, String instant) {
    assertThat(Times.format(Times.require("at", text, Times.DateOrder.AUTO))).isEqualTo(instant);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "soon",
        "true",
        "2024-02-30",
        "2024-01-31T25:00",
        "24:00:01",
        "31 Foo 2024",
        "1e300",
        "NaN",
        "13/13/2024"
      })
  void refusesWhatIsNoTime(String text) {
    assertThatThrownBy(() -> Times.require("at", text, Times.DateOrder.AUTO))
        .hasMessageContainingAll("'at'", text, "not a time");
  }

  @Test
  void aDateWithTwoReadingsNeedsAnOrder() {
    assertThatThrownBy(() -> Times.require("at", "01/02/2024", Times.DateOrder.AUTO))
        .hasMessageContaining("time.date-order");
    Times.DateOrder order = Times.orderOf(Stream.of("01/02/2024", "13/02/2024"));
    assertThat(Times.format(Times.parse("01/02/2024", order))).startsWith("2024-02-01");
    assertThat(Times.format(Times.parse("01/02/2024", Times.DateOrder.MONTH_FIRST)))
        .startsWith("2024-01-02");
  }

  @Test
  void aTimeIsItsHourAndWeekdayAndNoTrend() {
    double[] saturdayNoon = new double[TimeColumns.NAMES.size()];
    double[] yearsBefore = new double[saturdayNoon.length];
    TimeColumns.of(Times.parse("2024-02-03T12:00Z", Times.DateOrder.AUTO), saturdayNoon);
    TimeColumns.of(Times.parse("1969-07-19T12:00Z", Times.DateOrder.AUTO), yearsBefore);
    assertThat(saturdayNoon)
        .containsExactly(0, -1, 0, 1, 0, 0, 0, 0, 1, 0)
        .containsExactly(yearsBefore);
  }
}
