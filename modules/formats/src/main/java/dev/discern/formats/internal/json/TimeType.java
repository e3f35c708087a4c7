package dev.discern.formats.internal.json;

import static java.time.format.DateTimeFormatter.ISO_LOCAL_TIME;
import static java.util.Map.entry;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Year;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The logical types of time that Avro, Kafka Connect and Debezium lay over a number or a struct.
 * Those over text, such as {@code ZonedTimestamp}, are ISO 8601 already and need no entry.
 */
public enum TimeType {
  YEAR(ChronoUnit.YEARS),
  DATE(ChronoUnit.DAYS),
  TIME_MILLIS(ChronoUnit.MILLIS),
  TIME_MICROS(ChronoUnit.MICROS),
  TIME_NANOS(ChronoUnit.NANOS),
  DURATION_MICROS(ChronoUnit.MICROS),
  DURATION_NANOS(ChronoUnit.NANOS),
  TIMESTAMP_MILLIS(ChronoUnit.MILLIS),
  TIMESTAMP_MICROS(ChronoUnit.MICROS),
  TIMESTAMP_NANOS(ChronoUnit.NANOS),
  /** A struct of the year, the month and so on, from {@code time.precision.mode=structured}. */
  STRUCTURED(ChronoUnit.FOREVER);

  private static final String CONNECT = "org.apache.kafka.connect.data.";
  private static final String DEBEZIUM = "io.debezium.time.";

  private static final Map<String, TimeType> BY_NAME =
      Map.ofEntries(
          entry("date", DATE),
          entry("time-millis", TIME_MILLIS),
          entry("time-micros", TIME_MICROS),
          entry("timestamp-millis", TIMESTAMP_MILLIS),
          entry("timestamp-micros", TIMESTAMP_MICROS),
          entry("timestamp-nanos", TIMESTAMP_NANOS),
          entry("local-timestamp-millis", TIMESTAMP_MILLIS),
          entry("local-timestamp-micros", TIMESTAMP_MICROS),
          entry("local-timestamp-nanos", TIMESTAMP_NANOS),
          entry(CONNECT + "Date", DATE),
          entry(CONNECT + "Time", TIME_MILLIS),
          entry(CONNECT + "Timestamp", TIMESTAMP_MILLIS),
          entry(DEBEZIUM + "Year", YEAR),
          entry(DEBEZIUM + "Date", DATE),
          entry(DEBEZIUM + "Time", TIME_MILLIS),
          entry(DEBEZIUM + "MicroTime", TIME_MICROS),
          entry(DEBEZIUM + "NanoTime", TIME_NANOS),
          entry(DEBEZIUM + "MicroDuration", DURATION_MICROS),
          entry(DEBEZIUM + "NanoDuration", DURATION_NANOS),
          entry(DEBEZIUM + "Timestamp", TIMESTAMP_MILLIS),
          entry(DEBEZIUM + "MicroTimestamp", TIMESTAMP_MICROS),
          entry(DEBEZIUM + "NanoTimestamp", TIMESTAMP_NANOS),
          entry(DEBEZIUM + "StructuredDate", STRUCTURED),
          entry(DEBEZIUM + "StructuredTime", STRUCTURED),
          entry(DEBEZIUM + "StructuredZonedTime", STRUCTURED),
          entry(DEBEZIUM + "StructuredTimestamp", STRUCTURED),
          entry(DEBEZIUM + "StructuredZonedTimestamp", STRUCTURED));

  /** Debezium writes PostgreSQL's infinite timestamps as counts this large, whatever the unit. */
  private static final long INFINITE_COUNT = 9_223_372_036_825_200_000L;

  /** Producers other than Connect may quote a large count, or give it a decimal point. */
  private static final Pattern COUNT = Pattern.compile("-?\\d{1,19}(\\.0)?");

  private final ChronoUnit unit;

  TimeType(ChronoUnit unit) {
    this.unit = unit;
  }

  /** The type that an Avro logical type or a Connect schema is named for; null if it is no time. */
  public static @Nullable TimeType named(@Nullable String name) {
    return name == null ? null : BY_NAME.get(name);
  }

  static boolean isCount(String text) {
    return COUNT.matcher(text).matches();
  }

  /** Whether the type is better taken as a number, unless the settings call it a time. */
  boolean isQuantity() {
    return this == YEAR || this == DURATION_MICROS || this == DURATION_NANOS;
  }

  /** The value in ISO 8601, or {@code infinity}; null if it is not what this type holds. */
  @Nullable String text(JsonNode value) {
    if (this == STRUCTURED ? !value.isObject() : value.isContainerNode()) {
      return null;
    }
    long count = value.asLong();
    if (count >= INFINITE_COUNT || count <= -INFINITE_COUNT) {
      return "infinity";
    }
    return switch (this) {
      case YEAR ->
          Math.abs(count) > Year.MAX_VALUE ? null : LocalDate.of((int) count, 1, 1).toString();
      case DATE -> count == (int) count ? LocalDate.ofEpochDay(count).toString() : null;
      // MySQL's TIME and any duration may be negative or over a day. The clock then goes round.
      case TIME_MILLIS, TIME_MICROS, TIME_NANOS, DURATION_MICROS, DURATION_NANOS ->
          ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(count, unit));
      case TIMESTAMP_MILLIS, TIMESTAMP_MICROS, TIMESTAMP_NANOS ->
          Instant.EPOCH.plus(count, unit).toString();
      case STRUCTURED -> ofParts(value);
    };
  }

  /** The parts are spelt and not checked, so that a rejection can quote an impossible date. */
  private static String ofParts(JsonNode parts) {
    if (parts.hasNonNull("specialValue")) {
      return "infinity";
    }
    String date = format(parts, "%04d-%02d-%02d", "year", "month", "day");
    if (!parts.has("hour")) {
      return date;
    }
    String clock = format(parts, "%02d:%02d:%02d.%09d", "hour", "minute", "second", "nanos");
    int offset = parts.path("offsetSeconds").asInt();
    int size = Math.abs(offset);
    String zone =
        String.format(Locale.ROOT, "%02d:%02d:%02d", size / 3600, size / 60 % 60, size % 60);
    return (parts.has("year") ? date + "T" : "") + clock + (offset < 0 ? "-" : "+") + zone;
  }

  private static String format(JsonNode parts, String pattern, String... names) {
    Object[] numbers = new Object[names.length];
    Arrays.setAll(numbers, i -> parts.path(names[i]).asInt());
    return String.format(Locale.ROOT, pattern, numbers);
  }
}
