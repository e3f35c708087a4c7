package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.state.Chunks;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.Test;

/** Records that could spoil what has been learned. */
class BadInputIT extends OnBroker {
  @Test
  void oddTimestampsNeitherWipeTheMomentsNorExpireTheWindow() throws Exception {
    Csv data = Blobs.draw(new Random(1), 2, 2, 104);
    // The shrinkage is fixed because the automatic one depends on whether a model forgets.
    Settings settings =
        settings(
            "clocks",
            data,
            "model.half-life",
            "1h",
            "feedback.window",
            "1h",
            "model.shrinkage",
            "0");
    try (Admin admin = Admin.create(Clients.config(settings))) {
      Map<String, String> anyTime = Map.of("message.timestamp.after.max.ms", "" + Long.MAX_VALUE);
      admin
          .createTopics(
              Stream.of("clocks.labels", "clocks.observations")
                  .map(name -> new NewTopic(name, 4, (short) 1).configs(anyTime))
                  .toList())
          .all()
          .get();
    }
    Traffic traffic = new Traffic(settings);
    long past = System.currentTimeMillis() - TimeUnit.DAYS.toMillis(2);
    long ahead = System.currentTimeMillis() + TimeUnit.DAYS.toMillis(3650);
    try (Pipeline pipeline = Pipeline.start(settings)) {
      traffic.send(
          IntStream.range(0, 100)
              .mapToObj(
                  i ->
                      new ProducerRecord<String, String>(
                          "clocks.labels", i % 4, past, null, Traffic.example(data, i)))
              .toList());
      Traffic.model(pipeline, 100);
      traffic.send(
          List.of(
              new ProducerRecord<>(
                  "clocks.observations", 0, past, "a", Traffic.json(data, 100).toString()),
              new ProducerRecord<>(
                  "clocks.observations", 0, ahead, "b", Traffic.json(data, 101).toString()),
              new ProducerRecord<>("clocks.labels", 1, ahead, null, Traffic.example(data, 102)),
              new ProducerRecord<>("clocks.labels", 1, ahead, null, "not JSON"),
              // A producer refuses to build a record without a timestamp.
              new ProducerRecord<String, String>(
                  "clocks.labels", 2, past, null, Traffic.example(data, 103)) {
                @Override
                public Long timestamp() {
                  return -1L;
                }
              }));
      assertThat(traffic.read("clocks.predictions", 2)).hasSize(2);
      assertThat(traffic.read("clocks.rejects", 1)).hasSize(1);
      traffic.send(List.of(traffic.label("a", "c0"), traffic.label("b", "c1")));
      Traffic.assertSamePosteriors(
          Traffic.model(pipeline, 104),
          TrainedModel.fit(
              1, Traffic.moments(data), settings.with(Map.of("model.half-life", "off"))),
          data.rows());
    }
  }

  @Test
  void theGuardStopsAWildRowButNotADriftAndClassesAreLimited() {
    Csv data = Blobs.draw(new Random(2), 2, 2, 200);
    Traffic traffic = new Traffic(settings("guard", data, "limits.classes", "10"));
    String labels = traffic.topics.labels();
    ProducerRecord<String, String> wild =
        new ProducerRecord<>(labels, 0, null, "{\"x0\":1e12,\"x1\":0,\"label\":\"c0\"}");
    traffic.train(data);
    traffic.send(List.of(wild)); // Before there is any model.
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      Traffic.assertSamePosteriors(
          Traffic.model(pipeline, 200),
          TrainedModel.fit(1, Traffic.moments(data), traffic.settings),
          data.rows());
      assertThat(
              Traffic.header(traffic.read(traffic.topics.rejects(), 1).get(0), "discern.message"))
          .contains("'x0' is 1.0E12", "guard.deviations");
      traffic.send(Collections.nCopies(27, wild));
      Traffic.model(pipeline, 220);

      traffic.send(
          IntStream.range(0, 500)
              .mapToObj(
                  i ->
                      new ProducerRecord<String, String>(
                          labels, 1, null, Traffic.json(data, 0).put("label", "id" + i).toString()))
              .toList());
      assertThat(Traffic.model(pipeline, 228).classifier().classes()).hasSize(10);
      assertThat(
              traffic.read(traffic.topics.rejects(), 500).stream()
                  .collect(
                      Collectors.groupingBy(
                          reject -> Traffic.header(reject, "discern.reason"),
                          Collectors.counting())))
          .isEqualTo(Map.of("outlier", 8L, "too-many-classes", 492L));
    }
  }

  @Test
  void damagedAndForeignModelsAreSkippedLiveAndOnRestore() throws Exception {
    Csv data = Blobs.draw(new Random(3), 2, 2, 50);
    Traffic traffic = new Traffic(settings("foreign", data));
    traffic.train(data);
    TrainedModel good;
    try (Pipeline pipeline = Pipeline.start(traffic.settings);
        var producer =
            new KafkaProducer<>(
                Clients.config(traffic.settings),
                new StringSerializer(),
                new ByteArraySerializer())) {
      good = Traffic.model(pipeline, 50);
      byte[] newer = ModelCodec.encode(good);
      newer[0] = 9;
      byte[] other =
          ModelCodec.encode(
              TrainedModel.fit(
                  902, Traffic.moments(data), traffic.settings.with(Map.of("features", "a,b"))));
      byte[] flipped = Chunks.split("903", ModelCodec.encode(good)).get(0).value;
      flipped[40]++;
      for (var record :
          List.of(
              Chunks.split("901", newer).get(0),
              Chunks.split("902", other).get(0),
              KeyValue.pair("903/0", flipped),
              KeyValue.pair(good.version() + "/0", "junk".getBytes(UTF_8)),
              KeyValue.pair("hello", new byte[0]))) {
        producer
            .send(new ProducerRecord<>(traffic.topics.models(), record.key, record.value))
            .get();
      }
      await().atMost(Traffic.PATIENCE).until(() -> pipeline.models().chunks().skipped() == 5);
      assertThat(pipeline.model().version()).isEqualTo(good.version());
    }
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      assertThat(pipeline.models().chunks().skipped()).isEqualTo(5);
      assertThat(pipeline.model().version()).isEqualTo(good.version());
      traffic.train(data);
      assertThat(Traffic.model(pipeline, 100).version()).isLessThan(900);
    }
  }

  @Test
  void aMistakeInTheFeaturesCanBeMendedWhileNothingHasBeenLearned() {
    Csv data = Blobs.draw(new Random(4), 2, 2, 30);
    Traffic traffic = new Traffic(settings("typo", data));
    traffic.train(data);
    try (Pipeline pipeline =
        Pipeline.start(traffic.settings.with(Map.of("features", "x0,x1,x2")))) {
      await()
          .atMost(Traffic.PATIENCE)
          .until(
              () ->
                  pipeline.quality().summary().at("/total/rejects/missing-feature").asInt() == 30);
    }
    traffic.train(data);
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      assertThat(Traffic.model(pipeline, 30).classifier().classes()).hasSize(2);
    }
  }
}
