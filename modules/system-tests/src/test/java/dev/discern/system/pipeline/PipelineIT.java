package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import dev.discern.testing.Project;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pipeline on a real broker with four partitions. */
class PipelineIT extends OnBroker {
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
    Csv data = Blobs.draw(new Random(1), 3, 3, 1500);
    Settings plain = settings("resume", data);
    Path file = folder.resolve("initial.json");
    ModelFile.write(TrainedModel.fit(1, Traffic.moments(data), plain), file);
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
        .containsExactly(Traffic.moments(data).classes().get("c0").mean(), within(1e-12));
    assertThatThrownBy(() -> Pipeline.start(plain.with(Map.of("feature.x0.transform", "log"))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("retrain under a new 'name'");
  }

  @Test
  void earlyObservationsWaitAndUnusableRecordsAreRejected() throws Exception {
    Csv data = Blobs.draw(new Random(1), 2, 3, 40);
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

  private static TrainedModel model(Pipeline pipeline, long examples, String kind) {
    return Traffic.model(
        pipeline, model -> model.examples() == examples && model.kind().equals(kind));
  }
}
