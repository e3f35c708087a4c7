package dev.discern.streams.internal.topics;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.NewTopic;

/**
 * A topic to create.
 *
 * @param replicas empty for the cluster's default
 * @param required the settings that correctness needs, or that the user has asked for
 * @param tuning the settings that are left out where the cluster refuses them
 */
record TopicSpec(
    String name,
    int partitions,
    Optional<Short> replicas,
    Map<String, String> required,
    Map<String, String> tuning) {
  /** All its settings. */
  Map<String, String> config() {
    Map<String, String> config = new TreeMap<>(tuning);
    config.putAll(required);
    return config;
  }

  NewTopic with(Map<String, String> config) {
    return new NewTopic(name, Optional.of(partitions), replicas).configs(config);
  }
}
