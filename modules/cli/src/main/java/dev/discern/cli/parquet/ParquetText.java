package dev.discern.cli.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.format.DateTimeFormatter.ISO_LOCAL_DATE_TIME;
import static java.time.format.DateTimeFormatter.ISO_LOCAL_TIME;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.UUID;
import java.util.function.Function;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.Binary;

/**
 * Spells the values of a column as a CSV export would, with dates and times in ISO 8601.
 *
 * @param isNumber whether the values are numbers
 */
record ParquetText(boolean isNumber, Function<ColumnReader, String> spelling) {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;
  private static final int LARGEST_PLAIN_SCALE = 100;

  /** Bytes that are no text may be an id, or else something long such as an image. */
  private static final int LONGEST_BINARY_ID = 64;

  /** Newer writers state a logical type, older ones only a converted type, and many both. */
  static ParquetText of(SchemaElement column) {
    LogicalType logical = column.isSetLogicalType() ? column.getLogicalType() : new LogicalType();
    ConvertedType converted = column.getConverted_type();
    Type type = column.getType();
    if (logical.isSetDECIMAL() || converted == ConvertedType.DECIMAL) {
      int scale = logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : column.getScale();
      return number(values -> decimal(values, type, scale));
    }
    if (logical.isSetDATE() || converted == ConvertedType.DATE) {
      return text(values -> LocalDate.ofEpochDay(values.getInteger()).toString());
    }
    if (logical.isSetTIMESTAMP()) {
      return timestamp(
          unit(logical.getTIMESTAMP().getUnit()), logical.getTIMESTAMP().isIsAdjustedToUTC());
    }
    if (converted == ConvertedType.TIMESTAMP_MILLIS
        || converted == ConvertedType.TIMESTAMP_MICROS) {
      return timestamp(
          converted == ConvertedType.TIMESTAMP_MILLIS ? ChronoUnit.MILLIS : ChronoUnit.MICROS,
          true);
    }
    if (logical.isSetTIME()) {
      return time(type, unit(logical.getTIME().getUnit()));
    }
    if (converted == ConvertedType.TIME_MILLIS || converted == ConvertedType.TIME_MICROS) {
      return time(type, type == Type.INT32 ? ChronoUnit.MILLIS : ChronoUnit.MICROS);
    }
    if (logical.isSetUUID()) {
      return text(values -> uuid(values.getBinary().toByteBuffer()));
    }
    if (logical.isSetFLOAT16()) {
      return number(values -> Float.toString(half(littleEndian(values).getShort())));
    }
    boolean unsigned =
        logical.isSetINTEGER()
            ? !logical.getINTEGER().isIsSigned()
            : converted == ConvertedType.UINT_32 || converted == ConvertedType.UINT_64;
    return physical(type, unsigned);
  }

  private static ParquetText physical(Type type, boolean unsigned) {
    return switch (type) {
      case BOOLEAN -> text(values -> Boolean.toString(values.getBoolean()));
      case INT32 ->
          number(
              values ->
                  unsigned
                      ? Integer.toUnsignedString(values.getInteger())
                      : Integer.toString(values.getInteger()));
      case INT64 ->
          number(
              values ->
                  unsigned
                      ? Long.toUnsignedString(values.getLong())
                      : Long.toString(values.getLong()));
      // The shortest decimal, as in Avro and in exports. Java 17's own may have a digit more.
      case FLOAT -> number(values -> NumberOutput.toString(values.getFloat(), true));
      case DOUBLE -> number(values -> Double.toString(values.getDouble()));
      case INT96 -> text(values -> int96(littleEndian(values)));
      case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> text(values -> binary(values.getBinary()));
    };
  }

  private static ParquetText number(Function<ColumnReader, String> spelling) {
    return new ParquetText(true, spelling);
  }

  private static ParquetText text(Function<ColumnReader, String> spelling) {
    return new ParquetText(false, spelling);
  }

  private static String decimal(ColumnReader values, Type type, int scale) {
    BigDecimal number =
        type == Type.INT32 || type == Type.INT64
            ? BigDecimal.valueOf(whole(values, type), scale)
            : new BigDecimal(new BigInteger(values.getBinary().getBytes()), scale);
    return scale >= 0 && scale <= LARGEST_PLAIN_SCALE ? number.toPlainString() : number.toString();
  }

  private static long whole(ColumnReader values, Type type) {
    return type == Type.INT32 ? values.getInteger() : values.getLong();
  }

  private static ChronoUnit unit(TimeUnit unit) {
    return unit.isSetMILLIS()
        ? ChronoUnit.MILLIS
        : unit.isSetMICROS() ? ChronoUnit.MICROS : ChronoUnit.NANOS;
  }

  private static ParquetText timestamp(ChronoUnit unit, boolean utc) {
    return text(values -> dateTime(Instant.EPOCH.plus(values.getLong(), unit), utc));
  }

  private static String dateTime(Instant instant, boolean utc) {
    return ISO_LOCAL_DATE_TIME.format(LocalDateTime.ofInstant(instant, ZoneOffset.UTC))
        + (utc ? "Z" : "");
  }

  private static ParquetText time(Type type, ChronoUnit unit) {
    return text(
        values -> ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(whole(values, type), unit)));
  }

  /** The timestamp of Spark, Hive and Impala: nanoseconds of the day, then the Julian day. */
  private static String int96(ByteBuffer bytes) {
    long nanos = bytes.getLong();
    long days = bytes.getInt() - JULIAN_DAY_OF_1970;
    return dateTime(Instant.EPOCH.plus(days, ChronoUnit.DAYS).plusNanos(nanos), true);
  }

  private static String uuid(ByteBuffer bytes) {
    return new UUID(bytes.order(ByteOrder.BIG_ENDIAN).getLong(), bytes.getLong()).toString();
  }

  /** IEEE 754's half precision: a sign, 5 bits of exponent and 10 of fraction. */
  private static float half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    float size =
        switch (exponent) {
          case 0 -> Math.scalb((float) fraction, -24);
          case 0x1f -> fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
          default -> Math.scalb((float) (0x400 + fraction), exponent - 25);
        };
    return bits < 0 ? -size : size;
  }

  private static ByteBuffer littleEndian(ColumnReader values) {
    return ByteBuffer.wrap(values.getBinary().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Some writers do not mark their strings, so whatever is valid UTF-8 is text. */
  private static String binary(Binary value) {
    try {
      return UTF_8.newDecoder().decode(value.toByteBuffer()).toString();
    } catch (CharacterCodingException e) {
      return value.length() <= LONGEST_BINARY_ID
          ? HexFormat.of().formatHex(value.getBytes())
          : "(" + value.length() + " bytes)";
    }
  }
}
