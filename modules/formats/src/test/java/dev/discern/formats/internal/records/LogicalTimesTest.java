package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.json;
import static dev.discern.testing.StandInRegistry.frame;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.RecordFile;
import dev.discern.testing.StandInRegistry;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogicalTimesTest {
  private static final String DATE = "io.debezium.time.Date";
  private static final long SATURDAY = Instant.parse("2024-02-03T00:00:00Z").toEpochMilli();

  private final StandInRegistry registry = new StandInRegistry();
  private int schemas;

  @AfterEach
  void stop() {
    registry.close();
  }

  private Settings settings(String... assignments) {
    return Records.settings(assignments).with(Map.of("schema.registry.url", registry.url()));
  }

  private RecordReader read(byte[] record, String... assignments) {
    RecordReader reader = new RecordReader(settings(assignments));
    reader.read(record);
    return reader;
  }

  /** An update, whose row had another time before. */
  private static byte[] connect(String name, Object value) {
    String row =
        "'type':'struct','fields':[{'field':'x'},{'name':'%s','field':'at'}]".formatted(name);
    return json(
        "{'schema':{'type':'struct','fields':[{%s,'field':'before'},{%s,'field':'after'}]},'payload':%s}"
            .formatted(
                row, row, EnvelopeTest.event("c", "{'x':1,'at':1}", "{'x':1,'at':" + value + "}")));
  }

  private byte[] avro(String type, String value) {
    String schema =
        "{'type':'record','name':'R','fields':[{'name':'x','type':'int'},{'name':'at','type':%s}]}";
    return frame(
        ++schemas,
        registry.register(schemas, schema.formatted(type)),
        "{'x':1,'at':" + value + "}");
  }

  private byte[] jsonSchema(String name, Object value) {
    String schema = "{'properties':{'at':{'oneOf':[{'type':'null'},{'title':'" + name + "'}]}}}";
    registry.serve(
        "/schemas/ids/" + ++schemas,
        Map.of("schemaType", "JSON", "schema", schema.replace('\'', '"')));
    return frame(schemas, json("{'x':1,'at':" + value + "}"));
  }

  private List<byte[]> everyEncoding(String name, long count) {
    return List.of(
        connect(name, count),
        avro("['null',{'type':'long','connect.name':'" + name + "'}]", "{'long':" + count + "}"),
        jsonSchema(name, count));
  }

  private void assertTime(byte[] record, String instant) {
    double feature = read(record, "features=at", "feature.at.type=time").row().numbers()[0];
    assertThat(Times.format(feature)).isEqualTo(instant);
    assertThat(read(record, "features=x", "time.field=at").eventTime(-1)).isEqualTo((long) feature);
  }

  private void assertNoTime(byte[] record) {
    RecordReader reader =
        read(record, "features=x,at", "feature.at.type=time", "features.missing=learn");
    assertThat(reader.row().numbers()[1]).isNaN();
    assertThat(read(record, "features=x", "time.field=at").eventTime(-1)).isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource({
    "org.apache.kafka.connect.data.Date, 19756, 2024-02-03T00:00:00Z",
    "org.apache.kafka.connect.data.Time, 49500250, 1970-01-01T13:45:00.250Z",
    "org.apache.kafka.connect.data.Timestamp, 86400000, 1970-01-02T00:00:00Z",
    "io.debezium.time.Date, -1, 1969-12-31T00:00:00Z",
    "io.debezium.time.Year, 2024, 2024-01-01T00:00:00Z",
    "io.debezium.time.Time, 49500250, 1970-01-01T13:45:00.250Z",
    "io.debezium.time.MicroTime, 49500250999, 1970-01-01T13:45:00.250Z",
    "io.debezium.time.MicroTime, 86400000000, 1970-01-01T00:00:00Z",
    "io.debezium.time.NanoTime, 49500250000000, 1970-01-01T13:45:00.250Z",
    "io.debezium.time.MicroDuration, 90000000000, 1970-01-01T01:00:00Z",
    "io.debezium.time.NanoDuration, -3600000000000, 1970-01-01T23:00:00Z",
    "io.debezium.time.Timestamp, -86400000, 1969-12-31T00:00:00Z",
    "io.debezium.time.MicroTimestamp, 253402214400000000, 9999-12-31T00:00:00Z",
    "io.debezium.time.MicroTimestamp, -1, 1969-12-31T23:59:59.999Z",
    "io.debezium.time.NanoTimestamp, 86400000000000, 1970-01-02T00:00:00Z"
  })
  void aCountHasTheUnitThatItsSchemaNames(String name, long count, String instant) {
    everyEncoding(name, count).forEach(record -> assertTime(record, instant));
  }

  @ParameterizedTest
  @CsvSource({
    "int, date, 19756, 2024-02-03T00:00:00Z",
    "int, time-millis, 1000, 1970-01-01T00:00:01Z",
    "long, time-micros, 1000, 1970-01-01T00:00:00.001Z",
    "long, timestamp-millis, 86400000, 1970-01-02T00:00:00Z",
    "long, timestamp-micros, 86400000000, 1970-01-02T00:00:00Z",
    "long, timestamp-nanos, 86400000000000, 1970-01-02T00:00:00Z",
    "long, local-timestamp-millis, 86400000, 1970-01-02T00:00:00Z",
    "long, local-timestamp-micros, 86400000000, 1970-01-02T00:00:00Z",
    "long, local-timestamp-nanos, 86400000000000, 1970-01-02T00:00:00Z",
    // Avro's specification says to ignore a logical type on a type that it does not suit.
    "int, timestamp-millis, 86400, 1970-01-02T00:00:00Z"
  })
  void soDoAvrosOwnTypes(String type, String logical, String count, String instant) {
    assertTime(avro("{'type':'%s','logicalType':'%s'}".formatted(type, logical), count), instant);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "ZonedTimestamp|'2024-02-03T13:45:00.250862Z'|2024-02-03T13:45:00.250Z",
        "ZonedTime|'13:45:00.25Z'|1970-01-01T13:45:00.250Z",
        "Date|'19756'|2024-02-03T00:00:00Z",
        "Date|19756.0|2024-02-03T00:00:00Z",
        "IsoDate|'2024-02-03Z'|2024-02-03T00:00:00Z",
        "StructuredDate|{'year':2024,'month':2,'day':3,'specialValue':null}|2024-02-03T00:00:00Z",
        "StructuredZonedTime|{'hour':1,'minute':2,'second':3,'nanos':4000000,'offsetSeconds':-1800}|1970-01-01T01:32:03.004Z",
        "StructuredTimestamp|{'year':2024,'month':2,'day':3,'hour':4,'minute':5,'second':6,'nanos':0}|2024-02-03T04:05:06Z"
      })
  void textAndStructsAreTimesToo(String name, String value, String instant) {
    assertTime(connect("io.debezium.time." + name, value), instant);
    assertTime(jsonSchema("io.debezium.time." + name, value), instant);
  }

  @Test
  void aStructuredTimeIsReadFromAvro() {
    String type =
        """
        {'type':'record','name':'io.debezium.time.StructuredDate','fields':[{'name':'year','type':['null','int']},
          {'name':'month','type':'int'},{'name':'day','type':'int'},{'name':'specialValue','type':['null','string']}]}
        """;
    byte[] date = avro(type, "{'year':{'int':2024},'month':2,'day':3,'specialValue':null}");
    assertTime(date, "2024-02-03T00:00:00Z");
    assertThat(read(date, "features=at.month").row().numbers()).containsExactly(2);
    assertNoTime(
        avro(
            type, "{'year':null,'month':0,'day':0,'specialValue':{'string':'POSITIVE_INFINITY'}}"));
    assertRejected(
        () ->
            read(
                avro(type, "{'year':{'int':0},'month':0,'day':0,'specialValue':null}"),
                "features=at",
                "feature.at.type=time"),
        "bad-time",
        "0000-00-00");
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '`',
      value = {
        "MicroTimestamp, 9223372036825200000",
        "Timestamp, -9223372036832400000",
        "NanoTimestamp, 9223372036854775807",
        "Date, -2147472692",
        "ZonedTimestamp, '-infinity'",
        "IsoDate, '-5877611-06-21Z'",
        "IsoTimestamp, '+294247-01-10T04:00:25.2Z'",
        "None, 9223372036825200000"
      })
  void anInfiniteTimeIsAGap(String name, String value) {
    assertNoTime(connect("io.debezium.time." + name, value));
  }

  @Test
  void everyOtherUseOfTheFieldKeepsItsNumber() {
    for (byte[] record : everyEncoding(DATE, 19756)) {
      RecordReader number = read(record, "features=at", "time.field=at");
      assertThat(number.row().numbers()).containsExactly(19756);
      assertThat(number.eventTime(-1)).isEqualTo(SATURDAY);

      RecordReader level = read(record, "features=at", "feature.at.type=category", "time.field=at");
      assertThat(level.row().levels()).containsExactly("19756");
      assertThat(level.eventTime(-1)).isEqualTo(SATURDAY);

      RecordReader id = read(record, "features=x", "id.field=at", "time.field=at");
      assertThat(id.id()).isEqualTo("19756");
      assertThat(id.eventTime(-1)).isEqualTo(SATURDAY);

      RecordReader copy = read(record, "features=at", "feature.at.type=time", "output.include=at");
      assertThat(copy.included()).isEqualTo(json("'at':19756"));
      assertThat(copy.row().numbers()).containsExactly((double) SATURDAY);
      copy.read(json("{'at':5}"));
      assertThat(copy.row().numbers()).containsExactly(5000);
    }
    byte[] key = avro("{'type':'int','logicalType':'date'}", "19756");
    assertThat(read(key, "features=x", "time.field=at").keyText(key)).contains("19756");
  }

  @Test
  void aCountMayBeDeclaredAsNoReading() {
    RecordReader reader =
        read(
            connect(DATE, -1),
            "features=at",
            "feature.at.type=time",
            "feature.at.missing=-1",
            "features.missing=learn");
    assertThat(reader.row().numbers()[0]).isNaN();
  }

  @Test
  void savedLinesAreReadAlike() {
    byte[] line = connect(DATE, 19756);
    assertThat(sent(line, "features=at", "feature.at.type=time")).contains("2024-02-03T00:00:00Z");
    assertThat(sent(line, "features=x", "time.field=at")).contains("2024-02-03T00:00:00Z");
    assertThat(sent(line, "features=at")).contains("19756");
    assertThat(sent(line)).contains("19756");
  }

  private String sent(byte[] line, String... assignments) {
    try (RecordFile file = RecordFile.open(source(line), settings(assignments), List.of())) {
      assertThat(file.next()).isTrue();
      return new String(file.value(), UTF_8);
    }
  }

  @Test
  void initSeesDatesButNotYearsOrWhatIsDeclaredANumber() {
    for (byte[] record : everyEncoding(DATE, 19756)) {
      assertThat(surveyed(record, settings())).isEqualTo("2024-02-03");
      assertThat(surveyed(record, settings("feature.at.type=number"))).isEqualTo("19756");
    }
    assertThat(surveyed(connect("io.debezium.time.Year", 2024), settings())).isEqualTo("2024");
  }

  private static String surveyed(byte[] record, Settings settings) {
    byte[] line = new Framing(settings).text(record, null).getBytes(UTF_8);
    try (CellFile file = CellFile.open(source(line), settings, false)) {
      assertThat(file.next()).isTrue();
      return file.row().cells()[file.find("at")];
    }
  }

  private static DataSource source(byte[] line) {
    return DataSource.of("lines", new ByteArrayInputStream(line));
  }
}
