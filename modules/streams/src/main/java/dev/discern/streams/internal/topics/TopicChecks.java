package dev.discern.streams.internal.topics;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.records.TopicLimits;
import dev.discern.streams.internal.state.StoreNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;

/** Looks for topic settings that would lose data or stop the pipeline. */
final class TopicChecks {
  private static final int MIN_RECORD_BYTES = 1 << 20;

  /**
   * A topic that accepts only younger timestamps would refuse records for their time in transit.
   */
  private static final long MIN_ACCEPTED_AGE_MS = 1000;

  private final List<String> warnings = new ArrayList<>();
  private final Map<String, TopicLimits> limits = new HashMap<>();
  private final List<Duration> tombstoneRetentions = new ArrayList<>();
  private final Topics topics;

  private TopicChecks(Topics topics) {
    this.topics = topics;
  }

  /** Throws {@link InputException} for what would stop the pipeline. */
  static TopicChecks run(Admin admin, Settings settings, boolean ownInputs)
      throws ExecutionException, InterruptedException {
    TopicChecks checks = new TopicChecks(Topics.of(settings));
    OwnTopics own = new OwnTopics(settings);
    String applicationId = settings.get(PipelineSettings.NAME);

    List<String> changelogs = own.compactedChangelogs();
    List<String> names = new ArrayList<>();
    own.named(ownInputs).forEach(topic -> names.add(topic.name()));
    List<String> internal = new ArrayList<>(changelogs);

    StoreNames.REPARTITIONS.forEach(
        name -> internal.add(OwnTopics.repartition(applicationId, name)));
    names.addAll(ownInputs ? internal : Cluster.partitions(admin, internal).keySet());
    for (var entry :
        admin
            .describeConfigs(
                names.stream()
                    .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
                    .toList())
            .values()
            .entrySet()) {
      String name = entry.getKey().name();
      try {
        Config config = entry.getValue().get();
        if (!name.equals(checks.topics.observations()) && !name.equals(checks.topics.labels())) {
          requireRoom(name, config);
          checks.limits.put(name, limits(name, config));
        }
        if (changelogs.contains(name)) {
          number(config, TopicConfig.DELETE_RETENTION_MS_CONFIG)
              .ifPresent(ms -> checks.tombstoneRetentions.add(Duration.ofMillis(ms)));
        }
        if (internal.contains(name) && !changelogs.contains(name)) {
          checks.checkRepartition(name, config);
        } else {
          checks.check(name, config, changelogs.contains(name));
        }
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof AuthorizationException)) {
          throw e;
        }
        checks.warnings.add(
            "The settings of topic "
                + name
                + " could not be checked or brought up to date: not authorised");
      }
    }
    return checks;
  }

  List<String> warnings() {
    return warnings.stream().sorted().toList();
  }

  Map<String, TopicLimits> limits() {
    return limits;
  }

  Duration tombstoneRetention() {
    return tombstoneRetentions.stream()
        .min(Duration::compareTo)
        .orElse(OwnTopics.TOMBSTONE_RETENTION);
  }

  private static TopicLimits limits(String name, Config config) {
    String policy = config.get(TopicConfig.CLEANUP_POLICY_CONFIG).value();
    boolean compacted = policy.contains("compact");
    ConfigEntry type = config.get(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG);
    if (type != null && "LogAppendTime".equals(type.value())) {
      return new TopicLimits(Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE, compacted);
    }
    // Brokers before 4.0 have one limit for both directions.
    long either = limit(config, "message.timestamp.difference.max.ms");
    long maxAgeMs = Math.min(either, limit(config, "message.timestamp.before.max.ms"));
    if (maxAgeMs < MIN_ACCEPTED_AGE_MS) {
      throw new InputException(
          "Topic "
              + name
              + " would refuse records for the time that they take to arrive; set its message.timestamp.before.max.ms to a minute or more");
    }
    return new TopicLimits(
        maxAgeMs,
        Math.min(either, limit(config, "message.timestamp.after.max.ms")),
        policy.contains("delete") ? limit(config, TopicConfig.RETENTION_MS_CONFIG) : Long.MAX_VALUE,
        compacted);
  }

  private static long limit(Config config, String key) {
    return number(config, key).filter(value -> value >= 0).orElse(Long.MAX_VALUE);
  }

  /** Hosted clusters do not show every setting. */
  private static Optional<Long> number(Config config, String key) {
    return Optional.ofNullable(config.get(key)).map(ConfigEntry::value).map(Long::valueOf);
  }

  private void check(String name, Config config, boolean changelog) {
    String policy = config.get(TopicConfig.CLEANUP_POLICY_CONFIG).value();
    if (changelog || name.equals(topics.models()) || name.equals(topics.metrics())) {
      if (policy.contains("delete")) {
        warnings.add(
            "Topic "
                + name
                + " has cleanup.policy="
                + policy
                + " and can lose state that is still needed; set it to compact");
      }
    } else if (policy.contains("compact")) {
      if (name.equals(topics.rejects())) {
        throw new InputException(
            "Topic "
                + name
                + " is compacted, and would lose or refuse rejects; set its cleanup.policy to delete");
      }
      warnings.add(
          "Topic "
              + name
              + " is compacted: of records with one key, all but the last can be lost before they are read");
    }
  }

  private void checkRepartition(String name, Config config) {
    if (config.get(TopicConfig.CLEANUP_POLICY_CONFIG).value().contains("compact")) {
      throw new InputException(
          "Topic "
              + name
              + " is compacted, and would lose labels; set its cleanup.policy to delete");
    }
    if (Long.parseLong(config.get(TopicConfig.RETENTION_MS_CONFIG).value()) >= 0) {
      warnings.add(
          "Topic "
              + name
              + " can drop labels while the pipeline is stopped; set its retention.ms to -1");
    }
  }

  private static void requireRoom(String name, Config config) {
    if (limit(config, TopicConfig.MAX_MESSAGE_BYTES_CONFIG) < MIN_RECORD_BYTES) {
      throw new InputException(
          "Topic "
              + name
              + " would refuse large records; set its max.message.bytes to at least "
              + MIN_RECORD_BYTES);
    }
  }
}
