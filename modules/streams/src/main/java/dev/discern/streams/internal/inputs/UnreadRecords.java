package dev.discern.streams.internal.inputs;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
  private static final long NO_OFFSET = -1;

  /** After ten default commit intervals, an offset that has not moved is worth a closer look. */
  private static final long STALL_MS = 1000;

  private static final Duration POLL = Duration.ofMillis(100);

  /**
   * A committed offset that is short of the end.
   *
   * @param sinceMs when it was first seen to be so
   * @param next no record lies between the committed offset and this one
   * @param recordFollows whether one is known to lie at {@code next}
   */
  private record Gap(long committed, long sinceMs, long next, boolean recordFollows) {}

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

  /** How far each partition that has an end here has been read. */
  Map<TopicPartition, ProbedInputEnds.Offsets> offsets(
      Map<TopicPartition, Long> committed, Map<TopicPartition, Long> ends, long nowMs) {
    Map<TopicPartition, ProbedInputEnds.Offsets> offsets = new HashMap<>();
    Map<TopicPartition, Gap> stalled = new HashMap<>();
    ends.forEach(
        (partition, end) -> {
          long offset = committed.getOrDefault(partition, NO_OFFSET);
          Gap gap = gaps.get(partition);
          if (gap == null || gap.committed != offset) {
            gap = new Gap(offset, nowMs, Math.max(0, offset), false);
          } else if (gap.next >= end) {
            gap = new Gap(offset, nowMs, gap.next, false);
          }
          gaps.put(partition, gap);
          long stalledMs = gap.recordFollows ? 0 : nowMs - gap.sinceMs;
          if (stalledMs > STALL_MS) {
            stalled.put(partition, gap);
          }
          // Several looks have found neither a record nor the end.
          boolean blocked = stalledMs > 5 * STALL_MS;
          offsets.put(partition, new ProbedInputEnds.Offsets(gap.next, end, blocked));
        });
    if (!stalled.isEmpty()) {
      look(stalled);
    }
    return offsets;
  }

  private void look(Map<TopicPartition, Gap> stalled) {
    Consumer<byte[], byte[]> reader = consumer();
    // Assigning the same partitions again keeps a fetch that is under way.
    reader.assign(stalled.keySet());
    stalled.forEach(
        (partition, gap) -> {
          if (gap.committed != NO_OFFSET || gap.next > 0) {
            reader.seek(partition, gap.next);
          }
        });
    var polled = reader.poll(POLL);
    stalled.forEach(
        (partition, gap) -> {
          var records = polled.records(partition);
          long next = records.isEmpty() ? reader.position(partition) : records.get(0).offset();
          gaps.put(partition, new Gap(gap.committed, gap.sinceMs, next, !records.isEmpty()));
        });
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
