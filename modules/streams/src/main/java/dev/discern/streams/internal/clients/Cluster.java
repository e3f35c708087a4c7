package dev.discern.streams.internal.clients;

import static java.util.Objects.requireNonNull;
import static org.apache.kafka.clients.CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG;
import static org.apache.kafka.clients.CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG;

import dev.discern.core.internal.settings.Settings;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks a Kafka cluster things, and words its failures for a user. */
public final class Cluster {
  /** Work on an admin client. */
  public interface Question<T> {
    T ask(Admin admin) throws ExecutionException, InterruptedException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

  private static final String ADVICE =
      "check kafka.bootstrap.servers and kafka.security.protocol, or start a broker with 'discern run --embedded'";

  private static final Duration COMMAND_TIMEOUT = Duration.ofSeconds(6);
  private static final Duration KAFKA_TIMEOUT = Duration.ofMinutes(1);
  private static final Duration START_TIMEOUT = Duration.ofMinutes(2);
  private static final Duration WARNING_INTERVAL = Duration.ofSeconds(30);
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
    return withAdmin(
        settings,
        admin -> {
          firstAnswer(admin, settings, COMMAND_TIMEOUT).get();
          return onceTopicsAreKnown(admin, question);
        });
  }

  /**
   * Waits for a cluster that is slow or not yet up, with warnings in the log. A mistyped port or
   * protocol looks the same from here, so the wait ends too. A refused login ends it at once.
   *
   * @return false if the answer stopped being wanted before it came
   */
  public static boolean awaitAnswer(Settings settings, BooleanSupplier wanted) {
    return withAdmin(
        settings,
        admin -> {
          // The client connects again and again until the call times out.
          Future<String> answer = firstAnswer(admin, settings, START_TIMEOUT);
          long start = System.nanoTime();
          Duration nextWarning = COMMAND_TIMEOUT;
          while (!answer.isDone()) {
            if (!wanted.getAsBoolean()) {
              admin.close(Duration.ZERO); // A plain close would wait for the answer.
              return false;
            }
            if (System.nanoTime() - start > nextWarning.toNanos()) {
              LOG.warn(
                  "{} has not answered in {} s; still trying. If it is not just slow, {}",
                  name(settings),
                  nextWarning.toSeconds(),
                  ADVICE);
              nextWarning = nextWarning.plus(WARNING_INTERVAL);
            }
            Thread.sleep(20);
          }
          answer.get();
          return true;
        });
  }

  /**
   * The settings with which {@link #ask} waits as long for the first answer as Kafka's clients do
   * for any other, where a command would give up.
   */
  public static Settings withKafkaTimeout(Settings settings) {
    // Kafka refuses a time-out of calls that is shorter than that of one request.
    long fallback =
        Math.max(KAFKA_TIMEOUT.toMillis(), Clients.number(settings, REQUEST_TIMEOUT_MS_CONFIG, 0));
    long timeoutMs = Clients.number(settings, DEFAULT_API_TIMEOUT_MS_CONFIG, fallback);
    return settings.with(Map.of("kafka." + DEFAULT_API_TIMEOUT_MS_CONFIG, "" + timeoutMs));
  }

  private static Future<String> firstAnswer(Admin admin, Settings settings, Duration fallback) {
    long timeoutMs = Clients.number(settings, DEFAULT_API_TIMEOUT_MS_CONFIG, fallback.toMillis());
    return admin
        .describeCluster(new DescribeClusterOptions().timeoutMs((int) timeoutMs))
        .clusterId();
  }

  private static <T> T withAdmin(Settings settings, Question<T> question) {
    String cluster = name(settings);
    try (Admin admin = connect(settings, cluster)) {
      return question.ask(admin);
    } catch (ExecutionException | KafkaException e) {
      if (e.getCause() instanceof TimeoutException) {
        throw new IllegalStateException(
            "Cannot reach %s in time. If it is slow, raise kafka.%s; otherwise %s"
                .formatted(cluster, DEFAULT_API_TIMEOUT_MS_CONFIG, ADVICE),
            e);
      }
      throw Failures.explain("Cannot use " + cluster, e, settings);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while connecting to " + cluster, e);
    }
  }

  private static String name(Settings settings) {
    return "Kafka at " + Clients.config(settings).get(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG);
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
