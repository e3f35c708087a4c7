package dev.discern.streams.internal.inputs;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether any record follows a committed offset. Transaction markers, aborted records and
 * deleted ones take up offsets too, so a partition can be fully read with its offset short of the
 * end.
 */
final class UnreadRecords implements AutoCloseable {
  /** Stands for the offset of a partition that has never been committed. */
  static final long NO_OFFSET = -1;

  private static final Duration POLL = Duration.ofMillis(100);

  /**
   * No record lies between the two offsets.
   *
   * @param recordFollows whether one is known to lie at the second
   */
  private record Gap(long committed, long next, boolean recordFollows) {}

  private final Map<String, Object> config;
  private final Map<TopicPartition, Gap> gaps = new HashMap<>();
  private @Nullable Consumer<byte[], byte[]> consumer;

  UnreadRecords(Map<String, Object> clientConfig) {
    config = new HashMap<>(clientConfig);
    config.remove(ConsumerConfig.GROUP_ID_CONFIG);
    config.remove(ConsumerConfig.GROUP_PROTOCOL_CONFIG);
    config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, (int) POLL.toMillis() / 2);
    // Without an offset this consumer must start where the pipeline's does.
    config.put(
        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
        List.of("main.consumer.", "consumer.", "").stream()
            .map(prefix -> prefix + ConsumerConfig.AUTO_OFFSET_RESET_CONFIG)
            .filter(clientConfig::containsKey)
            .findFirst()
            .map(clientConfig::get)
            .orElse("earliest"));
  }

  /** The committed offset, moved past what is known to hold no record. */
  long skipEmpty(TopicPartition partition, long committed) {
    Gap gap = gaps.get(partition);
    return gap != null && gap.committed == committed ? gap.next : Math.max(0, committed);
  }

  /** Reads on from the committed offsets, but for those that a record is known to follow. */
  void look(Map<TopicPartition, Long> committed) {
    Map<TopicPartition, Long> open = new HashMap<>(committed);
    gaps.forEach(
        (partition, gap) -> {
          if (gap.recordFollows) {
            open.remove(partition, gap.committed);
          }
        });
    if (open.isEmpty()) {
      return;
    }
    Consumer<byte[], byte[]> reader = consumer();
    // Assigning the same partitions again keeps a fetch that is under way.
    reader.assign(open.keySet());
    open.forEach(
        (partition, offset) -> {
          long from = skipEmpty(partition, offset);
          if (offset != NO_OFFSET || from > 0) {
            reader.seek(partition, from);
          }
        });
    var records = reader.poll(POLL);
    Set<TopicPartition> withRecords = records.partitions();
    open.forEach(
        (partition, offset) ->
            gaps.put(
                partition,
                withRecords.contains(partition)
                    ? new Gap(offset, records.records(partition).get(0).offset(), true)
                    : new Gap(offset, reader.position(partition), false)));
  }

  private Consumer<byte[], byte[]> consumer() {
    if (consumer == null) {
      consumer =
          new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }
    return consumer;
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
