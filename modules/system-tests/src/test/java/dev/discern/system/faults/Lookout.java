package dev.discern.system.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Follows the output topics while faults are injected, to time them and the recovery. */
final class Lookout implements AutoCloseable {
  private final Rig rig;
  private final KafkaConsumer<String, byte[]> predictions;

  /** By source partition, when the newest observation with a committed prediction was sent. */
  private final Map<Integer, Long> newest = new HashMap<>();

  Lookout(Rig rig) {
    this.rig = rig;
    predictions = Evidence.consumer(rig.settings, rig.topics.predictions(), "read_committed");
  }

  /** Waits until each partition has had an observation scored that was sent after the time. */
  void awaitPredictions(long since) throws Exception {
    List<TopicPartition> sources = rig.partitions(rig.topics.observations());
    rig.await("predictions from every partition")
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              for (var record : predictions.poll(Duration.ofMillis(100))) {
                String source = new String(record.headers().lastHeader(Load.SOURCE).value(), UTF_8);
                newest.merge(Integer.valueOf(source), record.timestamp(), Math::max);
              }
              return sources.stream().allMatch(p -> newest.getOrDefault(p.partition(), 0L) > since);
            });
  }

  /** Waits until the topic holds nothing from before the time. */
  void awaitCompaction(String topic, long beforeMs) {
    try (var consumer = Evidence.consumer(rig.settings, topic, "read_committed")) {
      for (TopicPartition partition : consumer.assignment()) {
        consumer.assign(List.of(partition));
        rig.await("the compaction of " + partition)
            .pollInterval(Duration.ofMillis(500))
            .until(
                () -> {
                  consumer.seekToBeginning(List.of(partition));
                  var records = consumer.poll(Duration.ofSeconds(1)).iterator();
                  return records.hasNext() && records.next().timestamp() >= beforeMs;
                });
      }
    }
  }

  /** Acts as soon as the first piece of a model is written, and returns the piece's offset. */
  long onFirstPiece(Runnable action) {
    try (var models = Evidence.consumer(rig.settings, rig.topics.models(), "read_uncommitted")) {
      models.seekToEnd(models.assignment());
      return rig.await("a model")
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                for (var record : models.poll(Duration.ofSeconds(1))) {
                  if (record.value() != null && record.key().endsWith("/0")) {
                    action.run();
                    return record.offset();
                  }
                }
                return -1L;
              },
              offset -> offset >= 0);
    }
  }

  /** Waits for the fate of a record of the models topic. */
  boolean wasAborted(long offset) {
    try (var models = Evidence.consumer(rig.settings, rig.topics.models(), "read_committed")) {
      models.seek(new TopicPartition(rig.topics.models(), 0), offset);
      var committed =
          rig.await("a committed model")
              .until(() -> models.poll(Duration.ofMillis(100)), records -> !records.isEmpty());
      return committed.iterator().next().offset() != offset;
    }
  }

  @Override
  public void close() {
    predictions.close();
  }
}
