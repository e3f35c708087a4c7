package dev.discern.cli.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.Clients;
import dev.discern.streams.internal.TopicSetup;
import dev.discern.streams.internal.Topics;
import dev.discern.testing.Csv;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A client of one pipeline's topics. */
final class Traffic {
  private static final ObjectMapper JSON = new ObjectMapper();

  final Settings settings;
  final Topics topics;

  Traffic(Settings settings) {
    this.settings = settings;
    this.topics = Topics.of(settings);
    TopicSetup.ensure(settings);
  }

  void send(List<ProducerRecord<String, String>> records) {
    try (var producer =
        new KafkaProducer<>(
            Clients.config(settings), new StringSerializer(), new StringSerializer())) {
      records.stream()
          .map(producer::send)
          .toList()
          .forEach(sent -> assertThat(sent).succeedsWithin(Duration.ofSeconds(60)));
    }
  }

  /** Sends the rows as whole examples, shuffled and spread over four partitions. */
  void train(Csv data) {
    Random random = new Random(7);
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (int i = 0; i < data.rows().size(); i++) {
      records.add(
          new ProducerRecord<>(
              topics.labels(),
              random.nextInt(4),
              "same",
              json(data, i).put("label", data.labels().get(i)).toString()));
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

  /** Everything committed to the topic, once that is at least the given number of records. */
  List<ConsumerRecord<String, String>> read(String topic, int least) {
    Map<String, Object> config = Clients.config(settings);
    config.put("isolation.level", "read_committed");
    config.put("fetch.max.wait.ms", 50);
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer())) {
      var partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      await()
          .atMost(Duration.ofSeconds(60))
          .pollInSameThread()
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(50)).forEach(records::add);
                return records.size() >= least
                    && consumer.endOffsets(partitions).entrySet().stream()
                        .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
              });
    }
    return records;
  }

  static JsonNode parse(ConsumerRecord<String, String> record) throws IOException {
    return JSON.readTree(record.value());
  }

  static String header(ConsumerRecord<String, String> record, String name) {
    return new String(record.headers().lastHeader(name).value(), UTF_8);
  }

  private static ObjectNode json(Csv data, int row) {
    ObjectNode json = JSON.createObjectNode();
    for (int j = 0; j < data.columns().size(); j++) {
      json.put(data.columns().get(j), data.rows().get(row)[j]);
    }
    return json;
  }
}
