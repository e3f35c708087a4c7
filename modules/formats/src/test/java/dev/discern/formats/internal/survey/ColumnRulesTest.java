package dev.discern.formats.internal.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.discern.formats.internal.survey.Surveyed.Cells;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each kind of column, with the settings that it should get. No row may be lost under them. */
class ColumnRulesTest {
  private static final long START = Instant.parse("2024-03-01T00:00:00Z").getEpochSecond();

  private static String time(String pattern, long seconds) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH)
        .format(Instant.ofEpochSecond(START + seconds).atOffset(ZoneOffset.UTC));
  }

  /** One of so many numbers that lie scattered over the given range. */
  private static int scattered(Random random, int count, int from, int to) {
    return new SplittableRandom(random.nextInt(count)).nextInt(from, to);
  }

  private static Arguments used(String name, Cells cells, String... settings) {
    return arguments(
        name,
        cells,
        Stream.concat(
                Stream.of("features=x," + name),
                Arrays.stream(settings).map(one -> one.replace("*", name)))
            .toList());
  }

  private static Arguments category(String name, Cells cells) {
    return used(name, cells, "feature.*.type=category");
  }

  static Stream<Arguments> features() {
    String time = "feature.*.type=time";
    return Stream.of(
        category("colour", (i, r) -> i % 50 == 0 ? "" : "c" + r.nextInt(4)),
        category("plane", (i, r) -> "N" + r.nextInt(900) + "UA"),
        category("title", (i, r) -> "the long name of product " + r.nextInt(60)),
        category("flag", (i, r) -> i % 7 == 0 ? "Y" : ""),
        category("children", (i, r) -> i % 10 == 0 ? "3+" : r.nextInt(3)),
        category("app_version", (i, r) -> "1." + (1 + r.nextInt(3)) + "." + (10 + r.nextInt(5))),
        category("customerId", (i, r) -> 1 + r.nextInt(400)),
        category("agent", (i, r) -> i % 5 == 0 ? "NULL" : r.nextInt(90) + ".0"),
        category("StoreNumber", (i, r) -> r.nextInt(12)),
        category("padded", (i, r) -> "%05d".formatted(r.nextInt(200))),
        category("postleitzahl", (i, r) -> scattered(r, 80, 10_000, 100_000)),
        category("unordered", (i, r) -> codeOfClass(i, r)),
        category(
            "finding",
            (i, r) -> i % 70 == 0 ? "V" + (50 + r.nextInt(9)) : 100 + r.nextInt(60) + ".2"),
        category(
            "procedure",
            (i, r) ->
                i % 200 == 0
                    ? "E90" + i % 3
                    : 100 + r.nextInt(30) * (1 + r.nextInt(2)) * (i % 2 + 1)),
        category(
            "buyer", (i, r) -> new SplittableRandom(r.nextInt(900)).nextLong(10_000_000_000_000L)),
        category("sex", (i, r) -> i < 1490 ? "f" : "m"),
        used("gift", (i, r) -> i % 9 == 0 ? "" : r.nextBoolean() ? "t" : "f"),
        used("budget", (i, r) -> 1_000_000_000L * (10 + r.nextInt(900))),
        used(
            "oven",
            (i, r) -> i % 200 == 0 ? "E0" + i % 3 : Math.round(200 + 9 * r.nextGaussian()),
            "feature.*.missing=E00,E01,E02"),
        used("Soil_Type7", (i, r) -> r.nextInt(2)),
        used("rainfall", (i, r) -> Math.exp(r.nextGaussian() - 2)),
        used("customers", (i, r) -> r.nextInt(400)),
        used("months_as_customer", (i, r) -> r.nextInt(400)),
        used("education-num", (i, r) -> 1 + r.nextInt(16)),
        used("week_number", (i, r) -> 1 + r.nextInt(52)),
        used("pressure", (i, r) -> Math.round(101_300 + 40 * r.nextGaussian())),
        used("ordered", (i, r) -> Math.round(500 + 20 * r.nextGaussian() + (i % 3 == 0 ? 25 : 0))),
        used("tariff", (i, r) -> 100 * scattered(r, 40, 100, 999) + 99),
        used("age", (i, r) -> 18 + i / 30),
        used("minute", (i, r) -> i % 59),
        used("percent", (i, r) -> r.nextInt(100)),
        used("celsius", (i, r) -> r.nextInt(30) - 1),
        used("revenue", (i, r) -> 1_200_000_000 + r.nextInt(500_000_000)),
        used("coupon", (i, r) -> i % 40 == 1 ? r.nextInt(30) : ""),
        used(
            "reading",
            (i, r) -> i == 1400 ? "ERR" : i % 9 == 0 ? "\"n, a\"" : r.nextDouble(),
            "feature.*.missing=ERR,n\\, a"),
        used(
            "mostly_unknown",
            (i, r) -> i % 5 > 0 ? "unknown" : r.nextDouble(),
            "feature.*.missing=unknown"),
        used(
            "ratio",
            (i, r) -> i == 9 ? "inf" : i == 10 ? "3.4e38" : r.nextDouble(),
            "feature.*.missing=3.4e38,inf"),
        used(
            "depth", (i, r) -> i == 1234 ? "-9999.0" : r.nextGaussian(), "feature.*.missing=-9999"),
        used("wait", (i, r) -> i % 4 > 0 ? 999 : r.nextInt(28), "feature.*.missing=999"),
        used("since", (i, r) -> i % 4 > 0 ? -1 : r.nextInt(300), "feature.*.missing=-1"),
        used(
            "spend",
            (i, r) -> i % 11 == 0 ? 0 : Math.exp(4 + 1.5 * r.nextGaussian()),
            "feature.*.transform=log1p"),
        // Only the tail tells the classes apart, and a logarithm would flatten it.
        used(
            "claim_size",
            (i, r) -> Math.exp(3 + r.nextGaussian()) + (i % 3 == 0 && i % 4 == 0 ? 900 : 0)),
        used("seen", (i, r) -> time("yyyy-MM-dd'T'HH:mm:ss'Z'", 600L * i), time, "time.field=*"),
        used("t", (i, r) -> 1000 * (START + 600L * i), time, "time.field=*"),
        used(
            "order_date", (i, r) -> time("d MMM yyyy", r.nextInt(9_000_000)), time, "time.field=*"),
        used("signup_date", (i, r) -> time("yyyy-MM-dd", r.nextInt(9_000_000)), time),
        used("birth_date", (i, r) -> time("yyyy-MM-dd", 90_000L * i), time),
        used("time", (i, r) -> time("HH:mm", 50L * i), time),
        used(
            "date",
            (i, r) -> i == 1300 ? "0000-00-00" : time("yyyy-MM-dd", 6000L * i),
            time,
            "feature.*.missing=0000-00-00"),
        used("closed_at", (i, r) -> i % 2 == 0 ? 0 : START + 600L * i, time, "feature.*.missing=0"),
        // Only rows after the first thousand show the order.
        used(
            "uk",
            (i, r) -> time("dd/MM/yyyy HH:mm", 800L * i),
            time,
            "time.field=*",
            "time.date-order=day-first"),
        used(
            "us",
            (i, r) -> time("M/d/yy h:mm a", 800L * i),
            time,
            "time.field=*",
            "time.date-order=month-first"));
  }

  /** Each code leans to one class, and the next code to either. */
  private static int codeOfClass(int row, Random random) {
    int code = random.nextInt(60);
    boolean fits = new SplittableRandom(code).nextBoolean() == (row % 3 == 0);
    return fits || random.nextInt(4) == 0 ? code : codeOfClass(row, random);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void features(String name, Cells cells, List<String> expected) {
    Surveyed found = Surveyed.column(name, cells);
    assertThat(found.choices()).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(found.usableRows()).isEqualTo(Surveyed.ROWS);
    assertThat(found.note()).doesNotContain("Warning");
  }

  private static Arguments unused(String name, Cells cells, Finding why) {
    return arguments(name, cells, why);
  }

  static Stream<Arguments> leftOut() {
    return Stream.of(
        unused("email", (i, r) -> "u" + r.nextInt(20_000) + "@example.org", Finding.ROW_NAMES),
        unused("PolicyNumber", (i, r) -> r.nextInt(900_000), Finding.ROW_NAMES),
        unused(
            "kunde",
            (i, r) -> new SplittableRandom(r.nextInt(9000)).nextLong(10_000_000_000_000L),
            Finding.ROW_NAMES),
        unused(
            "num_client",
            (i, r) -> 7_000_000_000_000L + 7919L * r.nextInt(9000),
            Finding.ROW_NAMES),
        unused("shuffled", (i, r) -> 5000 + i * 769 % 2003, Finding.ROW_NAMES),
        unused("pan", (i, r) -> 4_000_000_000_000_000L + r.nextLong(1L << 48), Finding.ROW_NAMES),
        unused(
            "comment",
            (i, r) -> i % 2 == 0 ? "none given" : "it came on day " + i,
            Finding.FREE_TEXT),
        unused("odometer", (i, r) -> 7.5 * i + r.nextDouble(), Finding.TREND),
        unused("remaining", (i, r) -> 9000 - i + 20 * r.nextDouble(), Finding.TREND),
        unused("year", (i, r) -> 2020 + i / 400, Finding.TREND),
        unused(
            "booked", (i, r) -> time("yyyyMMdd", r.nextInt(9_000_000)), Finding.UNREADABLE_DATES),
        unused("ship_date", (i, r) -> 45_000 + r.nextInt(300), Finding.UNREADABLE_DATES),
        unused(
            "mixed",
            (i, r) -> time(i % 2 == 0 ? "dd/MM/yyyy" : "MM/dd/yyyy", 9000L * i),
            Finding.UNREADABLE_DATES),
        unused("source", (i, r) -> "web", Finding.CONSTANT),
        unused("one", (i, r) -> 1, Finding.CONSTANT),
        unused("unused", (i, r) -> "NA", Finding.EMPTY));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void leftOut(String name, Cells cells, Finding why) {
    Surveyed found = Surveyed.column(name, cells);
    assertThat(found.settings()).containsEntry("features", "x");
    assertThat(found.note()).contains(why.about("'" + name + "'"));
    assertThat(found.usableRows()).isEqualTo(Surveyed.ROWS);
  }

  static Stream<Arguments> leaks() {
    return Stream.of(
        unused("status", (i, r) -> i % 3 == 0 ? "refunded" : "open" + r.nextInt(3), Finding.LEAK),
        unused("refund", (i, r) -> i % 3 == 0 && i != 30 ? 5 + r.nextDouble() : 0, Finding.LEAK),
        unused("shipped", (i, r) -> i % 3 == 0 ? "" : r.nextDouble(), Finding.LEAK_BY_GAPS),
        unused(
            "dispute",
            (i, r) -> i % 3 == 0 && i % 4 > 0 ? "d" + r.nextInt(5) : "",
            Finding.LEAK_BY_GAPS));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void leaks(String name, Cells cells, Finding why) {
    Surveyed found = Surveyed.column(name, cells);
    assertThat(found.settings()).containsEntry("features", "x," + name);
    assertThat(found.note()).contains(why.about("'" + name + "'"));
  }

  @Test
  void aGuessedOrderOfDayAndMonthIsCalledAGuess() {
    Surveyed found = Surveyed.column("date", (i, r) -> time("dd/MM/yyyy", 600L * i));
    assertThat(found.settings()).containsEntry("time.date-order", "day-first");
    assertThat(found.note()).contains("is a guess");
    assertThat(found.usableRows()).isEqualTo(Surveyed.ROWS);
  }
}
