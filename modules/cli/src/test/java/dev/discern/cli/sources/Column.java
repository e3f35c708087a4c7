package dev.discern.cli.sources;

import static java.time.ZoneOffset.UTC;
import static java.time.temporal.ChronoUnit.MICROS;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.parquet.format.DateType;
import org.apache.parquet.format.DecimalType;
import org.apache.parquet.format.JsonType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MicroSeconds;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.TimeType;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Type;

/** A column of a PostgreSQL table, and what COPY, Parquet and Debezium make of its values. */
record Column(String name, Sql type) {
  enum Sql {
    BIGINT,
    /** With {@link #SCALE} decimals. */
    NUMERIC,
    REAL,
    DOUBLE,
    BOOLEAN,
    TEXT,
    JSONB,
    DATE,
    TIME,
    TIMESTAMP,
    TIMESTAMPTZ
  }

  static final int SCALE = 9;

  /** As {@code COPY ... CSV} spells a value, before it is quoted. */
  String copyText(Object value) {
    return switch (type) {
      case BOOLEAN -> (boolean) value ? "t" : "f";
      case NUMERIC -> ((BigDecimal) value).toPlainString();
      case REAL, DOUBLE ->
          value.toString().replace("E-", "e-").replace("E", "e+").replaceFirst("\\.0(?=$|e)", "");
      case TIME -> DateTimeFormatter.ISO_LOCAL_TIME.format((LocalTime) value);
      case TIMESTAMP -> spaced((LocalDateTime) value);
      case TIMESTAMPTZ -> {
        OffsetDateTime time = (OffsetDateTime) value;
        yield spaced(time.toLocalDateTime())
            + DateTimeFormatter.ofPattern("xxx").format(time).replace(":00", "");
      }
      case BIGINT, TEXT, JSONB, DATE -> value.toString();
    };
  }

  private static String spaced(LocalDateTime time) {
    return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time).replace('T', ' ');
  }

  /** A date or time as its count of days or microseconds; any other value as it is. */
  Object counted(Object value) {
    return switch (type) {
      case DATE -> (int) ((LocalDate) value).toEpochDay();
      case TIME -> ((LocalTime) value).toNanoOfDay() / 1000;
      case TIMESTAMP -> MICROS.between(Instant.EPOCH, ((LocalDateTime) value).toInstant(UTC));
      case TIMESTAMPTZ -> MICROS.between(Instant.EPOCH, ((OffsetDateTime) value).toInstant());
      default -> value;
    };
  }

  SchemaElement parquet() {
    TimeUnit micros = TimeUnit.MICROS(new MicroSeconds());
    SchemaElement column = new SchemaElement(name);
    return switch (type) {
      case BIGINT -> column.setType(Type.INT64);
      case REAL -> column.setType(Type.FLOAT);
      case DOUBLE -> column.setType(Type.DOUBLE);
      case BOOLEAN -> column.setType(Type.BOOLEAN);
      case NUMERIC ->
          column
              .setType(Type.BYTE_ARRAY)
              .setLogicalType(LogicalType.DECIMAL(new DecimalType(SCALE, 38)));
      case TEXT ->
          column.setType(Type.BYTE_ARRAY).setLogicalType(LogicalType.STRING(new StringType()));
      case JSONB ->
          column.setType(Type.BYTE_ARRAY).setLogicalType(LogicalType.JSON(new JsonType()));
      case DATE -> column.setType(Type.INT32).setLogicalType(LogicalType.DATE(new DateType()));
      case TIME ->
          column.setType(Type.INT64).setLogicalType(LogicalType.TIME(new TimeType(false, micros)));
      case TIMESTAMP, TIMESTAMPTZ ->
          column
              .setType(Type.INT64)
              .setLogicalType(
                  LogicalType.TIMESTAMP(new TimestampType(type == Sql.TIMESTAMPTZ, micros)));
    };
  }

  /** The schema that Debezium gives the column under its default settings. */
  SchemaBuilder debezium() {
    return switch (type) {
      case BIGINT -> SchemaBuilder.int64();
      case NUMERIC -> Decimal.builder(SCALE);
      case REAL -> SchemaBuilder.float32();
      case DOUBLE -> SchemaBuilder.float64();
      case BOOLEAN -> SchemaBuilder.bool();
      case TEXT -> SchemaBuilder.string();
      case JSONB -> SchemaBuilder.string().name("io.debezium.data.Json");
      case DATE -> SchemaBuilder.int32().name("io.debezium.time.Date");
      case TIME -> SchemaBuilder.int64().name("io.debezium.time.MicroTime");
      case TIMESTAMP -> SchemaBuilder.int64().name("io.debezium.time.MicroTimestamp");
      case TIMESTAMPTZ -> SchemaBuilder.string().name("io.debezium.time.ZonedTimestamp");
    };
  }

  Object debezium(Object value) {
    return value instanceof OffsetDateTime time ? time.toInstant().toString() : counted(value);
  }
}
