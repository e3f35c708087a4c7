package dev.discern.system.pipeline;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.system.Jvm;
import dev.discern.system.OnBroker;
import dev.discern.testing.Invocation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.LongSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What a cluster can do to a pipeline: forget its offsets, delete its records, refuse its wishes.
 */
class ClusterIT {
  private static final long MONTH_AGO = System.currentTimeMillis() - Duration.ofDays(30).toMillis();

  @TempDir static Path folder;
  private static EmbeddedBroker broker;
  private static Admin admin;

  @BeforeAll
  static void startBroker() throws Exception {
    broker =
        EmbeddedBroker.start(
            0,
            folder.resolve("broker"),
            Map.of(
                "create.topic.policy.class.name", HostedPolicy.class.getName(),
                "log.cleaner.backoff.ms", "100",
                // Retention must not delete the old records before the tests have read them.
                "log.initial.task.delay.ms", "3600000",
                "group.streams.initial.rebalance.delay.ms", "0",
                "group.streams.min.heartbeat.interval.ms", "200",
                "group.streams.heartbeat.interval.ms", "200"),
            List.of());
    admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()));
  }

  @AfterAll
  static void stopBroker() {
    admin.close();
    broker.close();
  }

  @Test
  void withoutItsOffsetsAPipelineResumesWhereItsStateStandsAndCountsWhatWasDeleted()
      throws Exception {
    Traffic traffic = new Traffic(settings("forgotten"));
    Points.teach(traffic, 100, "a", "b");
    Points.observe(traffic, List.of("1", "2", "3", "4", "5"));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      Traffic.model(pipeline, 100);
      Traffic.total(pipeline, "predictions", 5);
    }
    patiently()
        .ignoreExceptions()
        .untilAsserted(() -> admin.deleteConsumerGroups(List.of("forgotten")).all().get());
    // Three more for each partition. The second has had two, and loses all five.
    Points.observe(traffic, List.of("6", "lost", "7", "lost", "8", "lost"));
    TopicPartition second = new TopicPartition(traffic.topics.observations(), 1);
    admin.deleteRecords(Map.of(second, RecordsToDelete.beforeOffset(5))).all().get();
    // These come after all that could be replayed, by every route.
    Points.teach(traffic, 4, "last");

    try (Pipeline pipeline =
        Pipeline.start(traffic.settings.with(Map.of("kafka.auto.offset.reset", "latest")))) {
      assertThat(Traffic.model(pipeline, model -> rows(model, "last") == 4).examples())
          .isEqualTo(104);
      Traffic.total(pipeline, "predictions", 8);
      awaitWarning(pipeline, "Up to 3 records of forgotten.observations were deleted");
    }
    assertThat(traffic.read(traffic.topics.predictions(), 8))
        .extracting(ConsumerRecord::key)
        .containsExactlyInAnyOrder("1", "2", "3", "4", "5", "6", "7", "8");
  }

  @Test
  void aLabelThatWasJoinedElsewhereDoesNotComeBackWithOldLocalState() throws Exception {
    Traffic traffic = new Traffic(settings("stale", "topic.partitions", "1"));
    String changelog = "stale-early-index-changelog";
    traffic.send(List.of(traffic.label("7", "a")));
    try (Pipeline first = Pipeline.start(traffic.settings)) {
      traffic.read(changelog, 1);
      patiently().until(first::ready);
    }
    Set<String> waited = keys(traffic, changelog);
    try (Pipeline other = Pipeline.start(OnBroker.elsewhere(traffic.settings))) {
      Points.observe(traffic, List.of("7"));
      patiently().until(() -> other.quality().summary().at("/rows/a").asInt() == 1);
    }
    alter(
        changelog,
        Map.of("delete.retention.ms", "1", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
    patiently()
        .untilAsserted(
            () -> {
              // Only closed segments are compacted, and only a write closes one.
              traffic.send(
                  new LongSerializer(),
                  List.of(new ProducerRecord<>(changelog, Long.MAX_VALUE, null)));
              assertThat(keys(traffic, changelog)).doesNotContainAnyElementsOf(waited);
            });

    try (Pipeline first = Pipeline.start(traffic.settings)) {
      // A label that still waited would be learned with the id's next observation.
      Points.observe(traffic, List.of("7"));
      Points.observe(traffic, List.of("8"));
      traffic.send(List.of(traffic.label("8", "b")));
      patiently().until(() -> first.quality().summary().at("/rows/b").asInt() == 1);
      assertThat(first.quality().summary().at("/rows/a").asInt()).isOne();
    }
    assertThat(traffic.read(traffic.topics.rejects(), 0)).isEmpty();
  }

  @Test
  void oldRecordsGiveRejectsThatLastAndAWarningAboutTheirPredictions() throws Exception {
    Traffic traffic = new Traffic(settings("old"));
    String predictions = traffic.topics.predictions();
    long startMs = System.currentTimeMillis();
    Points.teach(traffic, 10, "a", "b");
    traffic.send(List.of(old(traffic, "good", Points.POINT), old(traffic, "bad", "{")));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      var reject = traffic.read(traffic.topics.rejects(), 1).get(0);
      assertThat(reject.timestamp()).isGreaterThan(startMs);
      assertThat(Traffic.header(reject, "discern.timestamp")).isEqualTo("" + MONTH_AGO);
      assertThat(traffic.read(predictions, 1).get(0).timestamp()).isEqualTo(MONTH_AGO);
      awaitWarning(pipeline, "output.timestamp=now");

      alter(predictions, Map.of("message.timestamp.before.max.ms", "3600000"));
      traffic.send(List.of(old(traffic, "good", Points.POINT)));
      assertThat(traffic.read(predictions, 2).get(1).timestamp()).isGreaterThan(startMs);
    }
  }

  @Test
  void topicsThatRefuseOldOrKeylessRecordsStopNothing() throws Exception {
    Map<String, String> strict =
        Map.of("cleanup.policy", "compact", "message.timestamp.before.max.ms", "3600000");
    NewTopic predictions = new NewTopic("picky.predictions", 1, (short) 1).configs(strict);
    admin.createTopics(List.of(predictions)).all().get();
    Traffic traffic =
        new Traffic(settings("picky", "kafka.topic.message.timestamp.before.max.ms", "3600000"));
    traffic.send(
        List.of(
            old(traffic, "keyed", Points.POINT),
            old(traffic, null, "{\"id\":\"named\",\"x\":1}"),
            old(traffic, null, Points.POINT)));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      traffic.read("picky-waiting-changelog", 3);
      Points.teach(traffic, 10, "a", "b");
      assertThat(traffic.read(predictions.name(), 2))
          .extracting(ConsumerRecord::key)
          .containsExactly("keyed", "named");
      assertThat(Traffic.header(traffic.read(traffic.topics.rejects(), 1).get(0), "discern.reason"))
          .isEqualTo("no-key");
      assertThat(pipeline.stopped()).isNotDone();
    }
  }

  @Test
  void theStreamsProtocolWorksWithEveryCommandOnAClusterThatAllowsNoTuning() throws Exception {
    Traffic traffic = new Traffic(settings("bare", "kafka.group.protocol", "streams"));
    Points.teach(traffic, 10, "a", "b");
    Points.observe(traffic, List.of("1"));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      long version = Traffic.model(pipeline, 10).version();
      Traffic.total(pipeline, "predictions", 1);
      patiently().until(() -> pipeline.ready() && pipeline.lag().containsKey("labels"));
      assertThat(run(traffic, "tail", "predictions", "--no-follow")).contains("\"id\":\"1\"");
      run(traffic, "model", "pin", "" + version);
      assertThat(run(traffic, "model", "list")).contains("pinned");
      try (Pipeline second = Pipeline.start(OnBroker.elsewhere(traffic.settings))) {
        assertThat(Traffic.model(second, 10).version()).isEqualTo(version);
      }
    }
    assertThat(ownSettings("bare-by-id-repartition"))
        .isEqualTo(Map.of("cleanup.policy", "delete", "retention.ms", "-1"));
  }

  @Test
  void onlyTheTuningThatIsRefusedIsLeftOutAndWhatTheUserAsksForNever() throws Exception {
    TopicSetup.prepare(
        settings(
            "coarse", "kafka.topic.segment.ms", "7200000", "kafka.topic.delete.retention.ms", ""));
    for (String topic : List.of("coarse.models", "coarse-refit-changelog")) {
      assertThat(ownSettings(topic))
          .containsEntry("cleanup.policy", "compact")
          .containsEntry("min.cleanable.dirty.ratio", "0.1")
          .containsEntry("segment.ms", "7200000")
          .doesNotContainKeys("segment.bytes", "delete.retention.ms");
    }
    assertThat(TopicSetup.prepareForLibrary(settings("coarse-library"), Set.of()).changelogConfig())
        .containsKey("segment.ms")
        .doesNotContainKey("segment.bytes");
    assertThatThrownBy(
            () -> TopicSetup.ensure(settings("coarse2", "kafka.topic.segment.bytes", "2000000")))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("coarse2.models", "at least 50 MiB");
  }

  private static Settings settings(String name, String... more) {
    return Points.settings(broker.bootstrapServers(), folder, name, more);
  }

  private static ProducerRecord<String, String> old(Traffic traffic, String key, String value) {
    return new ProducerRecord<>(traffic.topics.observations(), 0, MONTH_AGO, key, value);
  }

  private static long rows(TrainedModel model, String label) {
    var moments = model.moments().classes().get(label);
    return moments == null ? 0 : moments.rows();
  }

  private static Set<String> keys(Traffic traffic, String topic) {
    return traffic.read(topic, 0).stream().map(ConsumerRecord::key).collect(Collectors.toSet());
  }

  private static void awaitWarning(Pipeline pipeline, String text) {
    patiently()
        .untilAsserted(
            () ->
                assertThat(pipeline.quality().summary().path("warnings").toString())
                    .contains(text));
  }

  private static String run(Traffic traffic, String... words) {
    Invocation result = Invocation.of(Jvm.words(traffic.settings, words).toArray());
    assertThat(result.exit()).as(result.err()).isZero();
    return result.out();
  }

  private static Map<String, String> ownSettings(String topic) throws Exception {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    return admin.describeConfigs(List.of(resource)).all().get().get(resource).entries().stream()
        .filter(entry -> entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG)
        .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
  }

  private static void alter(String topic, Map<String, String> config) throws Exception {
    List<AlterConfigOp> changes =
        config.entrySet().stream()
            .map(one -> new ConfigEntry(one.getKey(), one.getValue()))
            .map(entry -> new AlterConfigOp(entry, AlterConfigOp.OpType.SET))
            .toList();
    admin
        .incrementalAlterConfigs(
            Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), changes))
        .all()
        .get();
    patiently().until(() -> ownSettings(topic).keySet().containsAll(config.keySet()));
  }
}
