package dev.discern.streams.internal.inputs;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.clients.Failures;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.streams.TopologyDescription;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the brokers where the inputs end, and how far they have been committed. The answers give the
 * {@link ProbedInputEnds}, the lag, and whether Kafka can be reached. One thread asks.
 */
public final class InputProbe implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(InputProbe.class);

  /** A label waits for the next answer, so this adds to the time until it is learned. */
  public static final long INTERVAL_MS = 200;

  /** The lag is measured every two seconds, and topics and partitions are looked up as often. */
  private static final int ROUNDS_PER_LAG = 10;

  private static final int TIMEOUT_MS = 4000;

  private final Settings settings;
  private final TopologyDescription topology;
  private final String group;
  private final Admin admin;
  private final UnreadRecords unread;
  private final ProbedInputEnds ends;
  private final CatchUp catchUp = new CatchUp();
  private @Nullable InputTopics topics;
  private Map<String, Integer> partitions = Map.of();
  private long rounds;
  private volatile Map<String, Long> lag = Map.of();
  private volatile boolean reachable = true;
  private volatile long lastOutageNanos = System.nanoTime();

  public InputProbe(Settings settings, TopologyDescription topology, ProbedInputEnds ends) {
    this.settings = settings;
    this.topology = topology;
    this.ends = ends;
    group = settings.get(PipelineSettings.NAME);
    Map<String, Object> config = Clients.config(settings);
    config.put("default.api.timeout.ms", TIMEOUT_MS);
    config.put("request.timeout.ms", TIMEOUT_MS);
    admin = Admin.create(config);
    unread = new UnreadRecords(config);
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

  /** Call it every {@link #INTERVAL_MS}. */
  public void ask() throws InterruptedException {
    boolean answered = true;
    try {
      probe(rounds % ROUNDS_PER_LAG == 0);
    } catch (ExecutionException | RuntimeException e) {
      LOG.debug("Cannot find the ends of the input topics", e);
      answered = !(e.getCause() instanceof TimeoutException);
      ends.fail(answered ? Failures.rootMessage(e, settings) : "it does not answer");
      lag = Map.of();
      rounds = 0;
    }
    if (!reachable) {
      lastOutageNanos = System.nanoTime();
    }
    reachable = answered;
  }

  private void probe(boolean withLag) throws ExecutionException, InterruptedException {
    long askedAtMs = System.currentTimeMillis();
    if (withLag) {
      topics = InputTopics.of(topology, group, admin.listTopics().names().get());
      partitions = topics == null ? Map.of() : Cluster.partitions(admin, topics.all());
    }
    rounds++;
    InputTopics known = topics;
    if (known == null) {
      ends.fail("one of them is missing or hidden from this user");
      lag = Map.of();
      return;
    }
    Map<TopicPartition, Long> latest = offsets(Cluster.ends(partitions));
    Map<TopicPartition, Long> committed = new HashMap<>();
    admin
        .listConsumerGroupOffsets(group)
        .partitionsToOffsetAndMetadata()
        .get()
        .forEach(
            (key, offset) -> {
              if (offset != null) {
                committed.put(key, offset.offset());
              }
            });
    ends.update(known, unread.offsets(committed, latest, askedAtMs), askedAtMs);
    if (withLag) {
      measureLag(known, committed, latest);
    }
  }

  private void measureLag(
      InputTopics known, Map<TopicPartition, Long> committed, Map<TopicPartition, Long> ofInputs)
      throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetSpec> neverRead = new HashMap<>();
    ofInputs.keySet().stream()
        .filter(key -> !committed.containsKey(key))
        .forEach(key -> neverRead.put(key, OffsetSpec.earliest()));
    Map<TopicPartition, Long> starts = offsets(neverRead);
    Map<TopicPartition, OffsetSpec> internal = new HashMap<>();
    committed.keySet().stream()
        .filter(key -> key.topic().endsWith("-repartition"))
        .forEach(key -> internal.put(key, OffsetSpec.latest()));
    Map<TopicPartition, Long> latest = offsets(internal);
    latest.putAll(ofInputs);
    Map<String, Long> found =
        new TreeMap<>(Map.of("observations", 0L, "labels", 0L, "internal", 0L));
    latest.forEach(
        (key, end) -> {
          long from = committed.getOrDefault(key, starts.getOrDefault(key, end));
          found.merge(known.roleOf(key.topic()), Math.max(0, end - from), Long::sum);
        });
    lag = found;
    catchUp.add(
        found.values().stream().mapToLong(records -> records).sum(),
        TimeUnit.NANOSECONDS.toMillis(System.nanoTime()));
  }

  private Map<TopicPartition, Long> offsets(Map<TopicPartition, OffsetSpec> wanted)
      throws ExecutionException, InterruptedException {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    admin.listOffsets(wanted).all().get().forEach((key, found) -> offsets.put(key, found.offset()));
    return offsets;
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    unread.close();
  }
}
