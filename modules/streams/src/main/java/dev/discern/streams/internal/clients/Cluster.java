package dev.discern.streams.internal.clients;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.settings.Settings;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.StreamsConfig;

/** Asks a Kafka cluster things, and words its failures for a user. */
public final class Cluster {
  /** Work on an admin client. */
  public interface Question<T> {
    T ask(Admin admin) throws ExecutionException, InterruptedException;
  }

  private static final int CONNECT_TIMEOUT_MS = 6000;
  private static final Duration NEW_TOPIC_TIMEOUT = Duration.ofSeconds(30);

  private Cluster() {}

  public static String id(Admin admin) throws ExecutionException, InterruptedException {
    return admin.describeCluster().clusterId().get();
  }

  /** The id that Kafka drew for the topic when it was created. */
  public static String topicId(Admin admin, String topic)
      throws ExecutionException, InterruptedException {
    awaitLeaders(admin, Map.of(topic, 1)); // Another instance may only just have created it.
    return requireNonNull(admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic))
        .topicId()
        .toString();
  }

  public static <T> T ask(Settings settings, Question<T> question) {
    Map<String, Object> config = Clients.config(settings);
    String cluster = "Kafka at " + config.get(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG);
    try (Admin admin = connect(settings, cluster)) {
      long timeoutMs = Clients.number(settings, "default.api.timeout.ms", CONNECT_TIMEOUT_MS);
      admin
          .describeCluster(new DescribeClusterOptions().timeoutMs((int) timeoutMs))
          .clusterId()
          .get();
      return onceTopicsAreKnown(admin, question);
    } catch (ExecutionException | KafkaException e) {
      if (e.getCause() instanceof TimeoutException) {
        throw new IllegalStateException(
            "Cannot reach "
                + cluster
                + "; check kafka.bootstrap.servers and kafka.security.protocol, or start a broker with 'discern run --embedded'",
            e);
      }
      throw Failures.explain("Cannot use " + cluster, e, settings);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while connecting to " + cluster, e);
    }
  }

  /** Creating a client sends nothing, so whatever goes wrong is in its settings. */
  private static Admin connect(Settings settings, String cluster) {
    try {
      return Admin.create(Clients.config(settings));
    } catch (KafkaException e) {
      throw Failures.blameSettings("Cannot use " + cluster, e, settings);
    }
  }

  /** The number of partitions of each of the topics that exists. */
  public static Map<String, Integer> partitions(Admin admin, Collection<String> topics)
      throws ExecutionException, InterruptedException {
    Set<String> existing = new HashSet<>(admin.listTopics().names().get());
    existing.retainAll(topics);
    Map<String, Integer> counts = new HashMap<>();
    admin
        .describeTopics(existing)
        .allTopicNames()
        .get()
        .forEach((name, topic) -> counts.put(name, topic.partitions().size()));
    return counts;
  }

  /** A request for the end of every partition. */
  public static Map<TopicPartition, OffsetSpec> ends(Map<String, Integer> partitions) {
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    partitions.forEach(
        (topic, count) ->
            IntStream.range(0, count)
                .forEach(i -> ends.put(new TopicPartition(topic, i), OffsetSpec.latest())));
    return ends;
  }

  /**
   * Waits until each new partition answers. A producer whose first batch comes too early, and whose
   * second does not, retries the first as out of sequence until it times out.
   */
  public static void awaitLeaders(Admin admin, Map<String, Integer> partitions)
      throws ExecutionException, InterruptedException {
    onceTopicsAreKnown(admin, same -> same.listOffsets(ends(partitions)).all().get());
  }

  /** Brokers hear of a new topic a moment after the controller has made it. */
  private static <T> T onceTopicsAreKnown(Admin admin, Question<T> question)
      throws ExecutionException, InterruptedException {
    long deadline = System.nanoTime() + NEW_TOPIC_TIMEOUT.toNanos();
    while (true) {
      try {
        return question.ask(admin);
      } catch (ExecutionException e) {
        if (System.nanoTime() - deadline > 0
            || !(e.getCause() instanceof UnknownTopicOrPartitionException)) {
          throw e;
        }
        Thread.sleep(100);
      }
    }
  }
}
