package dev.discern.system.stack;

import static dev.discern.system.stack.Rest.JSON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

/**
 * A shop's table of orders changes in every way while Debezium follows it, and SQL then says what
 * Discern should have scored, learned and counted. The connectors are those of the guide.
 */
class OneTableIT extends OnStack {
  private static final int OLD = 2000;
  private static final int NEW = 2000;
  private static final int WAVE = 400;
  private static final int EXPORTED = 100;

  /** The table drawn has each order as it is placed, and the outcome that it is going to have. */
  private static final String TABLES =
      """
      SELECT setseed(0.25);
      CREATE TABLE drawn AS
      SELECT id, ordered_at, ordered_at::date + days AS deliver_on, amount, weight, gift, country,
             jsonb_build_object('items', items, 'channel', channel) AS attrs,
             CASE WHEN weight / 2 + items / 3.0 + gift::int + (channel = 'app')::int
                       + (extract(isodow FROM ordered_at::date + days) > 5)::int + 3 * noise > 6.5
                  THEN 'returned' ELSE 'kept' END AS outcome
      FROM (SELECT id, timestamptz '2025-01-01 00:00Z' + (id + random()) * interval '37 min' AS ordered_at,
                   (random() * 9)::int AS days, 5 + random() * 200 AS amount, random() AS noise,
                   round((1 + random() * 4 + random() * 4)::numeric, 3) AS weight, random() < 0.3 AS gift,
                   (ARRAY['DE', 'FR', 'NL', NULL])[1 + floor(random() * 4)] AS country,
                   1 + (random() * 5)::int AS items, (ARRAY['web', 'app'])[1 + floor(random() * 2)] AS channel
            FROM generate_series(1, 5000) id) AS random_values;
      -- PostgreSQL stores a value this long apart from its row, and omits it from the row's updates.
      UPDATE drawn SET attrs = attrs || jsonb_build_object(
        'note', (SELECT string_agg(md5(id || '/' || n), ' ') FROM generate_series(1, 100) n))
      WHERE id % 8 = 1;
      CREATE TABLE orders (
        id bigint PRIMARY KEY, ordered_at timestamptz NOT NULL, deliver_on date, amount numeric(10, 2) NOT NULL,
        weight numeric(6, 3), gift boolean, country text, attrs jsonb, outcome text, updated_at timestamptz NOT NULL);
      CREATE PUBLICATION dbz_publication FOR TABLE orders;
      """;

  /** Each script below takes a first and a last id. */
  private static final String PLACE =
      """
      INSERT INTO orders
      SELECT id, ordered_at, deliver_on, amount, weight, gift, country, attrs, NULL, ordered_at
      FROM drawn WHERE id BETWEEN %1$d AND %2$d ORDER BY id;
      """;

  /** A return is refunded, which gives the outcome away. One new order in ten stays open. */
  private static final String CLOSE =
      """
      UPDATE orders SET outcome = drawn.outcome, updated_at = updated_at + interval '9 days',
                        amount = CASE drawn.outcome WHEN 'returned' THEN 0 ELSE orders.amount END
      FROM drawn WHERE drawn.id = orders.id AND orders.id BETWEEN %1$d AND %2$d
                   AND (orders.id <= 2000 OR orders.id %% 10 <> 0);
      """;

  private static final String TOUCH =
      """
      UPDATE orders SET updated_at = updated_at + interval '1 hour' WHERE id BETWEEN %1$d AND %2$d AND id %% 3 = 0;
      """;

  /** Changes a feature of rows that have been scored or learned. */
  private static final String REWEIGH =
      """
      UPDATE orders SET weight = weight + 20 WHERE id BETWEEN %1$d AND %2$d AND id %% 7 = 0;
      """;

