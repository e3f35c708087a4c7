package dev.discern.server.pipeline;

import dev.discern.streams.internal.records.EventTime;
import java.io.Reader;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * A consumer that follows an {@link InputAlignment}. It pauses partitions only for the length of a
 * poll, so Kafka Streams never sees a pause that is not its own. Under the streams protocol, Kafka
 * Streams makes its main consumers itself, and inputs are not aligned.
 */
public final class AlignedConsumer extends KafkaConsumer<byte[], byte[]> {
  private final InputAlignment alignment;
  private final Set<String> inputs;
  private final Map<TopicPartition, InputAlignment.Reader> readers = new HashMap<>();
  private final Set<TopicPartition> waiting = new HashSet<>();

  public AlignedConsumer(Map<String, Object> config, Set<String> inputs, InputAlignment alignment) {
    super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.inputs = inputs;
    this.alignment = alignment;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    long nowMs = System.currentTimeMillis();
    readers.keySet().retainAll(assignment());
    readers.forEach(
        (partition, reader) -> {
          if (reader.mustWait(currentLag(partition).orElse(0), nowMs)
              && !paused().contains(partition)) {
            waiting.add(partition);
          }
        });
    ConsumerRecords<byte[], byte[]> polled =
        waiting.isEmpty() ? super.poll(timeout) : pollRest(timeout);
    for (TopicPartition partition : polled.partitions()) {
      if (inputs.contains(partition.topic())) {
        var records = polled.records(partition);
        long timestamp = records.get(records.size() - 1).timestamp();
        readers
            .computeIfAbsent(partition, unused -> alignment.new Reader(partition))
            .fetched(records.size(), Math.min(nowMs, EventTime.forOutput(timestamp, nowMs)));
      }
    }
    return polled;
  }

  private ConsumerRecords<byte[], byte[]> pollRest(Duration timeout) {
    super.pause(waiting);
    try {
      return super.poll(timeout);
    } finally {
      waiting.retainAll(assignment());
      resume(waiting);
      waiting.clear();
    }
  }

  /** A rebalance within a poll can pause partitions, and those must stay paused. */
  @Override
  public void pause(Collection<TopicPartition> partitions) {
    partitions.forEach(waiting::remove);
    super.pause(partitions);
  }
}
