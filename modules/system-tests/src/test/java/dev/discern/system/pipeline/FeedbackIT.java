package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.HttpServer;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import dev.discern.testing.Project;
import java.io.OutputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** Labels that come by id, late or early. */
class FeedbackIT extends OnBroker {
  @Test
  void labelsFromAnotherClientEndInTheBatchFitAndExactCountsOnEveryInstance() throws Exception {
    String kcat = Project.program("kcat").toString();
    Random random = new Random(11);
    Csv data = Blobs.draw(random, 3, 4, 1200);
    Settings settings =
        settings("loop", data, "model.kind", "qda", "model.shrinkage", "0", "quality.window", "1s");
    try (Admin admin = Admin.create(Clients.config(settings))) {
      admin
          .createTopics(
              List.of(
                  new NewTopic("loop.observations", 3, (short) 1),
                  new NewTopic("loop.labels", 5, (short) 1)))
          .all()
          .get();
    }
    Traffic traffic = new Traffic(settings);

    // Each id gets one to four words, the last of which counts; an empty one is a tombstone.
    List<Integer> turns = new ArrayList<>();
    IntStream.range(0, 1100)
        .forEach(id -> turns.addAll(Collections.nCopies(1 + random.nextInt(4), id)));
    Collections.shuffle(turns, random);
    Map<Integer, String> last = new TreeMap<>();
    List<String> lines = new ArrayList<>();
    for (int id : turns) {
      int dice = random.nextInt(10);
      String label = dice == 0 ? null : dice < 3 ? "c" + random.nextInt(4) : data.labels().get(id);
      last.compute(id, (unused, old) -> label);
      lines.add(id + "|" + (label == null ? "" : "{\"label\":\"" + label + "\"}"));
    }
    Csv truth =
        new Csv(
            data.columns(),
            last.keySet().stream().map(data.rows()::get).toList(),
            List.copyOf(last.values()));
    List<ProducerRecord<String, String>> observations =
        new ArrayList<>(
            IntStream.range(0, 1200)
                .mapToObj(
                    i ->
                        new ProducerRecord<>(
                            "loop.observations", "" + i, Traffic.json(data, i).toString()))
                .toList());
    Collections.shuffle(observations, random);

    try (Pipeline one = Pipeline.start(settings);
        Pipeline two = Pipeline.start(elsewhere(settings));
        HttpServer first = new HttpServer(settings, one);
        HttpServer second = new HttpServer(settings, two)) {
      for (int part = 0; part < 3; part++) {
        kcat(kcat, lines.subList(part * lines.size() / 3, (part + 1) * lines.size() / 3));
        traffic.send(observations.subList(400 * part, 400 * (part + 1)));
        traffic.read("loop.predictions", 400 * (part + 1));
      }
      Map<String, Map<String, Long>> confusion = new TreeMap<>();
      Map<Long, Long> byVersion = new TreeMap<>();
      double[] logLoss = {0};
      for (var record : traffic.read("loop.predictions", 1200)) {
        JsonNode prediction = Traffic.parse(record);
        String label = last.get(Integer.valueOf(record.key()));
        if (label != null) {
          confusion
              .computeIfAbsent(label, unused -> new TreeMap<>())
              .merge(prediction.get("class").asText(), 1L, Long::sum);
          byVersion.merge(prediction.get("model").asLong(), 1L, Long::sum);
          logLoss[0] -=
              Math.log(Math.max(1e-15, prediction.get("posteriors").path(label).asDouble()))
                  / last.size();
        }
      }
      long errors =
          last.size()
              - confusion.entrySet().stream()
                  .mapToLong(row -> row.getValue().getOrDefault(row.getKey(), 0L))
                  .sum();
      TrainedModel batch = TrainedModel.fit(1, Traffic.moments(truth), settings);
      for (Pipeline instance : List.of(one, two)) {
        await()
            .atMost(Traffic.PATIENCE)
            .untilAsserted(
                () -> Traffic.assertSamePosteriors(instance.model(), batch, data.rows()));
        assertThat(instance.model().examples()).isEqualTo(last.size());
      }
      for (HttpServer server : List.of(first, second)) {
        await()
            .atMost(Traffic.PATIENCE)
            .untilAsserted(
                () -> {
                  JsonNode quality =
                      new ObjectMapper()
                          .readTree(
                              URI.create("http://127.0.0.1:" + server.port() + "/api/quality")
                                  .toURL()
                                  .openStream());
                  JsonNode total = quality.get("total");
                  assertThat(total.get("outcomes").asLong()).isEqualTo(last.size());
                  assertThat(total.get("errors").asLong()).isEqualTo(errors);
                  assertThat(total.get("confusion").toString())
                      .isEqualTo(new ObjectMapper().writeValueAsString(confusion));
                  assertThat(total.get("logLoss").asDouble()).isCloseTo(logLoss[0], within(1e-9));
                  assertThat(total.get("predictions").asLong()).isEqualTo(1200);
                  assertThat(total.get("labelCoverage").asDouble()).isEqualTo(last.size() / 1200.0);
                  assertThat(
                          quality
                              .get("windows")
                              .valueStream()
                              .mapToLong(window -> window.get("errors").asLong())
                              .sum())
                      .isEqualTo(errors);
                  assertThat(
                          quality
                              .get("models")
                              .valueStream()
                              .filter(range -> range.get("outcomes").asLong() > 0)
                              .collect(
                                  Collectors.toMap(
                                      range -> range.get("from").asLong(),
                                      range -> range.get("outcomes").asLong())))
                      .isEqualTo(byVersion);
                });
      }
      assertThat(one.coordinates()).isNotEqualTo(two.coordinates());
      assertThat(traffic.read("loop.rejects", 0)).isEmpty();
    }
  }

