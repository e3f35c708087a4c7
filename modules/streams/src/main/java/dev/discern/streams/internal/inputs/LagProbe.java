package dev.discern.streams.internal.inputs;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.topics.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Asks the cluster, every two seconds, how far behind the pipeline is, and so whether it answers.
 */
public final class LagProbe implements AutoCloseable {
  private static final int TIMEOUT_MS = 4000;

  private final Admin admin;
  private final String group;
  private final Topics topics;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            Thread thread = new Thread(work, "discern-lag");
            thread.setDaemon(true);
            return thread;
          });
  private final CatchUp catchUp = new CatchUp();
  private volatile Map<String, Long> lag = Map.of();
  private volatile boolean reachable = true;
  private volatile long lastOutageNanos = System.nanoTime();

  @SuppressWarnings("FutureReturnValueIgnored") // The probe catches its failures.
  public LagProbe(Settings settings) {
    Map<String, Object> config = Clients.config(settings);
    config.put("default.api.timeout.ms", TIMEOUT_MS);
    config.put("request.timeout.ms", TIMEOUT_MS);
    admin = Admin.create(config);
    group = settings.get(PipelineSettings.NAME);
    topics = Topics.of(settings);
    timer.scheduleWithFixedDelay(this::probe, 1, 2, TimeUnit.SECONDS);
  }

  /** Offsets not yet committed, by role: observations, labels and internal. Empty while unknown. */
  public Map<String, Long> lag() {
    return lag;
  }

  public CatchUp catchUp() {
    return catchUp;
  }

  public boolean reachable() {
    return reachable;
  }

  /** How long Kafka has answered without a break. */
  public Duration reachableFor() {
    return reachable ? Duration.ofNanos(System.nanoTime() - lastOutageNanos) : Duration.ZERO;
  }

  private void setReachable(boolean answered) {
    if (!reachable) {
      lastOutageNanos = System.nanoTime();
    }
    reachable = answered;
  }

  private void probe() {
    try {
      Map<TopicPartition, OffsetAndMetadata> committed =
          admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata().get();
      Map<TopicPartition, OffsetSpec> wanted =
          Cluster.ends(Cluster.partitions(admin, List.of(topics.observations(), topics.labels())));
      Map<TopicPartition, OffsetSpec> unread = new HashMap<>();
      wanted.keySet().stream()
          .filter(partition -> committed.get(partition) == null)
          .forEach(partition -> unread.put(partition, OffsetSpec.earliest()));
      committed.keySet().stream()
          .filter(partition -> partition.topic().endsWith("-repartition"))
          .forEach(partition -> wanted.put(partition, OffsetSpec.latest()));
      var starts = admin.listOffsets(unread).all().get();
      Map<String, Long> found =
          new TreeMap<>(Map.of("observations", 0L, "labels", 0L, "internal", 0L));
      admin
          .listOffsets(wanted)
          .all()
          .get()
          .forEach(
              (partition, end) -> {
                OffsetAndMetadata done = committed.get(partition);
                long from =
                    done != null ? done.offset() : starts.getOrDefault(partition, end).offset();
                String role =
                    partition.topic().equals(topics.observations())
                        ? "observations"
                        : partition.topic().equals(topics.labels()) ? "labels" : "internal";
                found.merge(role, Math.max(0, end.offset() - from), Long::sum);
              });
      lag = found;
      setReachable(true);
      catchUp.add(
          found.values().stream().mapToLong(records -> records).sum(),
          TimeUnit.NANOSECONDS.toMillis(System.nanoTime()));
    } catch (ExecutionException | KafkaException e) {
      lag = Map.of();
      setReachable(!(e.getCause() instanceof TimeoutException));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
    admin.close(Duration.ZERO);
  }
}
