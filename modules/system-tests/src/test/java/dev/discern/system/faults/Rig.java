package dev.discern.system.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.Jvm;
import dev.discern.system.TestPorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.utils.Utils;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** The brokers and the instances of one pipeline, each in a JVM of its own. */
final class Rig implements AutoCloseable {
  static final List<String> LOGGING =
      Stream.of(
              "defaultLogLevel=warn",
              "log.dev.discern=debug",
              "showDateTime=true",
              "dateTimeFormat=HH:mm:ss.SSS")
          .map(setting -> "-Dorg.slf4j.simpleLogger." + setting)
          .toList();

  private record Instance(Jvm jvm, int port) {}

  final Settings settings;
  final Topics topics;
  final Admin admin;
  final Brokers brokers;
  private final Path folder;
  private final NavigableMap<Integer, Instance> instances = new TreeMap<>();

  Rig(Path folder, Settings given, Scenario scenario) throws IOException {
    this.folder = folder;
    Utils.delete(folder.toFile());
    Files.createDirectories(folder);
    brokers = new Brokers(folder, scenario.brokers(), scenario.brokerSettings());
    settings = given.with(Map.of("kafka.bootstrap.servers", brokers.servers()));
    topics = Topics.of(settings);
    for (int id : brokers.ids()) {
      brokers.start(id);
    }
    await("the brokers' start").until(brokers::haveStarted);
    admin = Admin.create(Clients.config(settings));
  }

  /** A patient wait that ends at once if a process has exited unasked. */
  ConditionFactory await(String what) {
    return Awaitility.await(what + "; the logs are in " + folder)
        .atMost(Duration.ofMinutes(4))
        .pollInSameThread()
        .failFast(
            "A process has exited; the logs are in " + folder,
            () ->
                !brokers.areAlive()
                    || instances.values().stream().anyMatch(one -> !one.jvm.isAlive()));
  }

  String name() {
    return settings.given().get("name");
  }

  /** The broker that leads the partition. */
  int leader(TopicPartition partition) throws Exception {
    return admin
        .describeTopics(List.of(partition.topic()))
        .allTopicNames()
        .get()
        .get(partition.topic())
        .partitions()
        .get(partition.partition())
        .leader()
        .id();
  }

  /** Waits until every broker has all of every topic, so that the next may be lost. */
  void awaitReplicas() {
    await("the brokers' start").until(brokers::haveStarted);
    await("all replicas to be in sync")
        .ignoreExceptions()
        .until(
            () -> {
              var names = admin.listTopics(new ListTopicsOptions().listInternal(true)).names();
              return admin.describeTopics(names.get()).allTopicNames().get().values().stream()
                  .flatMap(topic -> topic.partitions().stream())
                  .allMatch(partition -> partition.isr().size() == brokers.ids().size());
            });
  }

  void configure(String topic, Map<String, String> config) throws Exception {
    List<AlterConfigOp> changes =
        config.entrySet().stream()
            .map(one -> new ConfigEntry(one.getKey(), one.getValue()))
            .map(entry -> new AlterConfigOp(entry, AlterConfigOp.OpType.SET))
            .toList();
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    admin.incrementalAlterConfigs(Map.of(resource, changes)).all().get();
  }

  void start(int number) throws IOException {
    int port = TestPorts.reserve();
    Settings own =
        settings.with(
            Map.of(
                "http.port", "" + port,
                "state.dir", state(number).toString(),
                "kafka.client.id", "instance-" + number));
    List<String> words = Jvm.words(own, "run");
    words.addAll(LOGGING);
    Jvm jvm = new Jvm(folder.resolve("instance-" + number + ".log"), words);
    instances.put(number, new Instance(jvm, port));
  }

  /** The numbers of the instances that should be running. */
  List<Integer> running() {
    return List.copyOf(instances.keySet());
  }

  Jvm jvm(int number) {
    return instances.get(number).jvm;
  }

  void kill(int number) {
    instances.remove(number).jvm.kill();
  }

  void stop(int number) throws Exception {
    Jvm jvm = instances.remove(number).jvm;
    jvm.signal("TERM");
    assertThat(jvm.exitCode()).as("the exit code after SIGTERM").isIn(0, 143);
  }

  void deleteState(int number) throws IOException {
    assertThat(state(number)).isNotEmptyDirectory();
    Utils.delete(state(number).toFile());
  }

  private Path state(int number) {
    return folder.resolve("state-" + number);
  }

  /** Whether every instance's answer to the path contains the text. */
  boolean allAnswer(String path, String text) {
    return instances.values().stream().allMatch(one -> Jvm.get(one.port, path).contains(text));
  }

  /** Waits until the group consists of the running instances, and says who reads what. */
  Map<TopicPartition, Integer> owners() {
    Map<TopicPartition, Integer> owners = new HashMap<>();
    await("a stable group")
        .until(
            () -> {
              String name = name();
              var group = admin.describeConsumerGroups(List.of(name)).all().get().get(name);
              owners.clear();
              List<Integer> members = new ArrayList<>();
              for (MemberDescription member : group.members()) {
                int number = Integer.parseInt(member.clientId().split("-", -1)[1]);
                members.add(number);
                member.assignment().topicPartitions().forEach(part -> owners.put(part, number));
              }
              Collections.sort(members);
              return group.groupState() == GroupState.STABLE
                  && members.equals(running())
                  && owners.containsKey(reports())
                  && owners.keySet().containsAll(partitions(topics.observations()));
            });
    return owners;
  }

  /** The partition that the refit task reads. */
  TopicPartition reports() {
    return new TopicPartition(name() + "-intake-reports-repartition", 0);
  }

  List<TopicPartition> partitions(String topic) throws Exception {
    return admin
        .describeTopics(List.of(topic))
        .allTopicNames()
        .get()
        .get(topic)
        .partitions()
        .stream()
        .map(info -> new TopicPartition(topic, info.partition()))
        .toList();
  }

  /** The sum of the end offsets of the topics that fall silent once all input is processed. */
  long written() throws Exception {
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    for (String topic : admin.listTopics().names().get()) {
      // Metrics, and the progress that the readers send to the join, flow even when idle.
      if (!topic.equals(topics.metrics()) && !topic.matches(".*-(by-id|journal)-.*")) {
        partitions(topic).forEach(partition -> ends.put(partition, OffsetSpec.latest()));
      }
    }
    return admin.listOffsets(ends).all().get().values().stream().mapToLong(e -> e.offset()).sum();
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    instances.values().forEach(one -> one.jvm.kill());
    brokers.close();
  }
}
