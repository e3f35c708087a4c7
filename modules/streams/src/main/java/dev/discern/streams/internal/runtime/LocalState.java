package dev.discern.streams.internal.runtime;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.topics.TopicSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides whether the stores on this disk can be brought up to date from their changelogs. A
 * changelog keeps a deletion only for its {@code delete.retention.ms}, so a copy that has been away
 * for longer would bring deleted entries back.
 */
public final class LocalState {
  private static final Logger LOG = LoggerFactory.getLogger(LocalState.class);

  private final Path stores;
  private final Path windowMarker;
  private final Path timeMarker;
  private final String window;
  private final Duration tombstoneRetention;

  /**
   * @param folder the {@code state.dir} of Kafka Streams
   */
  LocalState(Path folder, Settings settings, Duration tombstoneRetention) {
    String name = settings.get(PipelineSettings.NAME);
    stores = folder.resolve(name);
    windowMarker = folder.resolve(name + ".window");
    timeMarker = folder.resolve(name + ".current");
    window = settings.get(PipelineSettings.FEEDBACK_WINDOW).toString();
    this.tombstoneRetention = tombstoneRetention;
  }

  /** The {@code state.dir} setting, or else the user's folder for the state of programs. */
  public static Path root(Settings settings) {
    String given = settings.get(PipelineSettings.STATE_DIR);
    if (!given.isEmpty()) {
      return Path.of(given);
    }
    String home = System.getenv("XDG_STATE_HOME");
    return home == null || home.isEmpty()
        ? Path.of(System.getProperty("user.home"), ".local", "state", "discern")
        : Path.of(home, "discern");
  }

  /** For Kafka Streams. Local state is valid only for the cluster whose changelogs it mirrors. */
  public static Path folder(Settings settings, TopicSetup.Layout layout) {
    return root(settings).resolve("streams-" + layout.clusterId());
  }

  /**
   * How long Kafka Streams may keep the stores of a task that has moved away. It looks this often,
   * so they can be twice as old, and a stop can add half the retention to that.
   */
  Duration cleanupDelay() {
    return Duration.ofMillis(
        Math.max(1000, Math.min(600_000, tombstoneRetention.dividedBy(8).toMillis())));
  }

  /** Why the stores must be rebuilt, if so. Ask before Kafka Streams touches the folder. */
  Optional<String> flaw(Instant now) throws IOException {
    // A window store's files depend on its retention.
    if (Files.exists(windowMarker) && !Files.readString(windowMarker).equals(window)) {
      return Optional.of("feedback.window has changed");
    }
    return lastCurrent()
        .filter(time -> time.plus(tombstoneRetention.dividedBy(2)).isBefore(now))
        .map(time -> "it dates from " + time + ", and its changelogs may have dropped deletions");
  }

  /** Records that the stores, or their absence, suit today's settings. */
  void adopt() throws IOException {
    Files.writeString(windowMarker, window);
  }

  /** Records that the stores were up to date at this time. */
  synchronized void markCurrent(Instant time) {
    try {
      Files.writeString(timeMarker, time.toString());
    } catch (IOException e) {
      LOG.warn("Cannot write {}: {}", timeMarker, e.toString());
    }
  }

  private Optional<Instant> lastCurrent() throws IOException {
    if (!Files.isDirectory(stores)) {
      return Optional.empty();
    }
    if (Files.exists(timeMarker)) {
      try {
        return Optional.of(Instant.parse(Files.readString(timeMarker)));
      } catch (DateTimeParseException torn) {
        return Optional.of(Instant.EPOCH);
      }
    }
    // State of version 1 has no marker, nor has that of an application that made its own Kafka
    // Streams.
    try (Stream<Path> files = Files.walk(stores)) {
      return files
          .map(file -> Instant.ofEpochMilli(file.toFile().lastModified()))
          .max(Instant::compareTo);
    }
  }
}
