package dev.discern.system;

import static dev.discern.system.Waiting.patiently;

import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads a topic as a user would. */
public final class CommittedRecords {
  private CommittedRecords() {}

  /** Everything committed to the topic, once that is at least the given number of records. */
  public static List<ConsumerRecord<String, String>> read(
      Settings settings, String topic, int least) {
    return read(Clients.config(settings), new StringDeserializer(), topic, least);
  }

  /** The same with a client's settings, and with keys and values of any type. */
  public static <T> List<ConsumerRecord<T, T>> read(
      Map<String, Object> client, Deserializer<T> deserializer, String topic, int least) {
    Map<String, Object> config = new HashMap<>(client);
    config.put("isolation.level", "read_committed");
    config.put("fetch.max.wait.ms", 50);
    List<ConsumerRecord<T, T>> records = new ArrayList<>();
    try (var consumer = new KafkaConsumer<>(config, deserializer, deserializer)) {
      var partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      patiently()
          .pollInterval(Duration.ofMillis(1))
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
}
