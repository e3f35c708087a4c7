package dev.discern.streams.internal.topics;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.feedback.ObservationStoreV1;
import dev.discern.streams.internal.state.StoreNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.streams.StreamsConfig;

/**
 * The topics of a pipeline, and the settings that each is created with. The internal ones are
 * described here too, because Kafka Streams insists on settings that some clusters refuse.
 */
public final class OwnTopics {

  /** The key-value stores that have a partition for each of the join's. */
  static final List<String> JOIN_STORES =
      List.of(
          StoreNames.FEEDBACK_JOURNAL,
          StoreNames.OBSERVATIONS,
          StoreNames.EARLY_LABELS,
          StoreNames.EARLY_LABEL_INDEX,
          StoreNames.HELD_LABELS,
          StoreNames.DEFERRED_LABELS);

  static final Duration TOMBSTONE_RETENTION = Duration.ofHours(1);

  /** Only closed segments are compacted, so short ones keep the topic small and restores quick. */
  private static final Map<String, String> COMPACTED_TUNING =
      Map.of(
          "segment.bytes",
          String.valueOf(16 << 20),
          "segment.ms",
          "600000",
          "min.cleanable.dirty.ratio",
          "0.1",
          "delete.retention.ms",
          String.valueOf(TOMBSTONE_RETENTION.toMillis()));

  /** As in Kafka Streams: only closed segments give their disk space back when they are trimmed. */
  private static final Map<String, String> REPARTITION_TUNING =
      Map.of("segment.bytes", String.valueOf(50 << 20));

  private final Settings settings;
  private final String applicationId;

  public OwnTopics(Settings settings) {
    this.settings = settings;
    applicationId = settings.get(PipelineSettings.NAME);
  }

  public static String repartition(String applicationId, String name) {
    return applicationId + "-" + name + "-repartition";
  }

  static String changelog(String applicationId, String store) {
    return applicationId + "-" + store + "-changelog";
  }

  /** The changelogs that are only compacted. */
  List<String> compactedChangelogs() {
    return Stream.of(StoreNames.ofIntake(settings), JOIN_STORES, List.of(StoreNames.COORDINATOR))
        .flatMap(List::stream)
        .map(store -> changelog(applicationId, store))
        .toList();
  }

  /** The settings of a compacted changelog, where the cluster refuses none. */
  public Map<String, String> changelogConfig() {
    return coordinatorChangelog().config();
  }

  /**
   * The topics that the {@code topic.*} settings name.
   *
   * @param ownInputs false to leave out observations, labels and predictions
   */
  List<TopicSpec> named(boolean ownInputs) {
    Topics topics = Topics.of(settings);
    List<TopicSpec> specs = new ArrayList<>();
    int partitions = settings.get(PipelineSettings.PARTITIONS);
    for (String name :
        ownInputs
            ? Stream.of(
                    topics.observations(), topics.labels(), topics.predictions(), topics.rejects())
                .distinct()
                .toList()
            : List.of(topics.rejects())) {
      specs.add(new TopicSpec(name, partitions, Optional.empty(), Map.of(), Map.of()));
    }
    for (String name : List.of(topics.models(), topics.metrics())) {
      specs.add(spec(name, 1, Optional.empty(), "compact", Map.of(), COMPACTED_TUNING));
    }
    return specs;
  }

  List<TopicSpec> internal(int intakePartitions, int joinPartitions) {
    List<TopicSpec> specs = new ArrayList<>();
    StoreNames.ofIntake(settings).forEach(store -> specs.add(compacted(store, intakePartitions)));
    JOIN_STORES.forEach(store -> specs.add(compacted(store, joinPartitions)));
    specs.add(coordinatorChangelog());
    specs.add(
        spec(
            changelog(applicationId, StoreNames.OBSERVATIONS_V1),
            joinPartitions,
            replicas(),
            "compact,delete",
            Map.of(RETENTION_MS_CONFIG, String.valueOf(retentionV1().toMillis())),
            Map.of()));
    for (String name : StoreNames.REPARTITIONS) {
      specs.add(
          spec(
              repartition(applicationId, name),
              name.equals(StoreNames.BY_ID) ? joinPartitions : 1,
              replicas(),
              "delete",
              Map.of(RETENTION_MS_CONFIG, given().getOrDefault(RETENTION_MS_CONFIG, "-1")),
              REPARTITION_TUNING));
    }
    return specs;
  }

  TopicSpec coordinatorChangelog() {
    return compacted(StoreNames.COORDINATOR, 1);
  }

  private Duration retentionV1() {
    return ObservationStoreV1.retention(settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis())
        .plusMillis(
            Clients.number(
                settings,
                StreamsConfig.WINDOW_STORE_CHANGE_LOG_ADDITIONAL_RETENTION_MS_CONFIG,
                Duration.ofDays(1).toMillis()));
  }

  private TopicSpec compacted(String store, int partitions) {
    return spec(
        changelog(applicationId, store),
        partitions,
        replicas(),
        "compact",
        Map.of(),
        StoreNames.ID_LOGS.contains(store) ? forLargeStore(COMPACTED_TUNING) : COMPACTED_TUNING);
  }

  /**
   * A changelog's settings for a large store. The tuning of segments' size and of the dirty ratio
   * would make the broker keep thousands of its segments, and copy each ten times.
   */
  public static Map<String, String> forLargeStore(Map<String, String> config) {
    Map<String, String> kept = new HashMap<>(config);
    kept.keySet().removeAll(Set.of("segment.bytes", "min.cleanable.dirty.ratio"));
    return kept;
  }

  private TopicSpec spec(
      String name,
      int partitions,
      Optional<Short> replicas,
      String cleanupPolicy,
      Map<String, String> needs,
      Map<String, String> defaults) {
    Map<String, String> required = given();
    Map<String, String> tuning = new TreeMap<>(defaults);
    tuning.put("message.timestamp.type", "CreateTime");
    tuning.keySet().removeAll(required.keySet());
    required.putAll(needs);
    required.put(CLEANUP_POLICY_CONFIG, cleanupPolicy);
    required.values().removeIf(String::isEmpty);
    return new TopicSpec(name, partitions, replicas, new TreeMap<>(required), tuning);
  }

  /** The {@code kafka.topic.*} settings. An empty one leaves the matter to the broker. */
  private Map<String, String> given() {
    Map<String, String> given = new HashMap<>();
    settings
        .family(PipelineSettings.KAFKA)
        .forEach(
            (key, value) -> {
              if (key.startsWith(StreamsConfig.TOPIC_PREFIX)) {
                given.put(key.substring(StreamsConfig.TOPIC_PREFIX.length()), value);
              }
            });
    return given;
  }

  private Optional<Short> replicas() {
    long given = Clients.number(settings, StreamsConfig.REPLICATION_FACTOR_CONFIG, -1);
    if (given > Short.MAX_VALUE) {
      throw new InputException("Setting kafka.replication.factor is too large");
    }
    return given < 0 ? Optional.empty() : Optional.of((short) given);
  }
}
