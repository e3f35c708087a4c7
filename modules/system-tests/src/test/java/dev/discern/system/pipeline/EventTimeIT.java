package dev.discern.system.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.AlignedConsumer;
import dev.discern.server.pipeline.InputAlignment;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.runtime.AbortFencedProducer;
import dev.discern.streams.internal.runtime.LocalState;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

/** Labels find their observations after outages, in backlogs, and in change events. */
class EventTimeIT extends OnBroker {
  private static final long WINDOW_MS = 3000;
  private static final long HOUR_MS = Duration.ofHours(1).toMillis();

  private final Csv data = Blobs.draw(new Random(5), 2, 3, 460);
  private final List<ProducerRecord<String, String>> records = new ArrayList<>();
  private Traffic traffic;

  @Test
  void aStopPastTheWindowAndABacklogOfReusedKeysLoseNoLabel() {
    traffic =
        new Traffic(settings("outage", data, "feedback.window", "3s", "state.memory-mb", "32"));
    long scoredAtMs;
    long outcomes;
    // On a busy machine, the short window could end before this run does.
    try (Pipeline pipeline =
        Pipeline.start(traffic.settings.with(PipelineSettings.FEEDBACK_WINDOW, "1h"))) {
      traffic.train(slice(data, 400, 460));
      Traffic.model(pipeline, 60);
      scoredAtMs = System.currentTimeMillis();
      IntStream.range(0, 200).forEach(i -> observe(i % 4, scoredAtMs, "id" + i, i));
      flush();
      Traffic.total(pipeline, "labels", 60);
      outcomes = Traffic.total(pipeline, "predictions", 200).get("outcomes").asLong();
    }
    long stoppedAtMs = System.currentTimeMillis();
    // Ten keys over two months, with another partitioner on each topic and one stray timestamp.
    observe(0, stoppedAtMs + HOUR_MS / 2, "ahead", 0);
    for (int i = 200; i < 400; i++) {
      long timeMs = stoppedAtMs - (400 - i) * 7L * HOUR_MS;
      observe(i % 10 % 4, timeMs, "k" + i % 10, i);
      label(i % 10 / 3, timeMs + 1000, "k" + i % 10, i);
    }
    IntStream.range(0, 200).forEach(i -> label(i % 3, scoredAtMs + 500, "id" + i, i));
    flush();
    abortTransactionInEachPartition(traffic.topics.observations());
    await().until(() -> System.currentTimeMillis() > stoppedAtMs + 3 * WINDOW_MS / 2);

    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      assertLearned(pipeline, data);
      JsonNode total = Traffic.total(pipeline, "outcomes", outcomes + 400);
      assertThat(total.get("driftEvents").asLong()).isZero();
      assertThat(traffic.read(traffic.topics.rejects(), 0)).isEmpty();
    }
  }

  @Test
  void partialLabelsAndChangeEventsReachTheirRowsAcrossAShorterWindow() {
    traffic = new Traffic(settings("changes", data, "id.field", "order"));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      traffic.train(slice(data, 400, 460));
      partialLabel(1);
      flush();
      Traffic.model(pipeline, 60);
      IntStream.range(0, 4).forEach(i -> observe(0, null, "" + i, i));
      // The table's keys are 7 to 10, and so are some of its orders.
      change(7, "c", 900, 5, data.labels().get(5));
      change(8, "c", 7, 6, data.labels().get(6));
      change(9, "c", 8, 7, data.labels().get(7));
      change(10, "r", 9, 8, data.labels().get(8));
      change(7, "d", 900, 5, data.labels().get(5));
      flush();
      assertLearned(pipeline, rows(1, 6, 7, 8));
    }
    try (Pipeline pipeline =
        Pipeline.start(traffic.settings.with(PipelineSettings.FEEDBACK_WINDOW, "10m"))) {
      observe(0, null, "4", 4);
      flush();
      traffic.read(traffic.topics.predictions(), 5);
      records.add(new ProducerRecord<>(traffic.topics.labels(), 0, "{\"id\":7}", null));
      change(9, "u", 8, 7, null);
      change(10, "r", 9, 9, data.labels().get(9));
      partialLabel(2);
      label(0, null, "0", 0);
      flush();
      assertLearned(pipeline, rows(0, 1, 2, 6, 9));
      assertThat(traffic.read(traffic.topics.rejects(), 0)).isEmpty();
    }
  }

  @Test
  void aBacklogOfShortLabelsIsNotReadFarAheadOfItsObservations() {
    traffic = new Traffic(settings("aligned", data));
    TopicSetup.ensure(traffic.settings);
    int count = 5000;
    long firstMs = System.currentTimeMillis() - HOUR_MS;
    for (int i = 0; i < count; i++) {
      records.add(
          new ProducerRecord<>(
              traffic.topics.observations(), 0, firstMs + i, "", "x".repeat(2000)));
      records.add(new ProducerRecord<>(traffic.topics.labels(), 0, firstMs + i, "", "y"));
    }
    flush();

    Map<String, Object> config = Clients.config(traffic.settings);
    config.putAll(Map.of("auto.offset.reset", "earliest", "max.poll.records", 100));
    TopicPartition observations = new TopicPartition(traffic.topics.observations(), 0);
    TopicPartition labels = new TopicPartition(traffic.topics.labels(), 0);
    try (AlignedConsumer consumer =
        new AlignedConsumer(
            config, Set.of(observations.topic(), labels.topic()), new InputAlignment(200))) {
      consumer.assign(List.of(observations));
      await().pollInSameThread().until(() -> !consumer.poll(Duration.ofMillis(100)).isEmpty());
      consumer.assign(List.of(observations, labels));
      await()
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(1))
          .atMost(Traffic.PATIENCE)
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(100));
                assertThat(consumer.paused()).isEmpty();
                assertThat(consumer.position(labels))
                    .isLessThanOrEqualTo(consumer.position(observations) + 300);
                return consumer.position(labels) == count;
              });
    }
  }

  @Test
  void aCleanRestartKeepsTheLocalStateOfEveryTask() throws IOException {
    traffic = new Traffic(settings("kept", data));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      traffic.train(slice(data, 400, 460));
      Traffic.model(pipeline, 60);
      await().atMost(Traffic.PATIENCE).until(pipeline::ready);
    }
    List<Path> markers;
    try (var files = Files.walk(LocalState.root(traffic.settings))) {
      markers =
          files
              .filter(path -> path.endsWith("rocksdb") && path.toString().contains("kept"))
              .map(stores -> stores.resolve("marker"))
              .toList();
    }
    for (Path marker : markers) {
      Files.createFile(marker);
    }
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      await().atMost(Traffic.PATIENCE).until(pipeline::ready);
      assertThat(markers).hasSize(8).allMatch(Files::exists);
    }
  }

  @Test
  void nothingIsWrittenAfterAnAbortedTransaction() {
    Map<String, Object> config = Clients.config(settings("fenced", data));
    config.put("transactional.id", "fenced");
    try (AbortFencedProducer producer = new AbortFencedProducer(config)) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.commitTransaction();
      producer.beginTransaction();
      producer.abortTransaction();
      assertThatThrownBy(producer::beginTransaction).isInstanceOf(ProducerFencedException.class);
    }
  }

  private void observe(int partition, Long timeMs, String key, int row) {
    String value = Traffic.json(data, row).toString();
    records.add(new ProducerRecord<>(traffic.topics.observations(), partition, timeMs, key, value));
  }

  private void label(int partition, Long timeMs, String key, int row) {
    String value = traffic.label(key, data.labels().get(row)).value();
    records.add(new ProducerRecord<>(traffic.topics.labels(), partition, timeMs, key, value));
  }

  private void partialLabel(int row) {
    var json = Traffic.json(data, row).put("order", row).put("label", data.labels().get(row));
    records.add(new ProducerRecord<>(traffic.topics.labels(), json.without("x1").toString()));
  }

  private void change(int key, String op, int order, int row, String label) {
    var json = Traffic.json(data, row).put("id", key).put("order", order).put("label", label);
    String value =
        "{\"op\":\"%s\",\"source\":{},\"%s\":%s}"
            .formatted(op, op.equals("d") ? "before" : "after", json);
    records.add(new ProducerRecord<>(traffic.topics.labels(), 0, "{\"id\":" + key + "}", value));
  }

  private void flush() {
    traffic.send(records);
    records.clear();
  }

  /** Leaves offsets at the end of each partition that no consumer is ever given. */
  private void abortTransactionInEachPartition(String topic) {
    Map<String, Object> config = Clients.config(traffic.settings);
    config.put("transactional.id", "aborted");
    try (var producer =
        new KafkaProducer<>(config, new StringSerializer(), new StringSerializer())) {
      producer.initTransactions();
      producer.beginTransaction();
      for (int partition = 0; partition < 4; partition++) {
        assertThat(producer.send(new ProducerRecord<>(topic, partition, "k", "{}")))
            .succeedsWithin(Traffic.PATIENCE);
      }
      producer.abortTransaction();
    }
  }

  /** These rows, and those of the first model. */
  private Csv rows(int... numbers) {
    List<Integer> all =
        IntStream.concat(IntStream.of(numbers), IntStream.range(400, 460)).boxed().toList();
    return new Csv(
        data.columns(),
        all.stream().map(data.rows()::get).toList(),
        all.stream().map(data.labels()::get).toList());
  }

  private void assertLearned(Pipeline pipeline, Csv rows) {
    TrainedModel batch = TrainedModel.fit(1, Traffic.moments(rows), traffic.settings);
    await()
        .atMost(Traffic.PATIENCE)
        .failFast(() -> assertThat(pipeline.quality().summary().path("recentRejects")).isEmpty())
        .untilAsserted(
            () -> {
              assertThat(pipeline.model().examples()).isEqualTo(rows.rows().size());
              Traffic.assertSamePosteriors(pipeline.model(), batch, data.rows());
            });
  }
}