  private static final String CORRECT_AND_DELETE =
      """
      UPDATE orders SET outcome = CASE outcome WHEN 'kept' THEN 'returned' WHEN 'returned' THEN 'kept' END
      WHERE id BETWEEN %1$d AND %2$d AND id %% 17 = 0;
      UPDATE orders SET outcome = NULL WHERE id BETWEEN %1$d AND %2$d AND id %% 41 = 0;
      DELETE FROM orders WHERE id BETWEEN %1$d AND %2$d AND id %% 23 = 0;
      """;

  @Test
  void predictionsRowsAndErrorsAreThoseOfTheTable() throws Exception {
    Page guide = new Page("database.md");
    postgres.sql(TABLES);
    change(1, OLD, PLACE, CLOSE);
    sh(guide.with("PostgresConnector"));
    awaitChanges(OLD);

    // The shop is at work before anyone runs init, which so sees what a label's update changes.
    change(OLD + 1, OLD + WAVE, PLACE, TOUCH, CLOSE);
    // The wave has an insert for each order, and touches a third of them and closes nine tenths.
    awaitChanges(OLD + WAVE + WAVE / 3 + 1 + WAVE * 9 / 10);
    assertThat(sh(guide.with("discern init")).err())
        .contains("change when the label is set: 'amount', 'updated_at'");
    assertThat(features())
        .containsExactlyInAnyOrder(
            "ordered_at",
            "deliver_on",
            "weight",
            "gift",
            "country",
            "attrs.items",
            "attrs.channel");

    try (AutoCloseable run = start(guide.with("discern run"))) {
      // Without stored offsets, Debezium would answer a crash with a second snapshot.
      eventually(
          () ->
              assertThat(connect.rest.get("/connectors/orders/offsets").toString())
                  .contains("lsn")
                  .doesNotContain("snapshot"));
      for (int first = OLD + WAVE + 1; first <= OLD + NEW; first += WAVE) {
        int last = first + WAVE - 1;
        change(first, last, PLACE, TOUCH, REWEIGH, CLOSE, TOUCH, CORRECT_AND_DELETE);
        // A crash repeats nothing if it comes just after Connect has stored its offsets.
        if (!insertsAreRepeated(last) && last < OLD + NEW) {
          connect.crashAndRestart();
          sh(guide.with("PostgresConnector"));
        }
      }
      assertThat(insertsAreRepeated(OLD + NEW)).isTrue();
      assertThat(records(CHANGES))
          .anyMatch(
              event -> String.valueOf(event.value()).contains("__debezium_unavailable_value"));
      change(1, OLD + WAVE, TOUCH, REWEIGH, CORRECT_AND_DELETE);
      sh(guide.with("JdbcSinkConnector"));

      eventually(
          () -> assertThat(postgres.sql("SELECT count(*) FROM predictions")).isEqualTo("" + NEW));
      eventually(OneTableIT::assertCountsAreTheTables);
      eventually(OneTableIT::assertWeightsAreLearnedAsPlaced);
      assertAnExportGetsTheTopicsPredictions();

      // Each partition has now been read beyond every change, so these counts are final.
      assertCountsAreTheTables();
      assertThat(records("discern.rejects")).isEmpty();
      assertThat(records("discern.predictions")).hasSize(NEW + EXPORTED);
      assertThat(predictions().keySet()).hasSize(NEW + EXPORTED).allMatch(id -> id > OLD);
    }
  }

  private static void change(int first, int last, String... scripts) throws Exception {
    postgres.sql(String.join("", scripts).formatted(first, last));
  }

  private static List<String> features() throws Exception {
    return Files.readAllLines(folder.resolve("orders.properties")).stream()
        .filter(line -> line.startsWith("features="))
        .flatMap(line -> Stream.of(line.substring("features=".length()).split(",")))
        .toList();
  }

  /** Waits for the inserts up to that id, and says whether the topic has any of them twice. */
  private static boolean insertsAreRepeated(int last) {
    eventually(() -> assertThat(insertedKeys().distinct().count()).isEqualTo(last - OLD));
    return insertedKeys().count() > last - OLD;
  }

