package dev.discern.streams.internal.topics;

import static java.util.Objects.requireNonNull;

import dev.discern.core.InputException;
import dev.discern.streams.internal.clients.Cluster;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;

/** Creates topics with as much of their tuning as the cluster allows. */
final class TopicCreator {
  private final Admin admin;
  private final SortedSet<String> refusedTuning = new TreeSet<>();

  TopicCreator(Admin admin) {
    this.admin = admin;
  }

  /** The settings that some topic has had to do without. */
  SortedSet<String> refusedTuning() {
    return refusedTuning;
  }

  /** Creates those that are missing, and waits until they can be used. */
  void create(List<TopicSpec> wanted) throws ExecutionException, InterruptedException {
    Set<String> existing = admin.listTopics().names().get();
    List<TopicSpec> missing =
        wanted.stream().filter(spec -> !existing.contains(spec.name())).toList();
    Map<String, KafkaFuture<Void>> results =
        admin
            .createTopics(missing.stream().map(spec -> spec.with(spec.config())).toList())
            .values();
    Map<String, Integer> created = new HashMap<>();
    for (TopicSpec spec : missing) {
      if (refusal(spec.name(), results) != null) {
        Map<String, String> config = acceptedConfig(spec);
        String refusal = refusal(spec.with(config), /* validateOnly= */ false);
        if (refusal != null) {
          throw new InputException(
              "Kafka refuses to create topic %s with %d partitions and the settings %s: %s; see Topics in docs/operations.md"
                  .formatted(spec.name(), spec.partitions(), config, refusal));
        }
      }
      created.put(spec.name(), spec.partitions());
    }
    Cluster.awaitLeaders(admin, created);
  }

  /** The required settings, and each of the others that the cluster takes. Creates nothing. */
  Map<String, String> acceptedConfig(TopicSpec spec)
      throws ExecutionException, InterruptedException {
    Map<String, String> config = new TreeMap<>(spec.required());
    for (var setting : spec.tuning().entrySet()) {
      config.put(setting.getKey(), setting.getValue());
      if (refusal(spec.with(Map.copyOf(config)), /* validateOnly= */ true) != null) {
        config.remove(setting.getKey());
        refusedTuning.add(setting.getKey());
      }
    }
    return config;
  }

  private @Nullable String refusal(NewTopic topic, boolean validateOnly)
      throws ExecutionException, InterruptedException {
    CreateTopicsOptions options = new CreateTopicsOptions().validateOnly(validateOnly);
    return refusal(topic.name(), admin.createTopics(List.of(topic), options).values());
  }

  /** Why the cluster objects to the topic's settings; null if it does not. */
  private static @Nullable String refusal(String topic, Map<String, KafkaFuture<Void>> results)
      throws ExecutionException, InterruptedException {
    try {
      requireNonNull(results.get(topic)).get();
      return null;
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      if (cause instanceof TopicExistsException) {
        return null; // Another instance was quicker.
      }
      // Kafka 4 makes a refused login or right a kind of invalid configuration, so it comes first.
      if (cause instanceof AuthorizationException) {
        throw new InputException(
            "Topic "
                + topic
                + " is missing or hidden from this user, who may not create it; create it, or grant the ACLs in docs/operations.md");
      }
      if (cause instanceof PolicyViolationException
          || cause instanceof InvalidConfigurationException
          || cause instanceof InvalidRequestException) {
        return String.valueOf(cause.getMessage());
      }
      throw e;
    }
  }
}
