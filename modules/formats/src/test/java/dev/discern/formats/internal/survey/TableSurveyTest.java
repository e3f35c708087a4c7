package dev.discern.formats.internal.survey;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.formats.internal.records.RecordReader;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.TopicRecord;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Surveys of a table of orders, as each kind of producer would put it on a topic. */
class TableSurveyTest {
  private static final long START = Instant.parse("2024-03-01T00:00:00Z").toEpochMilli();
  private static final long HOUR = Duration.ofHours(1).toMillis();
  private static final String FEATURES = "created_at,country,weight,attrs.items,attrs.channel";

  enum Shape {
    CHANGE_EVENTS,
    FLATTENED,
    PLAIN
  }

  /** A table and the records of its changes. A return sets the order's amount to 0. */
  private static final class Orders {
    private final Shape shape;
    private final @Nullable String open;
    private final Random random = new Random(3);
    private final Map<Integer, ObjectNode> rows = new HashMap<>();
    private final List<TopicRecord> records = new ArrayList<>();

    Orders(Shape shape, @Nullable String open) {
      this.shape = shape;
      this.open = open;
    }

    private static long created(int id) {
      return START + id * HOUR / 7;
    }

    private static String time(long millis) {
      return Instant.ofEpochMilli(millis).toString();
    }

    private ObjectNode row(int id) {
      return rows.computeIfAbsent(
          id,
          unused ->
              JsonNodeFactory.instance
                  .objectNode()
                  .put("customer_id", 7 * id + 100_000)
                  .put("order_id", id)
                  .put("created_at", time(created(id)))
                  .put("country", "c" + random.nextInt(4))
                  .put("amount", 10 + random.nextInt(9000) / 100.0)
                  .put("weight", random.nextDouble())
                  .put(
                      "attrs",
                      "{\"items\": %d, \"channel\": \"w%d\"}"
                          .formatted(1 + random.nextInt(5), random.nextInt(3)))
                  .put("status", open)
                  .putNull("closed_at")
                  .put("updated_at", time(created(id))));
    }

    /** Returns the time of the change. */
    private long close(int id, long delay) {
      long now = created(id) + delay;
      row(id).put("status", id % 3 == 0 ? "returned" : "kept");
      row(id).put("closed_at", time(now)).put("updated_at", time(now));
      if (id % 3 == 0) {
        row(id).put("amount", 0);
      }
      return now;
    }

    private void emit(String op, int id, long now) {
      ObjectNode row = row(id).deepCopy();
      String value =
          switch (shape) {
            case CHANGE_EVENTS ->
                "{\"%s\":%s,\"source\":{},\"op\":\"%s\",\"ts_ms\":%d}"
                    .formatted(op.equals("d") ? "before" : "after", row, op, now);
            case FLATTENED ->
                row.put("__deleted", String.valueOf(op.equals("d"))).put("__op", op).toString();
            case PLAIN -> op.equals("d") ? "null" : row.toString();
          };
      records.add(new TopicRecord(Integer.toString(id).getBytes(UTF_8), now, value));
    }

    /** Of 600 rows, the last 100 are open. */
    Orders snapshot(long delay) {
      for (int id = 0; id < 600; id++) {
        if (id < 500) {
          close(id, delay);
        }
        emit("r", id, created(600));
      }
      return this;
    }

    /** 600 inserts, of which most get a label, and some a correction or a delete. */
    Orders changes(long delay) {
      for (int id = 600; id < 1200; id++) {
        emit("c", id, created(id));
        if (id % 10 == 1) {
          row(id).put("country", "c0").put("updated_at", time(created(id) + 1));
          emit("u", id, created(id) + 1);
        }
        if (id % 5 != 0) {
          long now = close(id, delay);
          emit("u", id, now);
          if (id % 41 == 0) {
            row(id).put("status", id % 3 == 0 ? "kept" : "returned");
            emit("u", id, now + 1);
          }
          if (id % 47 == 0) {
            emit("d", id, now + 2);
          }
        }
      }
      records.sort(Comparator.comparingLong(TopicRecord::timestamp));
      return this;
    }
  }

  private static int id(TopicRecord record) {
    return Integer.parseInt(new String(record.key(), UTF_8));
  }

  private static Survey topic(List<TopicRecord> records, String... given) {
    return survey(DataSource.of("topic t", records.iterator()), given);
  }

  private static Survey file(Stream<String> lines, String... given) {
    byte[] text = lines.collect(joining("\n")).getBytes(UTF_8);
    return survey(DataSource.of("dump", new ByteArrayInputStream(text)), given);
  }

  private static Survey survey(DataSource source, String... given) {
    return Survey.of(source, Surveyed.given(given).with(Map.of("label.field", "status")), true);
  }

  private static void assertIsTheTable(Survey survey, @Nullable String open) {
    assertThat(survey.isTable()).isTrue();
    assertThat(survey.settings().given())
        .contains(
            entry("features", FEATURES),
            entry("id.field", "order_id"),
            entry("id.unique", "true"),
            entry("time.field", "created_at"));
    assertThat(survey.settings().given().get("label.ignore")).isEqualTo(open);
    assertThat(survey.note()).doesNotContain("Skipped");
  }

