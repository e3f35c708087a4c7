package dev.discern.streams.internal;

import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.streams.StreamsConfig;

/** Reaches the cluster and creates the topics that are missing. */
public final class TopicSetup {
  /** Only closed segments are compacted, so short ones keep the topic small and restores quick. */
  static final Map<String, String> COMPACTED =
      Map.of(
          "cleanup.policy",
          "compact",
          "segment.bytes",
          String.valueOf(16 << 20),
          "segment.ms",
          "600000",
          "min.cleanable.dirty.ratio",
          "0.1");

  private static final int CONNECT_MILLIS = 6000;

  private TopicSetup() {}

  /** Returns the cluster's id. */
  public static String ensure(Settings settings) {
    Topics topics = Topics.of(settings);
    Map<String, Object> config = Clients.config(settings);
    String cluster = "Kafka at " + config.get(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG);
    try (Admin admin = Admin.create(config)) {
      String id =
          admin
              .describeCluster(new DescribeClusterOptions().timeoutMs(CONNECT_MILLIS))
              .clusterId()
              .get();
      Set<String> existing = admin.listTopics().names().get();
      List<NewTopic> missing = new ArrayList<>();
      for (String name :
          List.of(topics.observations(), topics.labels(), topics.predictions(), topics.rejects())) {
        missing.add(topic(name, settings.get(PipelineSettings.PARTITIONS)));
      }
      missing.add(topic(topics.models(), 1).configs(COMPACTED));
      missing.removeIf(topic -> existing.contains(topic.name()));
      for (var created : admin.createTopics(missing).values().values()) {
        try {
          created.get();
        } catch (ExecutionException e) {
          // Another instance may have been quicker.
          if (!(e.getCause() instanceof TopicExistsException)) {
            throw e;
          }
        }
      }
      awaitLeaders(admin, missing);
      return id;
    } catch (ExecutionException | KafkaException e) {
      if (e.getCause() instanceof TimeoutException) {
        throw new IllegalStateException(
            "Cannot reach "
                + cluster
                + "; check kafka.bootstrap.servers, or start a broker with 'discern run --embedded'",
            e);
      }
      throw Failures.explain("Cannot use " + cluster, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while connecting to " + cluster, e);
    }
  }

  /**
   * Waits until each new partition answers. A producer whose first batch comes too early, and whose
   * second does not, retries the first as out of sequence until it times out.
   */
  private static void awaitLeaders(Admin admin, List<NewTopic> created)
      throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    for (NewTopic topic : created) {
      for (int partition = 0; partition < topic.numPartitions(); partition++) {
        ends.put(new TopicPartition(topic.name(), partition), OffsetSpec.latest());
      }
    }
    admin.listOffsets(ends).all().get();
  }

  /** A topic with the cluster's default replication factor. */
  private static NewTopic topic(String name, int partitions) {
    return new NewTopic(name, partitions, (short) -1);
  }
}
