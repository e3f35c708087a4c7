package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.CommittedRecords;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A client of one pipeline's topics. */
final class Traffic {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  private static final ObjectMapper JSON = new ObjectMapper();

  final Settings settings;
  final Topics topics;

  Traffic(Settings settings) {
    this.settings = settings;
    this.topics = Topics.of(settings);
    TopicSetup.ensure(settings);
  }

  /** The serving model, once it has that many examples. */
  static TrainedModel model(Pipeline pipeline, long examples) {
    return model(pipeline, model -> model.examples() == examples);
  }

  static TrainedModel model(Pipeline pipeline, Predicate<TrainedModel> wanted) {
    return await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .failFast(() -> assertThat(pipeline.stopped()).isNotDone())
        .until(pipeline::model, model -> model != null && wanted.test(model));
  }

  /** The totals on the metrics topic, once a member has the value. */
  static JsonNode total(Pipeline pipeline, String member, long value) {
    return await()
        .atMost(PATIENCE)
        .until(
            () -> pipeline.quality().summary().get("total"),
            total -> total.path(member).asLong() == value);
  }

  static MomentSet moments(Csv data) {
    MomentSet moments = new MomentSet(data.columns().size());
    for (int i = 0; i < data.rows().size(); i++) {
      moments.add(data.labels().get(i), data.rows().get(i));
    }
    return moments;
  }

  static void assertSamePosteriors(TrainedModel found, TrainedModel expected, List<double[]> rows) {
    assertThat(found.classifier().classes()).isEqualTo(expected.classifier().classes());
    Scorer one = found.classifier().scorer();
    Scorer other = expected.classifier().scorer();
    for (double[] row : rows) {
      one.score(row);
      other.score(row);
      assertThat(one.posteriors()).containsExactly(other.posteriors(), within(1e-8));
    }
  }

  void send(List<ProducerRecord<String, String>> records) {
    send(new StringSerializer(), records);
  }

  <T> void send(Serializer<T> serializer, List<ProducerRecord<T, T>> records) {
    try (var producer = new KafkaProducer<>(Clients.config(settings), serializer, serializer)) {
      records.stream()
          .map(producer::send)
          .toList()
          .forEach(sent -> assertThat(sent).succeedsWithin(PATIENCE));
    }
  }

  /**
   * Sends the rows as whole examples, shuffled and spread over four partitions, half under one key.
   */
  void train(Csv data) {
    Random random = new Random(7);
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (int i = 0; i < data.rows().size(); i++) {
      records.add(
          new ProducerRecord<>(
              topics.labels(), random.nextInt(4), i % 2 == 0 ? "same" : null, example(data, i)));
    }
    Collections.shuffle(records, random);
    send(records);
  }

  /** Sends the rows as observations, keyed by their position. */
  void observe(Csv data) {
    send(
        IntStream.range(0, data.rows().size())
            .mapToObj(
                i -> new ProducerRecord<>(topics.observations(), "" + i, json(data, i).toString()))
            .toList());
  }

  /** A label with only an id; null takes it back. */
  ProducerRecord<String, String> label(Object id, String label) {
    return new ProducerRecord<>(
        topics.labels(),
        id.toString(),
        label == null ? null : JSON.createObjectNode().put("label", label).toString());
  }

  List<ConsumerRecord<String, String>> read(String topic, int least) {
    return CommittedRecords.read(settings, topic, least);
  }

  /** Runs a command with this pipeline's name and broker. */
  Invocation command(Object... words) {
    return Invocation.of(
        Stream.concat(
                Arrays.stream(words),
                Stream.of(
                    "--set", "name=" + settings.get(PipelineSettings.NAME),
                    "--set",
                        "kafka.bootstrap.servers="
                            + Clients.config(settings).get("bootstrap.servers")))
            .toArray());
  }

  static JsonNode parse(ConsumerRecord<String, String> record) throws IOException {
    return JSON.readTree(record.value());
  }

  static String header(ConsumerRecord<String, String> record, String name) {
    return new String(record.headers().lastHeader(name).value(), UTF_8);
  }

  static String example(Csv data, int row) {
    return json(data, row).put("label", data.labels().get(row)).toString();
  }

  static ObjectNode json(Csv data, int row) {
    ObjectNode json = JSON.createObjectNode();
    for (int j = 0; j < data.columns().size(); j++) {
      json.put(data.columns().get(j), data.rows().get(row)[j]);
    }
    return json;
  }
}