  private static Stream<String> insertedKeys() {
    return records(CHANGES).stream()
        .filter(event -> event.value() != null && event.value().contains("\"op\":\"c\""))
        .map(ConsumerRecord::key);
  }

  private static void assertCountsAreTheTables() throws Exception {
    String rows =
        """
        SELECT json_object_agg(outcome, count)
        FROM (SELECT outcome, count(*) FROM orders WHERE outcome IS NOT NULL GROUP BY outcome) AS classes
        """;
    assertThat(dashboard.get("/api/quality").path("rows"))
        .isEqualTo(JSON.readTree(postgres.sql(rows)));
    String errors =
        """
        SELECT count(*), count(*) FILTER (WHERE class <> outcome)
        FROM orders JOIN predictions ON predictions.id = orders.id::text WHERE outcome IS NOT NULL
        """;
    JsonNode total = dashboard.get("/api/quality").path("total");
    assertThat(total.path("outcomes") + "|" + total.path("errors")).isEqualTo(postgres.sql(errors));
  }

  /** Each class's mean is that of its rows as they were first seen, not as they were reweighed. */
  private static void assertWeightsAreLearnedAsPlaced() throws Exception {
    JsonNode model = JSON.readTree(sh("./discern model export --config orders.properties").out());
    int column = model.get("columns").findValuesAsText("feature").indexOf("weight");
    for (String label : List.of("kept", "returned")) {
      JsonNode moments = model.get("moments").get(label);
      String mean =
          "SELECT avg(drawn.weight) FROM orders JOIN drawn USING (id) WHERE orders.outcome = '%s'";
      assertThat(
              moments.at("/origin/" + column).asDouble()
                  + moments.at("/offset/" + column).asDouble())
          .isCloseTo(Double.parseDouble(postgres.sql(mean.formatted(label))), within(1e-9));
    }
  }

  /** Pins a model, places more orders, and scores PostgreSQL's own CSV of them with that model. */
  private static void assertAnExportGetsTheTopicsPredictions() throws Exception {
    int version = dashboard.get("/api/model").get("version").asInt();
    sh(
        """
        ./discern model pin %1$d --config orders.properties
        ./discern model export %1$d --config orders.properties --out model.json
        """
            .formatted(version));
    eventually(() -> assertThat(dashboard.get("/api/model").path("pinned").asBoolean()).isTrue());
    change(OLD + NEW + 1, OLD + NEW + EXPORTED, PLACE);
    String export =
        """
        SET TIME ZONE 'Asia/Kolkata';
        COPY (SELECT * FROM orders WHERE id > %d) TO STDOUT CSV HEADER
        """;
    Files.writeString(folder.resolve("export.csv"), postgres.sql(export.formatted(OLD + NEW)));
    List<String> lines = sh("./discern predict model.json export.csv").out().lines().toList();
    assertThat(lines).hasSize(EXPORTED);

    eventually(() -> assertThat(predictions()).hasSize(NEW + EXPORTED));
    Map<Integer, JsonNode> predictions = predictions();
    for (String line : lines) {
      JsonNode ofFile = JSON.readTree(line);
      JsonNode ofTopic = predictions.get(ofFile.get("id").asInt());
      assertThat(ofTopic.get("model").asInt()).isEqualTo(version);
      assertThat(JSON.readTree(ofTopic.get("posteriors").asText()).get("returned").asDouble())
          .as(line)
          .isCloseTo(ofFile.at("/posteriors/returned").asDouble(), within(1e-9));
    }
  }

  private static Map<Integer, JsonNode> predictions() throws Exception {
    Map<Integer, JsonNode> predictions = new HashMap<>();
    for (ConsumerRecord<String, String> record : records("discern.predictions")) {
      JsonNode prediction = JSON.readTree(record.value()).get("payload");
      predictions.put(prediction.get("id").asInt(), prediction);
    }
    return predictions;
  }
}