  static Stream<Arguments> producers() {
    return Arrays.stream(Shape.values())
        .flatMap(shape -> Stream.of(Arguments.of(shape, null), Arguments.of(shape, "offen")));
  }

  @ParameterizedTest
  @MethodSource("producers")
  void changesShowWhatComesWithTheLabel(Shape shape, @Nullable String open) {
    Survey survey = topic(new Orders(shape, open).snapshot(HOUR).changes(110 * HOUR).records);

    assertIsTheTable(survey, open);
    assertThat(survey.settings().given()).containsEntry("feedback.window", "90d");
    assertThat(survey.note()).contains("up to 4.6 days");
    assertThat(survey.note())
        .contains(
            "Surveyed 1200 rows",
            Finding.CHANGES_WITH_LABEL.about("'amount', 'closed_at', 'updated_at'"))
        .doesNotContain("Warning");
  }

  @ParameterizedTest
  @CsvSource({
    "CHANGE_EVENTS,",
    "CHANGE_EVENTS,unknown",
    "FLATTENED,Pending",
    "PLAIN,",
    "PLAIN,open"
  })
  void aSnapshotShowsItInItsOpenRows(Shape shape, @Nullable String open) {
    Survey survey = topic(new Orders(shape, open).snapshot(100 * HOUR).records);

    assertIsTheTable(survey, open);
    assertThat(survey.settings().given()).containsEntry("feedback.window", "90d");
    assertThat(survey.note()).contains("up to 4.2 days");
    assertThat(survey.note())
        .contains(
            Finding.SET_WITH_LABEL.about("'amount', 'closed_at'"),
            Finding.UPDATE_TIME.about("'updated_at'"));
    assertThat(String.valueOf(survey.note()).contains("only because such words"))
        .isEqualTo(open != null);
  }

  @Test
  void insertsAndUpdatesOfDifferentRowsShowTheTableToo() {
    List<TopicRecord> records =
        new Orders(Shape.CHANGE_EVENTS, "offen").changes(240 * HOUR).records;
    records.removeIf(record -> record.value().contains("\"op\":\"c\"") == id(record) < 900);
    records.removeIf(record -> record.value().matches(".*offen.*\"op\":\"u\".*"));
    Survey survey = topic(records);

    assertIsTheTable(survey, "offen");
    assertThat(survey.settings().given()).containsEntry("feedback.window", "90d");
    assertThat(survey.note()).contains("up to 10.0 days");
  }

  @Test
  void theWindowIsTwiceALongDelayAndDoesNotHoldADefaultLabelBack() {
    assertThat(
            topic(new Orders(Shape.CHANGE_EVENTS, null).changes(1430 * HOUR).records)
                .settings()
                .given())
        .containsEntry("feedback.window", "120d");
    assertThat(
            topic(
                    new Orders(Shape.CHANGE_EVENTS, null).changes(110 * HOUR).records,
                    "feedback.default-label=kept")
                .settings()
                .given())
        .containsEntry("feedback.window", "10d");
  }

  @ParameterizedTest
  @MethodSource("producers")
  void savedValuesGiveTheSameSettings(Shape shape, @Nullable String open) {
    List<TopicRecord> records = new Orders(shape, open).changes(HOUR).records;
    Survey survey =
        file(
            records.stream()
                .map(record -> record.value().replaceFirst("\"customer_id\":\\d+,", "")));

    assertIsTheTable(survey, open);
    assertThat(survey.settings().given()).containsEntry("feedback.window", "90d");
  }

  @Test
  void aKeyOfSeveralColumnsStaysTheId() {
    Survey survey =
        file(
            new Orders(Shape.CHANGE_EVENTS, null)
                .changes(HOUR).records.stream()
                    .map(
                        record ->
                            "{\"key\":{\"shop\":1,\"id\":%s},\"value\":%s}"
                                .formatted(id(record), record.value().replace("order_id", "id")))
                    .map(line -> line.replaceFirst("(\"customer_id\":\\d+,\"id\":)\\d+", "$11")));

    assertThat(survey.settings().given())
        .contains(entry("id.field", ""), entry("id.unique", "true"));
    assertThat(survey.note()).contains("Surveyed 600 rows", "The id is the record key");
    RecordReader reader = new RecordReader(survey.settings());
    reader.read("{\"id\":1,\"weight\":0.5}".getBytes(UTF_8));
    assertThat(reader.id()).isNull();
  }

  @Test
  void givenSettingsWinButAreDoubted() {
    Survey survey =
        topic(
            new Orders(Shape.CHANGE_EVENTS, "open").changes(72 * HOUR).records,
            "features=amount,updated_at",
            "label.ignore=open,held",
            "feedback.window=2d");

    assertThat(survey.settings().given())
        .contains(entry("label.ignore", "open,held"), entry("feedback.window", "2d"))
        .doesNotContainKey("time.field");
    assertThat(survey.note())
        .contains(
            Finding.LATE_BUT_WANTED.about("'amount', 'updated_at'"),
            "feedback.window is 2d, but the records show rows that change up to 3.0 days");
  }

