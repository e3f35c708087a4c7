package dev.discern.streams.internal.inputs;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.feedback.Input;
import dev.discern.streams.internal.feedback.InputEnds;
import dev.discern.streams.internal.feedback.JoinMessage;
import dev.discern.streams.internal.topics.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the brokers where the input partitions end, and watches the pipeline's committed offsets get
 * there. While Kafka does not answer, no partition counts as read any further.
 */
public final class InputEndsProbe implements InputEnds, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(InputEndsProbe.class);

  /** A label waits for the next answer, so this adds to the time until it is learned. */
  private static final long INTERVAL_MS = 200;

  /** The partitions are counted every five seconds. */
  private static final int PROBES_PER_COUNT = 25;

  /** After ten default commit intervals, an offset that has not moved is worth a closer look. */
  private static final long STALL_MS = 1000;

  private static final int TIMEOUT_MS = 4000;

  /** Where a partition ended at a time, and how far it had been committed. */
  private record Sample(long timeMs, long end, long committed) {}

  /** The numbers of partitions of both topics at a time. */
  private record Counts(long timeMs, Map<String, Integer> byTopic) {}

  private final Settings settings;
  private final Topics topics;
  private final Thread thread = new Thread(this::run, "discern-input-ends");
  private final Map<TopicPartition, Sample> unreached = new HashMap<>();
  private final Map<TopicPartition, Long> readAsOfMs = new ConcurrentHashMap<>();
  private volatile @Nullable Counts counts;
  private volatile boolean closed;

  public InputEndsProbe(Settings settings) {
    this.settings = settings;
    topics = Topics.of(settings);
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  @Override
  public JoinMessage.@Nullable Progress progress(Reading reading, long nowMs) {
    Counts known = counts;
    int tasks = known == null ? 0 : known.byTopic.values().stream().reduce(0, Math::max);
    if (known == null || reading.partition() >= tasks) {
      return null;
    }
    String topic = reading.input() == Input.LABELS ? topics.labels() : topics.observations();
    // Every task reports on both inputs, though the topic with fewer partitions gives it nothing.
    long asOfMs =
        reading.partition() >= known.byTopic.getOrDefault(topic, 0)
            ? known.timeMs
            : readAsOfMs.getOrDefault(new TopicPartition(topic, reading.partition()), 0L);
    return new JoinMessage.Progress(
        reading.input(), reading.partition(), tasks, reading.recordTimeMs(), asOfMs, nowMs);
  }

  @Override
  public boolean areExact() {
    return true;
  }

  private void run() {
    Map<String, Object> config = Clients.config(settings);
    config.put("default.api.timeout.ms", TIMEOUT_MS);
    config.put("request.timeout.ms", TIMEOUT_MS);
    Admin admin = Admin.create(config);
    try (UnreadRecords unread = new UnreadRecords(config)) {
      Map<String, Integer> partitions = Map.of();
      for (long n = 0; !closed; n++) {
        try {
          if (partitions.isEmpty() || n % PROBES_PER_COUNT == 0) {
            partitions = Cluster.partitions(admin, List.of(topics.observations(), topics.labels()));
          }
          probe(admin, partitions, unread);
        } catch (ExecutionException | KafkaException e) {
          LOG.debug("Cannot find the ends of the input topics", e);
        }
        TimeUnit.MILLISECONDS.sleep(INTERVAL_MS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private void probe(Admin admin, Map<String, Integer> partitions, UnreadRecords unread)
      throws ExecutionException, InterruptedException {
    long nowMs = System.currentTimeMillis();
    var ends = admin.listOffsets(Cluster.ends(partitions)).all().get();
    Map<TopicPartition, OffsetAndMetadata> offsets =
        admin
            .listConsumerGroupOffsets(settings.get(PipelineSettings.NAME))
            .partitionsToOffsetAndMetadata()
            .get();
    Map<TopicPartition, Long> stalled = new HashMap<>();
    ends.forEach(
        (partition, end) -> {
          OffsetAndMetadata offset = offsets.get(partition);
          long committed = offset == null ? UnreadRecords.NO_OFFSET : offset.offset();
          long position = unread.skipEmpty(partition, committed);
          Sample earlier = unreached.get(partition);
          if (position >= end.offset()) {
            unreached.remove(partition);
            readAsOfMs.put(partition, nowMs);
          } else if (earlier == null || position >= earlier.end) {
            unreached.put(partition, new Sample(nowMs, end.offset(), committed));
            if (earlier != null) {
              readAsOfMs.put(partition, earlier.timeMs);
            }
          } else if (committed != earlier.committed) {
            unreached.put(partition, new Sample(earlier.timeMs, earlier.end, committed));
          } else if (nowMs - earlier.timeMs > STALL_MS) {
            stalled.put(partition, committed);
          }
        });
    counts = new Counts(nowMs, partitions);
    unread.look(stalled);
  }

  @Override
  public void close() {
    closed = true;
  }
}
