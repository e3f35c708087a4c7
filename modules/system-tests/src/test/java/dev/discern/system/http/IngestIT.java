package dev.discern.system.http;

import static dev.discern.system.Waiting.patiently;
import static dev.discern.system.http.Instance.JSON;
import static dev.discern.system.http.Instance.ask;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.HttpServer;
import dev.discern.server.ingest.TopicWriter;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.CommittedRecords;
import dev.discern.system.Jvm;
import dev.discern.system.TestPorts;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** One pipeline's life over HTTP. Its broker is a process of its own, so that it can be paused. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class IngestIT {
  private static final String OBSERVATIONS = "/api/observations";
  private static final String LABELS = "/api/labels";

  @TempDir static Path folder;
  private static Jvm broker;
  private static Instance instance;

  /** By id: what every observation that was stored was answered. */
  private static final Map<String, JsonNode> ANSWERS = new HashMap<>();

  @BeforeAll
  static void start() throws Exception {
    int port = TestPorts.reserve();
    broker =
        new Jvm(
            folder.resolve("broker.log"),
            List.of("broker", "--port", "" + port, "--dir", folder.resolve("broker").toString()));
    patiently().until(() -> broker.output().contains(":" + port));
    instance =
        new Instance(
            "127.0.0.1:" + port,
            folder,
            Map.of(
                "name", "desk",
                "http.ingest", "true",
                "http.token", "secret",
                "limits.http-body", "2000000",
                "output.explain", "2"));
  }

  @AfterAll
  static void stop() {
    try (Jvm unused = broker) {
      instance.close();
    }
  }

  private static String observation(@Nullable String id, double a) {
    return "{%s'a':%s,'b':%s,'c':%s}"
        .formatted(id == null ? "" : "'id':'" + id + "',", a, Math.sin(9 * a), Math.cos(7 * a));
  }

  private static HttpRequest.Builder posting(HttpRequest.Builder request, String body) {
    return request
        .header("Content-Type", "application/json")
        .POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
  }

  private static JsonNode post(String path, String body, int status) throws Exception {
    HttpResponse<String> response = ask(posting(instance.request(path), body));
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    return JSON.readTree(response.body());
  }

  private static JsonNode observe(String body, int status) throws Exception {
    JsonNode reply = post(OBSERVATIONS, body, status);
    for (JsonNode one : reply.isArray() ? reply : List.of(reply)) {
      ANSWERS.put(one.get("id").asText(), one);
    }
    return reply;
  }

  private static void awaitExamples(long rows) {
    patiently()
        .until(
            () ->
                instance.pipeline.model() != null && instance.pipeline.model().examples() == rows);
  }

  @Test
  @Order(1)
  void aPipelineCanStartFromRequestsAlone() throws Exception {
    List<String> rows = new ArrayList<>();
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      rows.add(observation("w" + i, i % 3 == 0 ? 4 + i / 10.0 : i / 10.0));
      labels.add("{'id':'w%d','label':'%s'}".formatted(i, i % 3 == 0 ? "fraud" : "legit"));
    }
    assertThat(observe(rows.toString(), 202).get(0)).hasToString("{\"id\":\"w0\"}");
    post(LABELS, labels.toString(), 202);
    awaitExamples(30);
    // Only a few flags are explained in each second, and the next test needs room for its own.
    patiently().until(() -> predictions().size() == 30);
    long second = System.currentTimeMillis() / 1000;
    patiently().until(() -> System.currentTimeMillis() / 1000 > second);
  }

  @Test
  @Order(2)
  void theTopicAndALaterLabelReferToTheAnswerThoughAnotherModelIsServed() throws Exception {

    Settings settings = instance.pipeline.settings();
    Topics topics = instance.topics;
    JsonNode answer = observe(observation(null, 6), 200);
    String id = answer.get("id").asText();
    assertThat(answer.get("class").asText()).isEqualTo("fraud");
    assertThat(answer.at("/reasons/0/feature").asText()).isEqualTo("a");

    ConsumerRecord<byte[], byte[]> stored = stored(id);
    post(LABELS, observation(null, 1.5).replace("}", ",'label':'legit'}"), 202);
    awaitExamples(31);
    // The stored record again stands for one that is read late. Under another key it is a forgery.
    try (TopicWriter writer = new TopicWriter(settings)) {
      Record<byte[], byte[]> late =
          new Record<>(stored.key(), stored.value(), stored.timestamp(), stored.headers());
      writer.write(topics.observations(), List.of(late, late.withKey("copy".getBytes(UTF_8))));
    }
    patiently()
        .until(
            () ->
                predictions().getOrDefault(id, List.of()).size() == 2
                    && predictions().containsKey("copy"));
    assertThat(predictions().get(id)).containsExactly(answer, answer);
    assertThat(predictions().get("copy").get(0).get("model").asLong())
        .isGreaterThan(answer.get("model").asLong());

    post(LABELS, "{'id':'" + id + "','label':'legit'}", 202);
    awaitExamples(32);
    patiently().until(() -> quality().at("/recentMistakes/0/id").asText().equals(id));
    JsonNode mistake = quality().at("/recentMistakes/0");
    assertThat(mistake.get("model")).isEqualTo(answer.get("model"));
    assertThat(mistake.get("posterior")).isEqualTo(answer.at("/posteriors/fraud"));
    assertThat(quality().get("recentFlags").findValuesAsText("id")).contains(id);

    post(LABELS, "{'id':'" + id + "','label':null}", 202);
    awaitExamples(31);
    patiently().until(() -> !quality().get("recentMistakes").findValuesAsText("id").contains(id));
  }

  @Test
  @Order(3)
  void whatIsRefusedSaysWhy() throws Exception {
    String good = observation("refused", 1);
    for (String path : List.of(OBSERVATIONS, LABELS)) {
      assertThat(ask(posting(instance.anonymous(path), good)).statusCode()).isEqualTo(401);
      assertThat(
              ask(posting(instance.request(path), good).header("Origin", "https://example.org"))
                  .statusCode())
          .isEqualTo(403);
      String padded = good.replace("}", ",'label':'legit','pad':'" + "x".repeat(1_000_000) + "'}");
      post(path, padded, 413);
      post(path, "[" + good, 400);
      assertThat(post(path, "[]", path.equals(LABELS) ? 202 : 200)).isEmpty();
    }
    assertThat(post(OBSERVATIONS, "[" + good + ",{'a':1}]", 400).get("message").asText())
        .contains("element 1", "'b'");
    post(OBSERVATIONS, Collections.nCopies(10_001, good).toString(), 413);
    assertThat(post(LABELS, "{'label':'legit'}", 400).get("reason").asText()).isEqualTo("no-id");
    assertThat(post(LABELS, "{'id':'w0'}", 400).get("reason").asText()).isEqualTo("no-label");

    Settings closed = instance.pipeline.settings().with(HttpSettings.INGEST, "false");
    try (HttpServer http = new HttpServer(closed, instance.pipeline)) {
      assertThat(ask(posting(instance.request(http.address() + "api/labels"), good)).body())
          .contains("http.ingest=true");
    }
  }

  @Test
  @Order(4)
  void whatIsSentWhileKafkaHangsNeverTurnsUp() throws Exception {
    broker.signal("STOP");
    try {
      Stream.of(
              posting(instance.request(OBSERVATIONS), observation("lost", 1)),
              posting(
                  instance.request(OBSERVATIONS),
                  List.of(observation("lost1", 1), observation("lost2", 2)).toString()),
              posting(instance.request(LABELS), "{'id':'w0','label':null}"))
          .map(
              request ->
                  Instance.CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()))
          .toList()
          .forEach(response -> assertThat(response.join().statusCode()).isEqualTo(503));
    } finally {
      broker.signal("CONT");
    }
    // These reach every partition, so anything that was sent before them has been scored too.
    observe(
        IntStream.range(0, 20).mapToObj(i -> observation("after" + i, i)).toList().toString(), 200);
    post(LABELS, "{'id':'after0','label':'legit'}", 202);
    awaitExamples(32);
    patiently().until(() -> predictions().keySet().containsAll(ANSWERS.keySet()));
    Map<String, List<JsonNode>> predictions = predictions();
    predictions.remove("copy");
    assertThat(predictions).containsOnlyKeys(ANSWERS.keySet());
    assertThat(predictions.get("after7")).containsExactly(ANSWERS.get("after7"));
  }

  private static JsonNode quality() throws Exception {
    return instance.json("/api/quality");
  }

  private static ConsumerRecord<byte[], byte[]> stored(String id) {
    return read(instance.topics.observations()).stream()
        .filter(record -> new String(record.key(), UTF_8).equals(id))
        .findAny()
        .orElseThrow();
  }

  private static Map<String, List<JsonNode>> predictions() throws IOException {
    Map<String, List<JsonNode>> byKey = new HashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : read(instance.topics.predictions())) {
      assertThat(record.headers()).isEmpty();
      byKey
          .computeIfAbsent(new String(record.key(), UTF_8), unused -> new ArrayList<>())
          .add(JSON.readTree(record.value()));
    }
    return byKey;
  }

  /** All that is committed. */
  private static List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    return CommittedRecords.read(
        Clients.config(instance.pipeline.settings()), new ByteArrayDeserializer(), topic, 0);
  }
}
