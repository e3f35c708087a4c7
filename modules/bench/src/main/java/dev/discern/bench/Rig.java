package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;

/** A broker in this JVM, and the means to load it and to see how far an application has come. */
final class Rig implements AutoCloseable {

  final Path folder;

  private final EmbeddedBroker broker;
  private final Admin admin;
  private final KafkaProducer<byte[], byte[]> producer;
  private int applications;

  Rig() throws Exception {
    folder = Files.createTempDirectory("discern-bench");
    broker = EmbeddedBroker.start(0, folder.resolve("broker"));
    admin = Admin.create(client());
    Map<String, Object> config = client();
    config.put("batch.size", 128 << 10);
    producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  Map<String, Object> client() {
    return new HashMap<>(Map.of("bootstrap.servers", broker.bootstrapServers()));
  }

  /**
   * Settings under a new name, whose topics exist. System properties {@code kafka.*} reach every
   * contender.
   */
  Settings application(Settings given) {
    Map<String, String> overrides = new HashMap<>();
    System.getProperties().stringPropertyNames().stream()
        .filter(key -> key.startsWith("kafka."))
        .forEach(key -> overrides.put(key, System.getProperty(key)));
    Settings settings =
        broker
            .connect(Settings.of(overrides).with(given.given()))
            .with(
                Map.of(
                    "name",
                    "app" + ++applications,
                    "state.dir",
                    folder.resolve("state").toString()));
    TopicSetup.ensure(settings);
    return settings;
  }

  /** A peer with Discern's client settings, and changes as in {@link #peerRate}. */
  KafkaStreams start(Topology peer, Settings settings, Map<String, String> changes) {
    Properties config = Clients.streamsConfig(settings, folder.resolve("state"));
    config.putAll(changes);
    config.values().removeIf(""::equals);
    KafkaStreams streams = new KafkaStreams(peer, config);
    streams.start();
    return streams;
  }

  /** Settings for a pipeline that has published a model, and has stopped. */
  Settings trained(Settings given, Population population) throws Exception {
    Path file = folder.resolve("initial.json");
    ModelFile.write(
        TrainedModel.fit(1, population.moments(population.rows(5000)), population.settings()),
        file);
    return published(Build.TODAY, given.with(PipelineSettings.INITIAL_MODEL, file.toString()));
  }

  /** Settings for a new application that has published its {@code model.initial}. */
  Settings published(Build build, Settings given) throws Exception {
    Settings settings = application(given);
    try (Build.Instance pipeline = build.start(settings)) {
      until(() -> pipeline.examples() > 0);
    }
    return settings;
  }

  /**
   * Records a second of a new application with Discern's client settings, which is then deleted.
   *
   * @param topology for the topic that it is to write
   * @param changes to the client settings; an empty one leaves it to Kafka Streams
   * @param inputs matches the topics whose offsets are counted
   */
  double peerRate(
      Function<String, Topology> topology, Map<String, String> changes, String inputs, int count)
      throws Exception {
    Settings settings = application(Settings.of(Map.of()));
    double rate;
    try (KafkaStreams streams =
        start(topology.apply(Topics.of(settings).predictions()), settings, changes)) {
      until(() -> streams.state() == KafkaStreams.State.RUNNING);
      rate = rate(count, () -> committed(settings, inputs));
    }
    clear(settings);
    return rate;
  }

  String create(String topic) {
    return create(topic, Map.of());
  }

  String create(String topic, Map<String, String> settings) {
    TopicSetup.ensure(
        broker.connect(Settings.of(Map.of("topic.labels", topic)).with(settings)), topic);
    return topic;
  }

  /** A UUID that is as good as random, and always the same for the number. */
  static byte[] randomId(int number) {
    SplittableRandom random = new SplittableRandom(number);
    return new UUID(random.nextLong(), random.nextLong()).toString().getBytes(UTF_8);
  }

  /** A new topic of records, with random ids as their keys or with none. */
  String fill(String topic, int count, boolean keyed, IntFunction<byte[]> values) {
    create(topic);
    for (int i = 0; i < count; i++) {
      send(topic, keyed ? randomId(i) : null, values.apply(i));
    }
    flush();
    return topic;
  }

  void send(String topic, int id, byte[] value) {
    send(topic, Integer.toString(id).getBytes(UTF_8), value);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A lost record shows in the counts.
  void send(String topic, byte @Nullable [] key, byte[] value) {
    producer.send(new ProducerRecord<>(topic, key, value));
  }

  void flush() {
    producer.flush();
  }

  /** The sum of an application's committed offsets on the topics that match. */
  long committed(Settings settings, String topics) throws Exception {
    return offsets(settings).entrySet().stream()
        .filter(entry -> entry.getKey().topic().matches(topics))
        .mapToLong(entry -> entry.getValue().offset())
        .sum();
  }

  /**
   * Says whether the join has read what its topic held at the first asking. Reports of progress
   * never cease there, so a lag of 0 would be seen only by luck.
   */
  Callable<Boolean> joinCatchesUp(Settings settings) {
    String name = settings.get(PipelineSettings.NAME);
    var ends =
        IntStream.range(0, settings.get(PipelineSettings.PARTITIONS))
            .boxed()
            .collect(
                Collectors.toMap(
                    i -> new TopicPartition(name + "-by-id-repartition", i),
                    i -> OffsetSpec.latest()));
    Map<TopicPartition, Long> wanted = new HashMap<>();
    return () -> {
      if (wanted.isEmpty()) {
        // Less the transaction's marker with which a partition may end.
        admin
            .listOffsets(ends)
            .all()
            .get()
            .forEach((partition, end) -> wanted.put(partition, end.offset() - 1));
      }
      Map<TopicPartition, Long> left = new HashMap<>(wanted);
      offsets(settings)
          .forEach((partition, done) -> left.merge(partition, -done.offset(), Long::sum));
      return left.values().stream().allMatch(records -> records <= 0);
    };
  }

  /** Records a second, from the first commit until all are done. */
  static double rate(int count, Callable<Long> done) throws Exception {
    long[] first = {0};
    until(() -> (first[0] = done.call()) > 0);
    long start = System.nanoTime();
    until(() -> done.call() >= count);
    return (double) (count - first[0]) * 1e9 / (double) (System.nanoTime() - start);
  }

  static void until(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(10);
    while (!condition.call()) {
      if (System.nanoTime() > deadline) {
        throw new IllegalStateException("The benchmark is stuck");
      }
      Thread.sleep(25);
    }
  }

  /** The bytes on the broker's disk for the topics that match. */
  long topicBytes(String topics) throws IOException {
    return bytes(
        folder.resolve("broker"),
        file ->
            file.toString().endsWith(".log")
                && requireNonNull(file.getParent())
                    .getFileName()
                    .toString()
                    .matches("(" + topics + ")-\\d+"));
  }

  /** The bytes that the broker has taken in and sent out for the topics that match. */
  long networkBytes(String topics) throws Exception {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    long bytes = 0;
    for (ObjectName meter :
        server.queryNames(new ObjectName("kafka.server:type=BrokerTopicMetrics,topic=*,*"), null)) {
      if (meter.getKeyProperty("name").matches("Bytes(In|Out)PerSec")
          && meter.getKeyProperty("topic").matches(topics)) {
        bytes += (Long) server.getAttribute(meter, "Count");
      }
    }
    return bytes;
  }

  /** Frees the disk of the records that the application has read. */
  void deleteRead(Settings settings, String topic) throws Exception {
    Map<TopicPartition, RecordsToDelete> read = new HashMap<>();
    offsets(settings)
        .forEach((partition, at) -> read.put(partition, RecordsToDelete.beforeOffset(at.offset())));
    read.keySet().removeIf(partition -> !partition.topic().equals(topic));
    admin.deleteRecords(read).all().get();
  }

  void deleteAll(String topic) throws Exception {
    Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
    for (var partition :
        requireNonNull(admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic))
            .partitions()) {
      all.put(new TopicPartition(topic, partition.partition()), RecordsToDelete.beforeOffset(-1));
    }
    admin.deleteRecords(all).all().get();
  }

  private Map<TopicPartition, OffsetAndMetadata> offsets(Settings settings) throws Exception {
    return admin
        .listConsumerGroupOffsets(settings.get(PipelineSettings.NAME))
        .partitionsToOffsetAndMetadata()
        .get();
  }

  /** Files come and go while they are counted, which java.io takes quietly. */
  static long bytes(Path path, Predicate<Path> counted) {
    File[] children = path.toFile().listFiles();
    return children == null
        ? counted.test(path) ? path.toFile().length() : 0
        : Arrays.stream(children).mapToLong(child -> bytes(child.toPath(), counted)).sum();
  }

  /** Deletes an application's topics and local state. */
  void clear(Settings settings) throws Exception {
    String name = settings.get(PipelineSettings.NAME);
    admin
        .deleteTopics(
            admin.listTopics().names().get().stream()
                .filter(topic -> topic.matches(name + "[.-].*"))
                .toList())
        .all()
        .get();
    Utils.delete(folder.resolve("state").toFile());
  }

  @Override
  public void close() throws IOException {
    producer.close();
    admin.close();
    broker.close();
    Utils.delete(folder.toFile());
  }
}