  private static void kcat(String program, List<String> lines) throws Exception {
    Process process =
        new ProcessBuilder(
                program,
                "-b",
                broker.bootstrapServers(),
                "-P",
                "-Z",
                "-K|",
                "-X",
                "enable.idempotence=true",
                "-t",
                "loop.labels")
            .redirectErrorStream(true)
            .start();
    try (OutputStream in = process.getOutputStream()) {
      in.write((String.join("\n", lines) + "\n").getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  @Test
  void aLabelWithNoObservationInTheWindowIsRejectedEvenOnAQuietTopic() {
    Csv data = Blobs.draw(new Random(1), 2, 2, 20);
    Traffic traffic =
        new Traffic(settings("expiry", data, "feedback.window", "2s", "quality.window", "1s"));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      traffic.train(data);
      Traffic.model(pipeline, 20);
      traffic.observe(slice(data, 0, 1));
      traffic.read(traffic.topics.predictions(), 1);
      traffic.send(List.of(traffic.label("nobody", "c0")));
      traffic.read(traffic.topics.rejects(), 1);
      // The first reject shows that the observation's window has passed too.
      traffic.send(List.of(traffic.label(0, "c0")));
      assertThat(traffic.read(traffic.topics.rejects(), 2))
          .allSatisfy(
              reject -> {
                assertThat(Traffic.header(reject, "discern.reason")).isEqualTo("no-observation");
                assertThat(Traffic.header(reject, "discern.topic"))
                    .isEqualTo(traffic.topics.labels());
                assertThat(reject.value()).isEqualTo("{\"label\":\"c0\"}");
              })
          .extracting(ConsumerRecord::key)
          .containsExactlyInAnyOrder("nobody", "0");
      await()
          .atMost(Traffic.PATIENCE)
          .until(
              () -> pipeline.quality().summary().at("/total/rejects/no-observation").asInt() == 2);
      int windows = pipeline.quality().whole().get("windows").size();
      await()
          .atMost(Traffic.PATIENCE)
          .until(() -> pipeline.quality().whole().get("windows").size() > windows);
      assertThat(pipeline.model().examples()).isEqualTo(20);
    }
  }

  @Test
  void wholeExamplesAndMemosSurviveRestartsAndAChangeOfWindow() {
    Csv data = Blobs.draw(new Random(2), 2, 2, 60);
    Traffic traffic = new Traffic(settings("whole", data));
    String labels = traffic.topics.labels();
    long before;
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      traffic.train(slice(data, 20, 60));
      Traffic.model(pipeline, 40);
      traffic.observe(slice(data, 0, 3));
      before = Traffic.total(pipeline, "predictions", 3).get("outcomes").asLong();
      String named = Traffic.json(data, 10).put("id", "n").put("label", "c0").toString();
      traffic.send(
          List.of(
              new ProducerRecord<>(labels, "0", Traffic.example(data, 0)), // Observation 0, twice.
              new ProducerRecord<>(labels, "0", Traffic.example(data, 0)),
              new ProducerRecord<>(
                  labels, "1", Traffic.example(data, 11)), // Only its key is like observation 1.
              new ProducerRecord<>(labels, "n", named), // An example with an id of its own, twice.
              new ProducerRecord<>(labels, "n", named)));
      Traffic.model(pipeline, 43);
      assertThat(Traffic.total(pipeline, "outcomes", before + 3).get("labelCoverage").asDouble())
          .isEqualTo(1.0 / 3);
    }
    try (Pipeline pipeline =
        Pipeline.start(traffic.settings.with(Map.of("feedback.window", "7h")))) {
      traffic.send(
          List.of(
              traffic.label("n", null),
              traffic.label(0, "c1"),
              traffic.label(0, "c1"),
              traffic.label(0, "c0"),
              traffic.label(1, "c1"),
              traffic.label(2, "c0")));
      List<Integer> kept =
          IntStream.range(0, 60).filter(i -> i < 3 || i == 11 || i >= 20).boxed().toList();
      TrainedModel batch =
          TrainedModel.fit(
              1,
              Traffic.moments(
                  new Csv(
                      data.columns(),
                      kept.stream().map(data.rows()::get).toList(),
                      kept.stream().map(data.labels()::get).toList())),
              traffic.settings);
      await()
          .atMost(Traffic.PATIENCE)
          .untilAsserted(() -> Traffic.assertSamePosteriors(pipeline.model(), batch, data.rows()));
      assertThat(Traffic.total(pipeline, "labelCoverage", 1).get("outcomes").asLong())
          .isEqualTo(before + 4);
    }
  }
}
