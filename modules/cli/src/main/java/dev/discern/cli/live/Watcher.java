package dev.discern.cli.live;

import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.Clients;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads the committed records of a topic from its beginning. */
public final class Watcher implements AutoCloseable {
  private final KafkaConsumer<String, String> consumer;

  public Watcher(Settings settings, String topic) {
    Map<String, Object> config = Clients.config(settings);
    config.put("isolation.level", "read_committed");
    config.put("auto.offset.reset", "earliest");
    config.remove("group.id");
    consumer = new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer());
    consumer.assign(
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList());
  }

  /** Waits up to a tenth of a second for records. */
  public Iterable<ConsumerRecord<String, String>> poll() {
    return consumer.poll(Duration.ofMillis(100));
  }

  @Override
  public void close() {
    consumer.close();
  }
}
