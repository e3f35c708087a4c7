package dev.discern.streams.internal.runtime;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.clients.Failures;
import dev.discern.streams.internal.inputs.InputProbe;
import dev.discern.streams.internal.inputs.InputTopics;
import dev.discern.streams.internal.inputs.ProbedInputEnds;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Kafka Streams with what Discern needs around it, in {@code run} and in the library alike: its
 * own clients, a check of the local state, and a thread that probes the inputs until it is closed.
 */
public final class GuardedStreams {
  private static final Logger LOG = LoggerFactory.getLogger(GuardedStreams.class);

  /** Far below the time for which local state is trusted. */
  private static final long MARK_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final KafkaStreams streams;
  private final LocalState localState;
  private final InputProbe probe;
  private final StoreTuning.@Nullable Memory storeMemory;

  /**
   * @param clients unless the configuration names a supplier
   */
  public GuardedStreams(
      DiscernTopology wiring,
      Topology topology,
      Settings settings,
      Properties config,
      TopicSetup.Layout layout,
      StreamsClients clients) {
    Path folder = Path.of(String.valueOf(config.get(StreamsConfig.STATE_DIR_CONFIG)));
    localState = new LocalState(folder, settings, layout.tombstoneRetention());
    config.putIfAbsent(
        StreamsConfig.STATE_CLEANUP_DELAY_MS_CONFIG, localState.cleanupDelay().toMillis());
    TimestampInterceptor.install(config, wiring.limits(), Topics.of(settings).predictions());
    storeMemory = StoreTuning.install(config, settings);
    ProbedInputEnds ends = new ProbedInputEnds();
    wiring.useEnds(ends);
    KafkaStreams made = null;
    try {
      Optional<String> flaw = localState.flaw(Instant.now());
      made =
          config.containsKey(StreamsConfig.DEFAULT_CLIENT_SUPPLIER_CONFIG)
              ? new KafkaStreams(topology, config)
              : new KafkaStreams(topology, config, clients);
      if (flaw.isPresent()) {
        LOG.info("Rebuilding the local state from Kafka: {}", flaw.get());
        made.cleanUp();
        localState.markCurrent(Instant.now());
      }
      localState.adopt();
      probe = new InputProbe(settings, topology.describe(), ends);
    } catch (KafkaException | IOException e) {
      if (made != null) {
        made.close();
      }
      throw Failures.explain("Cannot start the pipeline", e, settings);
    }
    streams = made;
    Thread thread = new Thread(this::watch, "discern-probe");
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * For an application whose topology has the wiring attached.
   *
   * @param given the application's configuration, which overrides the {@code kafka.*} settings
   */
  public static KafkaStreams forApplication(
      DiscernTopology wiring, Topology topology, Settings own, Properties given) {
    Settings settings = Clients.withStreamsConfig(own, given);
    InputTopics inputs =
        Cluster.ask(
                settings,
                admin ->
                    Optional.ofNullable(
                        InputTopics.of(
                            topology.describe(),
                            settings.get(PipelineSettings.NAME),
                            admin.listTopics().names().get())))
            .orElse(null);
    // A topic that is missing may be one that Kafka Streams creates, with any number of partitions.
    TopicSetup.Layout layout =
        TopicSetup.prepareForLibrary(settings, inputs == null ? Set.of() : inputs.ofTasks());
    wiring.adaptTo(layout);
    Properties config = Clients.libraryConfig(settings, LocalState.folder(settings, layout));
    config.putAll(given);
    StreamsClients clients = new StreamsClients(StreamsClients::plainConsumer);
    return new GuardedStreams(wiring, topology, settings, config, layout, clients).streams;
  }

  public KafkaStreams streams() {
    return streams;
  }

  public InputProbe probe() {
    return probe;
  }

  /** Records that the local state is up to date, if it is. */
  public void markState() {
    if (streams.state() == KafkaStreams.State.RUNNING && probe.reachable()) {
      localState.markCurrent(Instant.now());
    }
  }

  /** The application owns the listeners of its Kafka Streams, so this polls the state. */
  private void watch() {
    try (probe) {
      long markedNanos = System.nanoTime() - MARK_INTERVAL_NANOS;
      while (!streams.state().hasCompletedShutdown()) {
        if (streams.state().isRunningOrRebalancing()) {
          probe.ask();
        }
        if (streams.state() == KafkaStreams.State.RUNNING
            && System.nanoTime() - markedNanos >= MARK_INTERVAL_NANOS) {
          markedNanos = System.nanoTime();
          markState();
        }
        TimeUnit.MILLISECONDS.sleep(InputProbe.INTERVAL_MS);
      }
      if (storeMemory != null) {
        storeMemory.close();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
