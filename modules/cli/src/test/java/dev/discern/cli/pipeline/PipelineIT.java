package dev.discern.cli.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.cli.TestBroker;
import dev.discern.core.InputException;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.model.ModelFile;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.Pipeline;
import dev.discern.streams.internal.Topics;
import dev.discern.testing.Csv;
import dev.discern.testing.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pipeline on a real broker with four partitions. */
class PipelineIT {
  @TempDir static Path folder;
  private static TestBroker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = TestBroker.start(folder.resolve("broker"));
  }

  @AfterAll
  static void stopBroker() throws Exception {
    if (broker != null) {
      broker.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"iris", "iris-standardised", "pima", "vehicle"})
  void agreesWithRForLdaAndAfterARestartForQda(String name) throws Exception {
    Path reference = Project.shared("reference/" + name);
    Csv train = Csv.labelled(reference.resolve("train.csv"));
    Csv test = Csv.labelled(reference.resolve("test.csv"));
    Traffic traffic = new Traffic(settings(name, train).with(Map.of("model.shrinkage", "0")));
    traffic.train(train);
    int expected = 0;
    for (String kind : List.of("lda", "qda")) {
      try (Pipeline pipeline = Pipeline.start(traffic.settings.with(Map.of("model.kind", kind)))) {
        long version = model(pipeline, train.rows().size(), kind).version();
        traffic.observe(test);
        expected += test.rows().size();
        Csv answers = Csv.numbers(reference.resolve(kind + ".csv"));
        List<Integer> checked = new ArrayList<>();
        for (var record : traffic.read(traffic.topics.predictions(), expected)) {
          JsonNode prediction = Traffic.parse(record);
          if (prediction.get("model").asLong() == version) {
            int row = Integer.parseInt(prediction.get("id").asText());
            for (int k = 0; k < answers.columns().size(); k++) {
              assertThat(prediction.get("posteriors").get(answers.columns().get(k)).asDouble())
                  .isCloseTo(answers.rows().get(row)[k], within(1e-8));
            }
            checked.add(row);
          }
        }
        assertThat(checked).hasSameSizeAs(test.rows()).doesNotHaveDuplicates();
      }
    }
  }

  @Test
  void resumesWithOrWithoutLocalStateAndCountsTheInitialModelOnce() {
    Csv data = gaussians(3, 1500);
    Settings plain = settings("resume", data);
    Path file = folder.resolve("initial.json");
    ModelFile.write(TrainedModel.fit(1, moments(data), plain), file);
    Traffic traffic = new Traffic(plain.with(Map.of("model.initial", file.toString())));
    traffic.train(data);
    TrainedModel before;
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      before = model(pipeline, 3000, "lda");
    }
    for (Settings again :
        List.of(
            traffic.settings,
            traffic.settings.with(Map.of("state.dir", folder.resolve("empty").toString())))) {
      try (Pipeline pipeline = Pipeline.start(again)) {
        assertThat(pipeline.model().version()).isEqualTo(before.version());
        assertThat(pipeline.model().examples()).isEqualTo(before.examples());
        traffic.train(data);
        before = model(pipeline, before.examples() + 1500, "lda");
      }
    }
    assertThat(before.moments().classes().get("c0").mean())
        .containsExactly(moments(data).classes().get("c0").mean(), within(1e-12));
    assertThatThrownBy(() -> Pipeline.start(plain.with(Map.of("feature.x0.transform", "log"))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("retrain under a new 'name'");
  }

  @Test
  void earlyObservationsWaitAndUnusableRecordsAreRejected() throws Exception {
    Csv data = gaussians(2, 40);
    Traffic traffic = new Traffic(settings("early", data).with(Map.of("limits.waiting", "2")));
    Topics topics = traffic.topics;
    List<String> bad =
        Arrays.asList(
            "{",
            null,
            "{\"x0\":1,\"label\":\"z\"}",
            "{\"x0\":1,\"x1\":\"a\",\"label\":\"z\"}",
            "{\"x0\":1,\"x1\":NaN,\"label\":\"z\"}",
            "{\"x0\":1,\"x1\":1e300,\"label\":\"z\"}",
            "x".repeat(1_040_000));
    String good = "{\"x0\":1,\"x1\":2}";
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (String value : bad) {
      records.add(new ProducerRecord<>(topics.labels(), null, value));
      records.add(new ProducerRecord<>(topics.observations(), "bad", value));
    }
    records.add(new ProducerRecord<>(topics.labels(), "bad", good));
    records.add(new ProducerRecord<>(topics.models(), "1/0", "not a model"));
    long time = System.currentTimeMillis() - 5000;
    for (String key : List.of("a", "b", "c")) {
      records.add(
          new ProducerRecord<>(
              topics.observations(),
              0,
              time,
              key,
              good,
              new RecordHeaders().add("trace", key.getBytes(UTF_8))));
    }
    traffic.send(records);
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      var rejects = traffic.read(topics.rejects(), 2 * bad.size() + 2);
      assertThat(rejects)
          .hasSize(2 * bad.size() + 2)
          .allSatisfy(reject -> assertThat(Traffic.header(reject, "discern.message")).isNotBlank());
      assertThat(rejects)
          .filteredOn(reject -> "c".equals(reject.key()))
          .singleElement()
          .satisfies(
              reject -> {
                assertThat(reject.value()).isEqualTo(good);
                assertThat(Traffic.header(reject, "trace")).isEqualTo("c");
                assertThat(Traffic.header(reject, "discern.reason")).isEqualTo("no-model");
                assertThat(Traffic.header(reject, "discern.topic"))
                    .isEqualTo(topics.observations());
              });
      assertThat(pipeline.model()).isNull();
    }
    traffic.train(data);
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      assertThat(model(pipeline, 40, "lda").classifier().classes())
          .containsExactly("c0", "c1", "c2");
      var predictions = traffic.read(topics.predictions(), 2);
      assertThat(predictions).extracting(ConsumerRecord::key).containsExactlyInAnyOrder("a", "b");
      for (var prediction : predictions) {
        assertThat(prediction.timestamp()).isEqualTo(time);
        assertThat(Traffic.header(prediction, "trace")).isEqualTo(prediction.key());
        assertThat(Traffic.parse(prediction).get("id").asText()).isEqualTo(prediction.key());
      }
    }
  }

  @Test
  void modelsLargerThanARecordArePublished() {
    Csv data = gaussians(320, 60);
    Traffic traffic = new Traffic(settings("wide", data).with(Map.of("model.kind", "qda")));
    long version = 0;
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      for (int round = 1; round <= 2; round++) {
        traffic.train(data);
        version = model(pipeline, 60L * round, "qda").version();
      }
    }
    Map<String, String> compacted = new HashMap<>();
    traffic
        .read(traffic.topics.models(), 1)
        .forEach(record -> compacted.compute(record.key(), (key, old) -> record.value()));
    assertThat(compacted).containsKey(version + "/2");
    assertThat(compacted).containsKey("1/2");
  }

  private static TrainedModel model(Pipeline pipeline, long examples, String kind) {
    return await()
        .atMost(Duration.ofSeconds(60))
        .failFast(() -> assertThat(pipeline.stopped()).isNotDone())
        .until(
            pipeline::model,
            model -> model != null && model.examples() == examples && model.kind().equals(kind));
  }

  private static Settings settings(String name, Csv data) {
    return Settings.of(
        Map.of(
            "name",
            name,
            "features",
            String.join(",", data.columns()),
            "refit.interval",
            "200ms",
            "state.dir",
            folder.resolve(name).toString(),
            "kafka.bootstrap.servers",
            broker.bootstrapServers()));
  }

  private static Csv gaussians(int width, int rows) {
    Random random = new Random(1);
    return new Csv(
        IntStream.range(0, width).mapToObj(j -> "x" + j).toList(),
        IntStream.range(0, rows)
            .mapToObj(
                i ->
                    IntStream.range(0, width)
                        .mapToDouble(j -> i % 3 + random.nextGaussian())
                        .toArray())
            .toList(),
        IntStream.range(0, rows).mapToObj(i -> "c" + i % 3).toList());
  }

  private static MomentSet moments(Csv data) {
    MomentSet moments = new MomentSet(data.columns().size());
    for (int i = 0; i < data.rows().size(); i++) {
      moments.add(data.labels().get(i), data.rows().get(i));
    }
    return moments;
  }
}
