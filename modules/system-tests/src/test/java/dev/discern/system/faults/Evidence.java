package dev.discern.system.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** The committed records of a pipeline's six topics, each partition's in order. */
record Evidence(
    List<Entry> observations,
    List<Entry> labels,
    List<Entry> predictions,
    List<Entry> rejects,
    List<Entry> models,
    List<Entry> metrics) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * @param source for a reject, the {@link #place} of its original
   */
  record Entry(int partition, long offset, String key, byte[] value, String source) {
    String place(String topic) {
      return topic + "/" + partition + "/" + offset;
    }

    /** A missing node for what is not JSON. */
    JsonNode json() {
      try {
        return JSON.readTree(value);
      } catch (IOException e) {
        return JSON.missingNode();
      }
    }

    /** The features, or null without any. */
    double[] row() {
      JsonNode x = json().path("x");
      return x.isArray()
          ? IntStream.range(0, x.size()).mapToDouble(j -> x.get(j).asDouble()).toArray()
          : null;
    }
  }

  static Evidence read(Rig rig) {
    Topics topics = rig.topics;
    return new Evidence(
        read(rig, topics.observations()),
        read(rig, topics.labels()),
        read(rig, topics.predictions()),
        read(rig, topics.rejects()),
        read(rig, topics.models()),
        read(rig, topics.metrics()));
  }

  private static List<Entry> read(Rig rig, String topic) {
    List<Entry> entries = new ArrayList<>();
    try (var consumer = consumer(rig.settings, topic, "read_committed")) {
      var ends = consumer.endOffsets(consumer.assignment());
      rig.await("the end of " + topic)
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(50)).forEach(record -> entries.add(entry(record)));
                return ends.keySet().stream().allMatch(p -> consumer.position(p) >= ends.get(p));
              });
    }
    return entries;
  }

  private static Entry entry(ConsumerRecord<String, byte[]> record) {
    String source =
        record.headers().lastHeader("discern.topic") == null
            ? null
            : Stream.of("discern.topic", "discern.partition", "discern.offset")
                .map(name -> new String(record.headers().lastHeader(name).value(), UTF_8))
                .collect(Collectors.joining("/"));
    return new Entry(record.partition(), record.offset(), record.key(), record.value(), source);
  }

  static KafkaConsumer<String, byte[]> consumer(Settings settings, String topic, String isolation) {
    Map<String, Object> config = Clients.config(settings);
    config.put("isolation.level", isolation);
    config.put("auto.offset.reset", "earliest");
    config.put("max.poll.records", 10_000);
    config.put("fetch.max.wait.ms", 100);
    var consumer =
        new KafkaConsumer<>(config, new StringDeserializer(), new ByteArrayDeserializer());
    consumer.assign(
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList());
    return consumer;
  }
}
