package dev.discern.cli.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.ZoneOffset.UTC;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.cli.sources.Column.Sql;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.records.RecordReader;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.ExampleFile;
import dev.discern.testing.StandInRegistry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One table gives the same rows from a CSV export, from Parquet and from its topic. */
class OneTablePropertyTest {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("id", Sql.BIGINT),
          new Column("count", Sql.BIGINT),
          new Column("price", Sql.NUMERIC),
          new Column("weight", Sql.REAL),
          new Column("ratio", Sql.DOUBLE),
          new Column("gift", Sql.BOOLEAN),
          new Column("note", Sql.TEXT),
          new Column("attrs", Sql.JSONB),
          new Column("due", Sql.DATE),
          new Column("opens", Sql.TIME),
          new Column("local", Sql.TIMESTAMP),
          new Column("created", Sql.TIMESTAMPTZ),
          new Column("label", Sql.TEXT));

  private static final Map<String, String> SETTINGS =
      Map.ofEntries(
          Map.entry(
              "features",
              "count,price,weight,ratio,gift,note,attrs.items,attrs.box.kind,attrs.seen,due,opens,local"),
          Map.entry("features.missing", "learn"),
          Map.entry("time.field", "created"),
          Map.entry("feature.note.type", "category"),
          // Only Parquet can tell this level from a gap without being told.
          Map.entry("feature.note.levels", "NA"),
          Map.entry("feature.attrs.box.kind.type", "category"),
          Map.entry("feature.attrs.seen.type", "time"),
          Map.entry("feature.due.type", "time"),
          Map.entry("feature.opens.type", "time"),
          Map.entry("feature.local.type", "time"));

  private static final List<String> PIECES =
      List.of(
          "a",
          "Z",
          "7",
          ",",
          ";",
          "|",
          "\"",
          "'",
          "\\",
          "\\\"",
          "\n",
          "\r\n",
          "\t",
          " ",
          "{",
          "#",
          "é",
          "e\u0301",
          "東",
          "\ud83d\ude00",
          "\u00a0",
          "\u200b");

  private final List<Map<String, Object>> rows = new ArrayList<>();

  /** For each row, what every source must give, by the name of the feature or setting. */
  private final List<Map<String, Object>> expected = new ArrayList<>();

  private Random random;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 25));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everySourceGivesTheRowsOfTheTable(int seed) throws IOException {
    random = new Random(seed * 7919L);
    IntStream.range(0, 20 + random.nextInt(60)).forEach(this::addRow);
    SqlTable table = new SqlTable(COLUMNS, rows);
    try (StandInRegistry registry = new StandInRegistry()) {
      Settings settings = Settings.of(SETTINGS).with(Map.of("schema.registry.url", registry.url()));
      List<byte[]> events = table.jsonEvents();
      String saved = events.stream().map(event -> new String(event, UTF_8)).collect(joining("\n"));
      assertRows("JSON events", fromTopic(events, settings));
      assertRows("Avro events", fromTopic(table.avroEvents(registry), settings));
      assertRows("saved events", fromFile(saved.getBytes(UTF_8), settings));
      assertRows("Parquet", fromFile(table.parquet(), settings));
      assertRows("CSV", fromFile(table.csv(), settings));
    }
  }

  private void assertRows(String source, List<Map<String, Object>> read) {
    assertThat(read).as(source).hasSameSizeAs(expected);
    for (int i = 0; i < read.size(); i++) {
      assertThat(read.get(i)).as("%s, row %d", source, i).isEqualTo(expected.get(i));
    }
  }

  private void addRow(int index) {
    Map<String, Object> row = new HashMap<>();
    Map<String, Object> meant = new TreeMap<>();
    for (Column column : COLUMNS) {
      if (random.nextInt(6) > 0 || column.name().matches("label|created")) {
        Object value = column.type() == Sql.JSONB ? json(meant) : value(column.type());
        row.put(column.name(), value);
        meant.put(column.name(), meaning(value));
      }
    }
    if (random.nextInt(10) == 0) {
      row.put("note", "NA");
      meant.put("note", "NA");
    }
    long id = (1L << 53) + index;
    row.put("id", id);
    meant.put("id", Long.toString(id));
    meant.remove("attrs");
    rows.add(row);
    expected.add(meant);
  }

  private String json(Map<String, Object> meant) {
    ObjectNode attrs = JsonNodeFactory.instance.objectNode().put("other", text());
    if (random.nextBoolean()) {
      int items = random.nextInt(9);
      String kind = text();
      LocalDate seen = (LocalDate) value(Sql.DATE);
      attrs.put("items", items).put("seen", seen.toString()).putObject("box").put("kind", kind);
      meant.putAll(
          Map.of(
              "attrs.items",
              (double) items,
              "attrs.box.kind",
              meaning(kind),
              "attrs.seen",
              meaning(seen)));
    } else if (random.nextBoolean()) {
      attrs.putNull("items").putNull("box");
    }
    return attrs.toString();
  }

  private Object value(Sql type) {
    // From 1900 to 2025, and often near 1970, where the size of a count does not show its unit.
    long micros =
        random.nextBoolean()
            ? random.nextLong(-2_208_988_800_000_000L, 1_750_000_000_000_000L)
            : anySize() >> 16;
    long precision = (long) Math.pow(1000, random.nextInt(3));
    Instant instant = Instant.EPOCH.plus(micros / precision * precision, ChronoUnit.MICROS);
    return switch (type) {
      case BIGINT -> anySize();
      case NUMERIC ->
          BigDecimal.valueOf(anySize(), random.nextInt(Column.SCALE + 1)).setScale(Column.SCALE);
      // On Java 17, Connect itself may give a larger float a needless last digit.
      case REAL -> (float) (random.nextGaussian() * Math.pow(10, random.nextInt(-12, 6)));
      case DOUBLE -> random.nextGaussian() * Math.pow(10, random.nextInt(-25, 25));
      case BOOLEAN -> random.nextBoolean();
      case TEXT, JSONB -> text();
      case DATE -> LocalDate.ofInstant(instant, UTC);
      case TIME -> LocalTime.ofInstant(instant, UTC);
      case TIMESTAMP -> LocalDateTime.ofInstant(instant, UTC);
      case TIMESTAMPTZ ->
          instant.atOffset(ZoneOffset.ofTotalSeconds(1800 * random.nextInt(-8, 12)));
    };
  }

  private long anySize() {
    return random.nextLong() >> random.nextInt(64);
  }

  /** It has a letter somewhere, so that it is never blank. */
  private String text() {
    return pieces() + "x" + pieces();
  }

  private String pieces() {
    return random
        .ints(random.nextInt(4), 0, PIECES.size())
        .mapToObj(PIECES::get)
        .collect(joining());
  }

  /** The number, the level or the milliseconds since 1970 that a value of the table stands for. */
  private static Object meaning(Object value) {
    if (value instanceof String text) {
      String padding = "[\\s\u00a0\u200b]+";
      return Normalizer.normalize(
          text.replace("\r\n", "\n").replaceAll("^" + padding + "|" + padding + "\\z", ""),
          Normalizer.Form.NFC);
    } else if (value instanceof Boolean flag) {
      return flag ? 1.0 : 0.0;
    } else if (value instanceof LocalDate day) {
      return meaning(day.atStartOfDay());
    } else if (value instanceof LocalTime time) {
      return meaning(time.atDate(LocalDate.EPOCH));
    } else if (value instanceof LocalDateTime time) {
      return meaning(time.atOffset(UTC));
    } else if (value instanceof OffsetDateTime time) {
      return (double) time.toInstant().toEpochMilli();
    }
    return Double.parseDouble(value.toString());
  }

  private static List<Map<String, Object>> fromTopic(List<byte[]> values, Settings settings) {
    RecordReader reader = new RecordReader(settings);
    List<Map<String, Object>> read = new ArrayList<>();
    for (byte[] value : values) {
      reader.read(value);
      read.add(contents(reader.row(), reader.id(), reader.label(), reader.eventTime(0)));
    }
    return read;
  }

  private static List<Map<String, Object>> fromFile(byte[] content, Settings settings) {
    List<Map<String, Object>> read = new ArrayList<>();
    try (ExampleFile file =
        ExampleFile.open(
            DataSource.of("export", new ByteArrayInputStream(content)), settings, true)) {
      while (file.next()) {
        read.add(contents(file.row(), file.id(), file.label(), file.time()));
      }
      assertThat(String.valueOf(file.skippedNote())).doesNotContain("Skipped");
    }
    return read;
  }

  private static Map<String, Object> contents(Row row, String id, String label, long time) {
    Map<String, Object> contents =
        new TreeMap<>(Map.of("id", id, "label", label, "created", (double) time));
    for (Feature feature : row.features().all()) {
      if (!row.lacks(feature)) {
        contents.put(
            feature.name(),
            feature.categorical() ? row.level(feature) : (Object) row.numbers()[feature.offset()]);
      }
    }
    return contents;
  }
}