  private static List<TopicRecord> plain(int count, Surveyed.Cells members) {
    Random random = new Random(1);
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new TopicRecord(
                    null,
                    START + i,
                    "{'x':%s,%s}"
                        .formatted(random.nextGaussian(), members.of(i, random))
                        .replace('\'', '"')))
        .toList();
  }

  @Test
  void theLabelsFieldMayComeLateAndWithTheIdAlone() {
    List<TopicRecord> records = new ArrayList<>(plain(1500, (i, r) -> "'id':" + i));
    for (int id = 0; id < 900; id++) {
      records.add(
          new TopicRecord(
              null, START + HOUR, "{\"id\":%d,\"status\":\"c%d\"}".formatted(id, id % 2)));
    }
    Survey survey = topic(records);

    assertThat(survey.settings().given())
        .contains(entry("features", "x"), entry("id.unique", "true"));
    assertThat(survey.note()).contains("Surveyed 1500 rows", "900 have a label");
    assertThatThrownBy(() -> topic(records.subList(0, 1500)))
        .hasMessageContaining("no column 'status'");
  }

  @Test
  void aTableThatOutgrowsTheMemoryIsFollowedInPart() {
    int rows = 1500;
    String photo = "p".repeat(20_000);
    List<TopicRecord> records =
        new ArrayList<>(
            plain(rows, (i, r) -> "'id':%d,'status':null,'photo':'%s'".formatted(i, photo)));
    records.addAll(
        plain(rows, (i, r) -> "'id':%d,'status':'c%d'".formatted(i, i % 2)).stream()
            .map(
                one ->
                    new TopicRecord(
                        null, START + HOUR, one.value().replaceFirst("\"x\":[^,]*,", "")))
            .toList());
    Matcher counts =
        Pattern.compile("Surveyed (\\d+) rows.* of which (\\d+) have")
            .matcher(String.valueOf(topic(records).note()));

    assertThat(counts.find()).isTrue();
    assertThat(Integer.parseInt(counts.group(1))).isBetween(rows / 2, rows - 1);
    assertThat(counts.group(2)).isEqualTo(counts.group(1));
  }

  static Stream<Arguments> wholeExamples() {
    return Stream.<Surveyed.Cells>of(
            (i, r) -> "'id':%d,'status':'c%d'".formatted(i, i % 3),
            // Corrections, all from one class.
            (i, r) ->
                "'id':%d,'status':'c%d'"
                    .formatted(i < 1450 ? i : 3 * (i - 1450), i < 1450 ? i % 3 : 1),
            (i, r) -> "'id':%d,'status':%s".formatted(i, i % 500 == 0 ? "null" : i % 2),
            (i, r) -> "'id':%d,'status':'%s'".formatted(i, i % 2 == 0 ? "open" : "shut"),
            (i, r) -> "'id':%d,'status':'%s'".formatted(i, i % 3 == 0 ? "unknown" : "c" + i % 3),
            // An id of something else than the row.
            (i, r) ->
                "'user_id':%d,'status':%s"
                    .formatted(r.nextInt(90), r.nextInt(9) == 0 ? "null" : i % 2))
        .map(Arguments::of);
  }

  @ParameterizedTest
  @MethodSource
  void wholeExamples(Surveyed.Cells members) {
    Survey survey = topic(plain(1500, members));

    assertThat(survey.isTable()).isFalse();
    assertThat(survey.settings().given()).doesNotContainKeys("id.unique", "label.ignore");
  }

  @Test
  void aFlagThatIsSetForOneClassAsksForADefaultLabel() {
    Survey survey = topic(new Orders(Shape.CHANGE_EVENTS, "kept").changes(HOUR).records);

    assertThat(survey.settings().given()).containsEntry("label.ignore", "kept");
    assertThat(survey.note()).contains("only class so far is 'returned'", "feedback.default-label");
  }

  @Test
  void anExportLosesItsLateColumnsAndIsOnlyWarnedOfOpenWords() {
    Surveyed.Cells line =
        (i, r) ->
            "%s,%s,%s"
                .formatted(
                    r.nextDouble(),
                    i % 9 == 0 ? "" : r.nextDouble(),
                    i % 9 == 0 ? "open" : "c" + i % 2);
    Surveyed first = Surveyed.lines("x,fee,label\n", line);
    Surveyed second = Surveyed.lines("x,fee,label\n", line, "label.ignore=open");

    assertThat(first.settings()).doesNotContainKey("label.ignore");
    assertThat(first.note()).contains("--set label.ignore=open");
    assertThat(second.settings()).containsEntry("features", "x");
    assertThat(second.note()).contains(Finding.SET_WITH_LABEL.about("'fee'"));
    assertThat(second.usableRows()).isEqualTo(1333);
  }
}
