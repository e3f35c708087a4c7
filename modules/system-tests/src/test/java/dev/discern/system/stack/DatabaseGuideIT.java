package dev.discern.system.stack;

import static dev.discern.system.Waiting.patiently;
import static dev.discern.system.stack.Rest.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.testing.Csv;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.junit.jupiter.api.Test;

/** What the manual prints about databases and Kafka Connect, taken from its pages. */
class DatabaseGuideIT extends OnStack {
  @Test
  void everyStepOfTheGuideDoesWhatItSays() throws Exception {
    Page guide = new Page("database.md");
    postgres.sql(guide.next("CREATE TABLE"));
    sh(guide.next("PostgresConnector"));
    awaitChanges(1200);

    sh(guide.next("discern init"));
    assertThat(Files.readAllLines(folder.resolve("orders.properties")))
        .containsAll(guide.next("id.unique").lines().toList())
        .contains("features=ordered_at,department,seller,amount,items,past_returns,delivery_days");

    try (AutoCloseable run = start(guide.next("discern run"))) {
      postgres.sql(guide.next("INSERT"));
      eventually(() -> assertThat(records("discern.predictions")).hasSize(201));
      assertThat(sh(guide.next("discern tail")).out()).hasLineCount(201).contains("\"A11201\"");

      sh(guide.next("JdbcSinkConnector"));
      eventually(
          () -> assertThat(postgres.sql("SELECT count(*) FROM predictions")).isEqualTo("201"));
      assertThat(postgres.sql(guide.next("ORDER BY risk"))).hasLineCount(5);

      postgres.sql(guide.next("UPDATE"));
      String quality = guide.next("/api/quality");
      String counts = postgres.sql(guide.next("AS errors"));
      assertThat(counts).startsWith("200|");
      eventually(
          () -> {
            JsonNode total = JSON.readTree(sh(quality).out()).path("total");
            assertThat(total.path("outcomes") + "|" + total.path("errors")).isEqualTo(counts);
          });
      eventually(
          () -> assertThat(dashboard.get("/api/model").path("examples").asInt()).isEqualTo(1200));
      assertThat(records("discern.rejects")).isEmpty();
    }
    assertThat(guide.rest()).isEmpty();
  }

  @Test
  void theSinkRecipeTakesKeysOfEveryKind() throws Exception {
    Page page = new Page("pipeline.md");
    Settings settings =
        settings(
                "keys",
                new Csv(List.of("x"), List.of(), List.of()),
                "output.details",
                "true",
                "output.explain",
                "1")
            .with(properties(page.with("output.flat=true")));
    try (Pipeline pipeline = Pipeline.start(settings);
        var producer =
            new KafkaProducer<>(
                Clients.config(settings), new ByteArraySerializer(), new ByteArraySerializer())) {
      for (int x : List.of(0, 1, 2, 10, 11, 12)) {
        String example = "{\"x\":%d,\"label\":\"%s\"}".formatted(x, x < 10 ? "low" : "high");
        producer.send(new ProducerRecord<>("keys.labels", example.getBytes(UTF_8))).get();
      }
      patiently().until(pipeline::model, model -> model != null && model.examples() == 6);
      byte[] low = "{\"x\":1}".getBytes(UTF_8);
      for (byte[] key :
          List.of(
              "A1".getBytes(UTF_8),
              new LongSerializer().serialize("", 200L),
              "{\"order\":3}".getBytes(UTF_8))) {
        producer.send(new ProducerRecord<>("keys.observations", key, low)).get();
      }
      producer
          .send(new ProducerRecord<>("keys.observations", "{\"id\":4,\"x\":11}".getBytes(UTF_8)))
          .get();

      Map<String, String> sink = properties(page.with("key.converter"));
      sink.putAll(
          Map.of(
              "connector.class", "io.debezium.connector.jdbc.JdbcSinkConnector",
              "topics", "keys.predictions",
              "connection.url", "jdbc:postgresql://127.0.0.1:" + postgres.port() + "/shop",
              "connection.username", "shop",
              "connection.password", "secret",
              "schema.evolution", "basic",
              "insert.mode", "upsert",
              "primary.key.mode", "record_value",
              "primary.key.fields", "id"));
      connect.rest.send("PUT", "/connectors/keys/config", sink);
      String query =
          """
          SELECT id, class, probability = (posteriors::jsonb ->> class)::float8, reasons::jsonb -> 0 ->> 'feature'
          FROM keys_predictions ORDER BY id
          """;
      eventually(
          () ->
              assertThat(postgres.sql(query).lines())
                  .containsExactly("200|low|t|x", "3|low|t|x", "4|high|t|x", "A1|low|t|x"));
    }
  }

  private static Map<String, String> properties(String block) {
    return block
        .lines()
        .map(line -> line.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
  }
}
