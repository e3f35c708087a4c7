package dev.discern.streams.internal.runtime;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Failures;
import dev.discern.streams.internal.clients.OlderInstances;
import dev.discern.streams.internal.inputs.CatchUp;
import dev.discern.streams.internal.inputs.ClusterLogs;
import dev.discern.streams.internal.inputs.InputEndsProbe;
import dev.discern.streams.internal.inputs.LagProbe;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.quality.MetricsCache;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.records.OutputLimits;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running instance of the topology. */
public final class Pipeline implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);

  /** A thread that dies is replaced, unless this many have within two minutes. */
  private static final int MAX_THREAD_DEATHS = 5;

  /** Far below the time for which local state is trusted. */
  private static final long MARK_INTERVAL_SECONDS = 10;

  private final KafkaStreams streams;
  private final Settings settings;
  private final ModelCache models;
  private final MetricsCache metrics;
  private final ThreadHealth health;
  private final OutputLimits limits;
  private final LocalState localState;
  private final Liveness liveness;
  private final LagProbe probe;
  private final AnswerHeader answers;
  private final InputEndsProbe ends;
  private final StoreTuning.@Nullable Memory storeMemory;
  private final Deque<Long> deathNanos = new ArrayDeque<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private Pipeline(
      KafkaStreams streams,
      Settings settings,
      DiscernTopology wiring,
      AnswerHeader answers,
      LocalState localState,
      InputEndsProbe ends,
      StoreTuning.@Nullable Memory storeMemory) {
    this.storeMemory = storeMemory;
    this.answers = answers;
    this.ends = ends;
    this.streams = streams;
    this.settings = settings;
    models = wiring.models();
    metrics = wiring.metrics();
    health = wiring.health();
    limits = wiring.limits();
    this.localState = localState;
    liveness = new Liveness(health, settings.get(HttpSettings.STUCK_AFTER));
    probe = new LagProbe(settings);
    streams.setUncaughtExceptionHandler(this::onDeath);
    streams.setStateListener(
        (state, previous) -> {
          if (state == KafkaStreams.State.ERROR) {
            stopped.completeExceptionally(
                new IllegalStateException("The pipeline stopped: Kafka Streams failed"));
          }
        });
  }

  /** Creates missing topics, reads the published models and starts processing. */
  public static Pipeline start(Settings settings) {
    DiscernTopology wiring = new DiscernTopology(settings, ModelExecutors.background());
    TopicSetup.Layout layout = TopicSetup.prepare(settings, true);
    OlderInstances.requireNone(settings);
    layout.warnings().forEach(LOG::warn);
    wiring.adaptTo(layout);
    ClusterLogs logs = new ClusterLogs(settings);
    wiring.keepPositions(logs);
    // The id is random, all instances agree on it, and a mere producer of observations cannot see
    // it.
    AnswerHeader answers =
        new AnswerHeader(settings.get(PipelineSettings.NAME) + "/" + layout.modelsTopicId());
    InputEndsProbe ends = new InputEndsProbe(settings);
    Topology topology = wiring.build(layout.joinPartitions(), answers, ends);
    // Local state is only valid for the cluster whose changelogs it mirrors.
    Path state = stateDir(settings).resolve("streams-" + layout.clusterId());
    LocalState local = new LocalState(state, settings, layout.tombstoneRetention());
    Properties config = Clients.streamsConfig(settings, state);
    config.putIfAbsent(
        StreamsConfig.STATE_CLEANUP_DELAY_MS_CONFIG, local.cleanupDelay().toMillis());
    TimestampInterceptor.install(config, wiring.limits(), Topics.of(settings).predictions());
    if (logs.offsetsWereLost()) {
      // Records can be skipped up to the stored positions, but not fetched from behind an offset.
      config.put(StreamsConfig.mainConsumerPrefix("auto.offset.reset"), "earliest");
    }
    StoreTuning.Memory memory = StoreTuning.install(config, settings);
    Pipeline pipeline = null;
    try {
      Optional<String> flaw = local.flaw(Instant.now());
      pipeline =
          new Pipeline(
              StreamsClients.streams(topology, config, Topics.of(settings)),
              settings,
              wiring,
              answers,
              local,
              ends,
              memory);
      if (flaw.isPresent()) {
        LOG.info("Rebuilding the local state from Kafka: {}", flaw.get());
        pipeline.streams.cleanUp();
        local.markCurrent(Instant.now());
      }
      local.adopt();
      ends.start();
      pipeline.streams.start();
      pipeline.markStateRegularly();
      wiring.models().requireSuits(ModelSettings.plan(settings));
      return pipeline;
    } catch (KafkaException | InputException | IOException e) {
      if (pipeline != null) {
        pipeline.close();
      }
      throw Failures.explain("Cannot start the pipeline", e, settings);
    }
  }

  private void markStateRegularly() {
    if (!health.stopping()) {
      markState();
      CompletableFuture.delayedExecutor(MARK_INTERVAL_SECONDS, TimeUnit.SECONDS)
          .execute(this::markStateRegularly);
    }
  }

  private void markState() {
    if (streams.state() == KafkaStreams.State.RUNNING && probe.reachable()) {
      localState.markCurrent(Instant.now());
    }
  }

  private synchronized StreamThreadExceptionResponse onDeath(Throwable error) {
    RuntimeException failure = Failures.explain("The pipeline stopped", error, settings);
    long now = System.nanoTime();
    deathNanos.removeIf(time -> now - time > TimeUnit.MINUTES.toNanos(2));
    deathNanos.add(now);
    if (health.stopping()) {
      return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }
    if (Failures.isLasting(error) || deathNanos.size() > MAX_THREAD_DEATHS) {
      stopped.completeExceptionally(failure);
      return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }
    boolean grown = false;
    try {
      // The thread may have died of a partition that was added, or a setting that was changed.
      grown = TopicSetup.growChangelogs(settings);
      limits.update(TopicSetup.limits(settings));
    } catch (IllegalStateException | InputException e) {
      LOG.warn("{}", e.getMessage());
    }
    LOG.warn(
        "{}",
        grown
            ? "An input topic has more partitions; taking them on"
            : Failures.explain("Replacing a thread that died", error, settings).getMessage());
    return StreamThreadExceptionResponse.REPLACE_THREAD;
  }

  public static Path stateDir(Settings settings) {
    String given = settings.get(PipelineSettings.STATE_DIR);
    if (!given.isEmpty()) {
      return Path.of(given);
    }
    String home = System.getenv("XDG_STATE_HOME");
    return home == null || home.isEmpty()
        ? Path.of(System.getProperty("user.home"), ".local", "state", "discern")
        : Path.of(home, "discern");
  }

  /** Why records are not being processed; empty while they are, with or without a model. */
  public Optional<String> obstacle() {
    KafkaStreams.State state = streams.state();
    if (!probe.reachable()) {
      return Optional.of("Kafka does not answer");
    }
    if (state != KafkaStreams.State.RUNNING) {
      return Optional.of(
          state == KafkaStreams.State.REBALANCING
              ? "Partitions are being assigned or restored"
              : "The pipeline is not running");
    }
    return health
        .obstacle()
        .or(
            () ->
                streams.metadataForLocalThreads().stream()
                    .filter(
                        thread ->
                            !thread.activeTasks().isEmpty()
                                && !health.hasRecentHeartbeat(thread.threadName()))
                    .findAny()
                    .map(thread -> "A processing thread is stalled"));
  }

  /** Why only a restart will help; empty while the instance works, or waits for something else. */
  public Optional<String> stuck() {
    return liveness.stuckThread(streams.metrics(), probe.reachableFor());
  }

  public boolean ready() {
    return obstacle().isEmpty();
  }

  public Settings settings() {
    return settings;
  }

  /** The model that is being served. */
  public @Nullable TrainedModel model() {
    return models.serving();
  }

  /** Signs a prediction that is given before its observation is stored. */
  public AnswerHeader answers() {
    return answers;
  }

  public ModelCache models() {
    return models;
  }

  public MetricsCache quality() {
    return metrics;
  }

  /** Whether the coordinator is on this instance, as it is on one instance of a cluster. */
  public boolean coordinates() {
    return health.coordinates();
  }

  /** The whole cluster's lag in offsets, by role: observations, labels and internal; or empty. */
  public Map<String, Long> lag() {
    return probe.lag();
  }

  /** How far the whole cluster has come through a backlog; empty while it keeps up. */
  public Optional<CatchUp.Progress> catchingUp() {
    return probe.catchUp().progress();
  }

  /** Completes on {@link #close}, or exceptionally when processing has failed. */
  public CompletableFuture<Void> stopped() {
    return stopped;
  }

  @Override
  public void close() {
    markState();
    health.stop();
    probe.close();
    ends.close();
    // Leaving the group lets a successor start at once instead of after the session timeout.
    boolean closed =
        streams.close(
            CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
                .withTimeout(Duration.ofSeconds(20)));
    if (closed && storeMemory != null) {
      storeMemory.close();
    }
    stopped.complete(null);
  }
}
