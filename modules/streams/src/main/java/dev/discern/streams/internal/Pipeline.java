package dev.discern.streams.internal;

import dev.discern.core.InputException;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.refit.ModelBoard;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;

/** One running instance of the topology. */
public final class Pipeline implements AutoCloseable {
  private final KafkaStreams streams;
  private final ModelBoard board;
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private Pipeline(KafkaStreams streams, ModelBoard board) {
    this.streams = streams;
    this.board = board;
    streams.setUncaughtExceptionHandler(
        error -> {
          stopped.completeExceptionally(Failures.explain("The pipeline stopped", error));
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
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
    ModelBoard board = new ModelBoard(RecordSettings.features(settings));
    Topology topology = DiscernTopology.build(settings, board);
    // Local state is only valid for the cluster whose changelogs it mirrors.
    Path state = stateDir(settings).resolve("streams-" + TopicSetup.ensure(settings));
    Pipeline pipeline = null;
    try {
      pipeline = new Pipeline(new KafkaStreams(topology, config(settings, state)), board);
      pipeline.streams.start();
      board.requireOwnFeatures();
      return pipeline;
    } catch (KafkaException | InputException e) {
      if (pipeline != null) {
        pipeline.close();
      }
      throw Failures.explain("Cannot start the pipeline", e);
    }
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

  /** Whether records are being processed, with or without a model. */
  public boolean ready() {
    return streams.state() == KafkaStreams.State.RUNNING;
  }

  public @Nullable TrainedModel model() {
    return board.latest();
  }

  /** Completes on {@link #close}, or exceptionally when processing has failed. */
  public CompletableFuture<Void> stopped() {
    return stopped;
  }

  @Override
  public void close() {
    // Leaving the group lets a successor start at once instead of after the session timeout.
    streams.close(
        CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(Duration.ofSeconds(20)));
    stopped.complete(null);
  }

  private static Properties config(Settings settings, Path state) {
    Properties config = new Properties();
    config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 100);
    config.put(StreamsConfig.STATE_DIR_CONFIG, state.toString());
    config.put("isolation.level", "read_committed");
    config.put("session.timeout.ms", 10_000);
    config.put("heartbeat.interval.ms", 1000);
    config.putAll(Clients.config(settings));
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, settings.get(PipelineSettings.NAME));
    return config;
  }
}
