package dev.discern.streams.internal.topics;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.records.TopicLimits;
import dev.discern.streams.internal.state.StoreNames;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, and keeps the internal ones in step with the settings. */
public final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  /**
   * What a pipeline needs to know of its cluster.
   *
   * @param joinPartitions fixed by the first start, since it decides which partition holds an id
   * @param changelogConfig for the compacted changelogs that Kafka Streams has yet to create
   * @param warnings about topic settings that can lose data
   * @param limits of the topics that are written, by name
   * @param tombstoneRetention the shortest time for which a changelog keeps a deletion
   */
  public record Layout(
      String clusterId,
      String modelsTopicId,
      int joinPartitions,
      Map<String, String> changelogConfig,
      List<String> warnings,
      Map<String, TopicLimits> limits,
      Duration tombstoneRetention) {}

  private TopicSetup() {}

  /** Creates the six topics, where they are missing. */
  public static void ensure(Settings settings) {
    create(settings, new OwnTopics(settings).named(true));
  }

  /** Creates one of the six topics if it is missing, and needs no rights on the other five. */
  public static void ensure(Settings settings, String name) {
    create(
        settings,
        new OwnTopics(settings)
            .named(true).stream().filter(topic -> topic.name().equals(name)).toList());
  }

  private static void create(Settings settings, List<TopicSpec> topics) {
    Cluster.ask(
        settings,
        admin -> {
          new TopicCreator(admin).create(topics);
          return topics;
        });
  }

  /** Throws {@link InputException} unless the topic is there. It creates nothing. */
  public static void require(Settings settings, String name) {
    if (Cluster.ask(settings, admin -> Cluster.partitions(admin, List.of(name))).isEmpty()) {
      throw new InputException("Topic " + name + " is missing or hidden from this user");
    }
  }

  /** Readies the cluster for {@code run}. */
  public static Layout prepare(Settings settings) {
    return Cluster.ask(
        settings, admin -> prepare(admin, settings, true, Topics.of(settings).inputs()));
  }

  /**
   * Readies the cluster for an application that has input and output topics of its own.
   *
   * @param intake the topics that the tasks of the intake read. While they are unknown it is empty,
   *     and Kafka Streams creates the internal topics.
   */
  public static Layout prepareForLibrary(Settings settings, Set<String> intake) {
    return Cluster.ask(settings, admin -> prepare(admin, settings, false, intake));
  }

  private static Layout prepare(
      Admin admin, Settings settings, boolean ownInputs, Set<String> intake)
      throws ExecutionException, InterruptedException {
    OwnTopics own = new OwnTopics(settings);
    TopicCreator creator = new TopicCreator(admin);
    creator.create(own.named(ownInputs));
    String byId = OwnTopics.repartition(settings.get(PipelineSettings.NAME), StoreNames.BY_ID);
    Integer existing = Cluster.partitions(admin, List.of(byId)).get(byId);
    int joinPartitions = existing != null ? existing : settings.get(PipelineSettings.PARTITIONS);
    Map<String, String> changelogConfig = own.changelogConfig();
    if (!intake.isEmpty()) {
      creator.create(own.internal(mostPartitions(admin, intake), joinPartitions));
      growChangelogs(admin, settings, intake);
    } else if (existing == null) {
      changelogConfig = acceptedChangelogConfig(creator, own);
    }
    if (!creator.refusedTuning().isEmpty()) {
      LOG.info("Topics are created without {}, which Kafka refuses", creator.refusedTuning());
    }
    TopicChecks checks = TopicChecks.run(admin, settings, ownInputs);
    return new Layout(
        Cluster.id(admin),
        Cluster.topicId(admin, Topics.of(settings).models()),
        joinPartitions,
        changelogConfig,
        checks.warnings(),
        checks.limits(),
        checks.tombstoneRetention());
  }

  private static Map<String, String> acceptedChangelogConfig(TopicCreator creator, OwnTopics own)
      throws ExecutionException, InterruptedException {
    try {
      return creator.acceptedConfig(own.coordinatorChangelog());
    } catch (InputException mayNotCreate) {
      return own.changelogConfig(); // The application's own login may have the right.
    }
  }

  /** Reads the limits of a running pipeline's topics again. */
  public static Map<String, TopicLimits> limits(Settings settings) {
    return Cluster.ask(settings, admin -> TopicChecks.run(admin, settings, true).limits());
  }

  private static int mostPartitions(Admin admin, Set<String> topics)
      throws ExecutionException, InterruptedException {
    return admin.describeTopics(topics).allTopicNames().get().values().stream()
        .mapToInt(topic -> topic.partitions().size())
        .max()
        .orElseThrow();
  }

  /**
   * Gives the intake's changelogs a partition for each of the input's, which Kafka Streams demands
   * and does not do. That state belongs to partitions, not keys, so none of it has to move. Returns
   * whether any grew.
   */
  public static boolean growChangelogs(Settings settings) {
    return Cluster.ask(
        settings, admin -> growChangelogs(admin, settings, Topics.of(settings).inputs()));
  }

  private static boolean growChangelogs(Admin admin, Settings settings, Set<String> intake)
      throws ExecutionException, InterruptedException {
    int needed = mostPartitions(admin, intake);
    Map<String, NewPartitions> growth = new HashMap<>();
    Cluster.partitions(
            admin,
            StoreNames.ofIntake(settings).stream()
                .map(store -> OwnTopics.changelog(settings.get(PipelineSettings.NAME), store))
                .toList())
        .forEach(
            (topic, count) -> {
              if (count < needed) {
                growth.put(topic, NewPartitions.increaseTo(needed));
              }
            });
    try {
      admin.createPartitions(growth).all().get();
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof org.apache.kafka.common.errors.InvalidPartitionsException)) {
        throw e; // Else another instance was quicker.
      }
    }
    Cluster.awaitLeaders(
        admin, growth.keySet().stream().collect(Collectors.toMap(topic -> topic, topic -> needed)));
    return !growth.isEmpty();
  }
}
