package dev.discern.formats.internal.protobuf;

import static java.util.Map.entry;
import static java.util.stream.Collectors.toUnmodifiableMap;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ApiProto;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.SourceContextProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.TypeProto;
import com.google.protobuf.WrappersProto;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The .proto files that registries have built in, so that a schema needs no reference to them. */
final class StandardImports {
  private static final Map<String, FileDescriptor> COMPILED =
      Stream.of(
              AnyProto.getDescriptor(),
              ApiProto.getDescriptor(),
              DescriptorProtos.getDescriptor(),
              DurationProto.getDescriptor(),
              EmptyProto.getDescriptor(),
              FieldMaskProto.getDescriptor(),
              SourceContextProto.getDescriptor(),
              StructProto.getDescriptor(),
              TimestampProto.getDescriptor(),
              TypeProto.getDescriptor(),
              WrappersProto.getDescriptor())
          .collect(toUnmodifiableMap(FileDescriptor::getName, file -> file));

  /** What each file declares. A file's folder is its package. */
  private static final Map<String, String> DECLARATIONS =
      Map.ofEntries(
          entry(
              "confluent/type/decimal.proto",
              message("Decimal", "bytes value", "uint32 precision", "int32 scale")),
          entry(
              "confluent/type/variant.proto", message("Variant", "bytes metadata", "bytes value")),
          // Redpanda and Confluent's clients outside Java also know these files by another folder.
          entry("confluent/types/decimal.proto", "import public 'confluent/type/decimal.proto';"),
          entry("confluent/types/variant.proto", "import public 'confluent/type/variant.proto';"),
          entry(
              "google/type/calendar_period.proto",
              enumeration(
                  "CalendarPeriod",
                  "CALENDAR_PERIOD_UNSPECIFIED DAY WEEK FORTNIGHT MONTH QUARTER HALF YEAR")),
          entry(
              "google/type/color.proto",
              "import 'google/protobuf/wrappers.proto';"
                  + message(
                      "Color",
                      "float red",
                      "float green",
                      "float blue",
                      "google.protobuf.FloatValue alpha")),
          entry(
              "google/type/date.proto", message("Date", "int32 year", "int32 month", "int32 day")),
          entry(
              "google/type/datetime.proto",
              "import 'google/protobuf/duration.proto';"
                  + message("TimeZone", "string id", "string version")
                  + message(
                      "DateTime",
                      "int32 year",
                      "int32 month",
                      "int32 day",
                      "int32 hours",
                      "int32 minutes",
                      "int32 seconds",
                      "int32 nanos",
                      "google.protobuf.Duration utc_offset",
                      "TimeZone time_zone")),
          entry(
              "google/type/dayofweek.proto",
              enumeration(
                  "DayOfWeek",
                  "DAY_OF_WEEK_UNSPECIFIED MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY")),
          entry("google/type/decimal.proto", message("Decimal", "string value")),
          entry(
              "google/type/expr.proto",
              message(
                  "Expr",
                  "string expression",
                  "string title",
                  "string description",
                  "string location")),
          entry(
              "google/type/fraction.proto",
              message("Fraction", "int64 numerator", "int64 denominator")),
          entry(
              "google/type/interval.proto",
              "import 'google/protobuf/timestamp.proto';"
                  + message(
                      "Interval",
                      "google.protobuf.Timestamp start_time",
                      "google.protobuf.Timestamp end_time")),
          entry(
              "google/type/latlng.proto", message("LatLng", "double latitude", "double longitude")),
          entry(
              "google/type/money.proto",
              message("Money", "string currency_code", "int64 units", "int32 nanos")),
          entry(
              "google/type/month.proto",
              enumeration(
                  "Month",
                  "MONTH_UNSPECIFIED JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER"
                      + " OCTOBER NOVEMBER DECEMBER")),
          entry(
              "google/type/phone_number.proto",
              message("ShortCode", "string region_code", "string number")
                  + message(
                      "PhoneNumber",
                      "optional string e164_number",
                      "ShortCode short_code",
                      "string extension")),
          entry(
              "google/type/postal_address.proto",
              message(
                  "PostalAddress",
                  "int32 revision",
                  "string region_code",
                  "string language_code",
                  "string postal_code",
                  "string sorting_code",
                  "string administrative_area",
                  "string locality",
                  "string sublocality",
                  "repeated string address_lines",
                  "repeated string recipients",
                  "string organization")),
          entry(
              "google/type/quaternion.proto",
              message("Quaternion", "double x", "double y", "double z", "double w")),
          entry(
              "google/type/timeofday.proto",
              message(
                  "TimeOfDay", "int32 hours", "int32 minutes", "int32 seconds", "int32 nanos")));

  private StandardImports() {}

  /** One of Protobuf's own files, which come with its library. */
  static @Nullable FileDescriptor compiled(String name) {
    return COMPILED.get(name);
  }

  /** The text of one of Confluent's or Google's common types. */
  static @Nullable String text(String name) {
    String declarations = DECLARATIONS.get(name);
    return declarations == null
        ? null
        : "syntax = 'proto3'; package %s; %s"
            .formatted(name.substring(0, name.lastIndexOf('/')).replace('/', '.'), declarations);
  }

  /** The fields are numbered from 1. */
  private static String message(String name, String... fields) {
    return "message " + name + numbered(fields, 1);
  }

  /** The constants are numbered from 0. */
  private static String enumeration(String name, String constants) {
    return "enum " + name + numbered(constants.split(" ", -1), 0);
  }

  private static String numbered(String[] members, int first) {
    StringBuilder text = new StringBuilder(" {");
    for (int i = 0; i < members.length; i++) {
      text.append(members[i]).append(" = ").append(first + i).append(';');
    }
    return text.append('}').toString();
  }
}
