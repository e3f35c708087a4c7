package dev.discern.core.internal.features;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads instants as milliseconds since 1970. A time with no zone is taken as UTC, so its hour and
 * weekday are the ones that are written.
 */
public final class Times {
  /** How a date such as 01/02/2024 is read: the setting {@code time.date-order}. */
  public enum DateOrder {
    /** Only a date that has a single reading is read. */
    AUTO,
    DAY_FIRST,
    MONTH_FIRST
  }

  private static final int LONGEST = 80;
  private static final long DAY_MILLIS = 86_400_000;

  /**
   * A larger epoch is not in seconds: this one is the year 5138 in seconds, and 1973 in
   * milliseconds.
   */
  private static final double MOST_SECONDS = 1e11;

  /** Two-digit years from this one on are in the last century. */
  private static final int CENTURY_PIVOT = 70;

  private static final List<String> MONTHS =
      List.of(
          "january february march april may june july august september october november december"
              .split(" ", -1));

  private static final Pattern WEEKDAY =
      Pattern.compile("^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:^|t|,? +|_)(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
              + "(?: ?(?<half>[ap])\\.?m\\.?)? ?(?:z|utc|gmt)? ?(?<offset>[-+]\\d\\d(?::?\\d\\d){0,2})?(?:\\[[^\\]]*])?$");
  private static final Pattern BASIC_ISO =
      Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)t(\\d\\d)(\\d\\d)(\\d\\d)(.*)");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})([-/.])(\\d{1,2})\\2(\\d{1,2})z?");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d{1,2})([-/.])(\\d{1,2})\\2(\\d{4}|\\d\\d)");
  private static final Pattern DAY_THEN_NAME =
      Pattern.compile(
          "(?<day>\\d{1,2})\\.?[- /]?(?<month>[a-z]{3,9})\\.?,?[- /]?(?<year>\\d{4}|\\d\\d)");
  private static final Pattern NAME_THEN_DAY =
      Pattern.compile(
          "(?<month>[a-z]{3,9})\\.?[- ](?<day>\\d{1,2})(?:st|nd|rd|th)?,?[- ](?<year>\\d{4}|\\d\\d)");

  /**
   * PostgreSQL's infinite times, and what Debezium makes of them: two counts, or a year with a
   * sign.
   */
  private static final Pattern INFINITE =
      Pattern.compile(
          "(?i)[-+]?infinity|9223372036825200000|-9223372036832400000|[-+]\\d{5,9}-\\d\\d-\\d\\d.*");

  private Times() {}

  /**
   * Whether the text stands for no value, or for an infinite time, which has no hour or weekday.
   */
  public static boolean lacksTime(String text) {
    return ValueText.lacksNumber(text) || INFINITE.matcher(text).matches();
  }

  /**
   * The instant of seconds, milliseconds, microseconds or nanoseconds since 1970, by their size.
   */
  public static double ofEpoch(double number) {
    double size = Math.abs(number);
    if (size < MOST_SECONDS) {
      return Math.rint(number * 1e3);
    }
    return Math.rint(
        size < MOST_SECONDS * 1e3
            ? number
            : size < MOST_SECONDS * 1e6 ? number / 1e3 : number / 1e6);
  }

  /** The instant that the text names, as a date, a time of day or an epoch; else NaN. */
  public static double parse(String text, DateOrder order) {
    Double number = Labels.isBoolean(text) ? null : ValueText.number(text);
    if (number != null) {
      return Math.abs(number) < MOST_SECONDS * 1e9 ? ofEpoch(number) : Double.NaN;
    }
    if (text.isEmpty() || text.length() > LONGEST) {
      return Double.NaN;
    }
    String plain = text.toLowerCase(Locale.ROOT).replace('\u202f', ' ').replace('\u00a0', ' ');
    Matcher basic = BASIC_ISO.matcher(plain);
    plain =
        basic.matches()
            ? basic.replaceFirst("$1-$2-$3t$4:$5:$6$7")
            : WEEKDAY.matcher(plain).replaceFirst("");
    try {
      Matcher clock = CLOCK.matcher(plain);
      if (!clock.find()) {
        return day(plain, order) * DAY_MILLIS;
      }
      // A time with no date stays on one day, so that its zone gives it no weekday.
      return clock.start() == 0
          ? (double) Math.floorMod(millisOfDay(clock), DAY_MILLIS)
          : day(plain.substring(0, clock.start()), order) * DAY_MILLIS
              + (double) millisOfDay(clock);
    } catch (DateTimeException noSuchDate) {
      return Double.NaN;
    }
  }

  /** As {@link #parse}, but a failure is a {@link Rejection} that names the field. */
  public static double require(String field, String text, DateOrder order) {
    double millis = parse(text, order);
    if (!Double.isNaN(millis)) {
      return millis;
    }
    String start = "'" + field + "' is " + Rejection.quote(text);
    throw new Rejection(
        Rejection.BAD_TIME,
        order == DateOrder.AUTO && isAmbiguous(text)
            ? start + ", which has two readings; set time.date-order to day-first or month-first"
            : start + ", not a time such as 2024-01-31T13:45:00Z or seconds since 1970");
  }

  /** Whether the text is a date whose day and month could be either way round. */
  public static boolean isAmbiguous(String text) {
    return reads(text, DateOrder.AUTO) < reads(text, DateOrder.DAY_FIRST);
  }

  /** The order that the dates show most often; {@code AUTO} if none of them shows one. */
  public static DateOrder orderOf(Stream<String> texts) {
    int dayFirstLead =
        texts
            .mapToInt(text -> reads(text, DateOrder.DAY_FIRST) - reads(text, DateOrder.MONTH_FIRST))
            .sum();
    return dayFirstLead == 0
        ? DateOrder.AUTO
        : dayFirstLead > 0 ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST;
  }

  private static int reads(String text, DateOrder order) {
    return Double.isNaN(parse(text, order)) ? 0 : 1;
  }

  /** The instant in ISO 8601. */
  public static String format(double millis) {
    return Instant.ofEpochMilli((long) millis).toString();
  }

  private static long millisOfDay(Matcher clock) {
    int hour = Integer.parseInt(clock.group("hour"));
    String half = clock.group("half");
    if (half != null && hour <= 12) {
      hour = hour % 12 + (half.equals("p") ? 12 : 0);
    }
    String second = Objects.requireNonNullElse(clock.group("second"), "0");
    String fraction = Objects.requireNonNullElse(clock.group("fraction"), "") + "000";
    String offset = clock.group("offset");
    int minute = Integer.parseInt(clock.group("minute"));
    boolean endOfDay = hour == 24 && minute == 0 && second.matches("0+");
    long seconds =
        (endOfDay
                ? DAY_MILLIS / 1000
                : LocalTime.of(hour, minute, Integer.parseInt(second)).toSecondOfDay())
            - (offset == null ? 0L : ZoneOffset.of(offset).getTotalSeconds());
    return 1000 * seconds + Integer.parseInt(fraction.substring(0, 3));
  }

  /** Days since 1970, or NaN. */
  private static double day(String text, DateOrder order) {
    Matcher date = YEAR_FIRST.matcher(text);
    if (date.matches()) {
      return day(date.group(1), Integer.parseInt(date.group(3)), Integer.parseInt(date.group(4)));
    }
    if (date.usePattern(YEAR_LAST).matches()) {
      int first = Integer.parseInt(date.group(1));
      int second = Integer.parseInt(date.group(3));
      // Every country that writes dates with points puts the day first.
      if (date.group(2).equals(".")
          || order == DateOrder.DAY_FIRST
          || (order == DateOrder.AUTO && first > 12)) {
        return day(date.group(4), second, first);
      }
      return order == DateOrder.MONTH_FIRST || second > 12 || first == second
          ? day(date.group(4), first, second)
          : Double.NaN;
    }
    if (date.usePattern(DAY_THEN_NAME).matches() || date.usePattern(NAME_THEN_DAY).matches()) {
      String name = date.group("month");
      int month =
          IntStream.range(0, 12).filter(m -> MONTHS.get(m).startsWith(name)).findFirst().orElse(-1);
      return day(date.group("year"), month + 1, Integer.parseInt(date.group("day")));
    }
    return Double.NaN;
  }

  private static double day(String yearText, int month, int day) {
    int year = Integer.parseInt(yearText);
    if (yearText.length() == 2) {
      year += year < CENTURY_PIVOT ? 2000 : 1900;
    }
    return (double) LocalDate.of(year, month, day).toEpochDay();
  }
}
