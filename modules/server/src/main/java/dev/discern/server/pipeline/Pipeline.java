package dev.discern.server.pipeline;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.ingest.RequestWriter;
import dev.discern.server.ingest.TopicWriter;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.clients.Failures;
import dev.discern.streams.internal.inputs.CatchUp;
import dev.discern.streams.internal.inputs.InputProbe;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.quality.MetricsCache;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.records.OutputLimits;
import dev.discern.streams.internal.runtime.DiscernTopology;
import dev.discern.streams.internal.runtime.GuardedStreams;
import dev.discern.streams.internal.runtime.LocalState;
import dev.discern.streams.internal.runtime.ModelExecutors;
import dev.discern.streams.internal.runtime.StreamsClients;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running instance of {@code discern run}. */
public final class Pipeline implements PipelineView, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);

  /** A thread that dies is replaced, unless this many have within two minutes. */
  private static final int MAX_THREAD_DEATHS = 5;

  /** Several fetches of the shortest records, so that a partition seldom waits for nothing. */
  private static final int MOST_RECORDS_AHEAD = 100_000;

  private final GuardedStreams guarded;
  private final KafkaStreams streams;
  private final Settings settings;
  private final ModelCache models;
  private final MetricsCache metrics;
  private final ThreadHealth health;
  private final OutputLimits limits;

  private final Liveness liveness;
  private final InputProbe probe;
  private final AnswerHeader answers;

  private final Deque<Long> deathNanos = new ArrayDeque<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private Pipeline(
      GuardedStreams guarded, Settings settings, DiscernTopology wiring, AnswerHeader answers) {
    this.guarded = guarded;
    this.answers = answers;
    streams = guarded.streams();
    this.settings = settings;
    models = wiring.models();
    metrics = wiring.metrics();
    health = wiring.health();
    limits = wiring.limits();

    liveness = new Liveness(health, settings.get(HttpSettings.STUCK_AFTER));
    probe = guarded.probe();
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
  public static Pipeline start(Settings given) {
    Settings settings = Cluster.withKafkaTimeout(given);
    DiscernTopology wiring = new DiscernTopology(settings, ModelExecutors.background());
    TopicSetup.Layout layout = TopicSetup.prepare(settings);
    OlderInstances.requireNone(settings);
    layout.warnings().forEach(LOG::warn);
    wiring.adaptTo(layout);
    ClusterLogs logs = new ClusterLogs(settings);
    wiring.keepPositions(logs);
    // The id is random, all instances agree on it, and a mere producer of observations cannot see
    // it.
    AnswerHeader answers =
        new AnswerHeader(settings.get(PipelineSettings.NAME) + "/" + layout.modelsTopicId());
    Topology topology = wiring.build(layout.joinPartitions(), answers);
    Properties config = Clients.streamsConfig(given, LocalState.folder(settings, layout));
    if (logs.offsetsWereLost()) {
      // Records can be skipped up to the stored positions, but not fetched from behind an offset.
      config.put(StreamsConfig.mainConsumerPrefix("auto.offset.reset"), "earliest");
    }
    InputAlignment alignment = new InputAlignment(MOST_RECORDS_AHEAD);
    StreamsClients clients =
        new StreamsClients(
            own -> new AlignedConsumer(own, Topics.of(settings).inputs(), alignment));
    Pipeline pipeline =
        new Pipeline(
            new GuardedStreams(wiring, topology, settings, config, layout, clients),
            settings,
            wiring,
            answers);
    try {
      pipeline.streams.start();
      wiring.models().requireSuits(ModelSettings.plan(settings));
      return pipeline;
    } catch (KafkaException | InputException e) {
      pipeline.close();
      throw Failures.explain("Cannot start the pipeline", e, settings);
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

  @Override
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

  @Override
  public Optional<String> stuck() {
    return liveness.stuckThread(streams.metrics(), probe.reachableFor());
  }

  public boolean ready() {
    return obstacle().isEmpty();
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public AnswerHeader answers() {
    return answers;
  }

  @Override
  public ModelCache models() {
    return models;
  }

  @Override
  public MetricsCache quality() {
    return metrics;
  }

  @Override
  public boolean coordinates() {
    return health.coordinates();
  }

  @Override
  public Map<String, Long> lag() {
    return probe.lag();
  }

  @Override
  public Optional<CatchUp.Progress> catchingUp() {
    return probe.catchUp().progress();
  }

  @Override
  public Map<Gauge, Long> gauges() {
    Map<MetricName, ? extends Metric> all = streams.metrics();
    Map<Gauge, Long> gauges = new EnumMap<>(Gauge.class);
    for (Gauge gauge : Gauge.values()) {
      gauge.read(all).ifPresent(value -> gauges.put(gauge, value));
    }
    return gauges;
  }

  @Override
  public List<String> warnings() {
    return health.warnings();
  }

  @Override
  public RequestWriter openWriter(Settings forWriting) {
    return new TopicWriter(forWriting);
  }

  /** Completes on {@link #close}, or exceptionally when processing has failed. */
  public CompletableFuture<Void> stopped() {
    return stopped;
  }

  @Override
  public void close() {
    guarded.markState();
    health.stop();
    // Leaving the group lets a successor start at once instead of after the session timeout.
    streams.close(
        CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(Duration.ofSeconds(20)));

    stopped.complete(null);
  }
}
