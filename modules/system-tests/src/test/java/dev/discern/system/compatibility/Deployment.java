package dev.discern.system.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.system.CommittedRecords;
import dev.discern.system.Jvm;
import dev.discern.system.TestBroker;
import dev.discern.system.TestPorts;
import dev.discern.system.Waiting;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Utils;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;
import org.jspecify.annotations.Nullable;

/** One pipeline as its users see it: a settings file, a process of any build, topics and routes. */
final class Deployment implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Path folder;
  private final Path settings;
  private final String name;
  private final Map<String, Object> client;
  private final KafkaProducer<String, String> producer;
  private long recordsSent;
  private int port;
  private @Nullable Jvm process;

  /** The pipeline is named after its folder. The settings are lines of a settings file. */
  Deployment(TestBroker broker, Path folder, String moreSettings) throws IOException {
    this.folder = Files.createDirectories(folder);
    name = folder.getFileName().toString();
    settings =
        Files.writeString(
            folder.resolve("discern.properties"),
            """
            name=%s
            kafka.bootstrap.servers=%s
            state.dir=%s
            kafka.default.api.timeout.ms=60000
            topic.partitions=2
            refit.interval=200ms
            """
                    .formatted(name, broker.bootstrapServers(), folder.resolve("state"))
                + Order.FEATURES
                + moreSettings);
    client = Map.of("bootstrap.servers", broker.bootstrapServers());
    producer = new KafkaProducer<>(client, new StringSerializer(), new StringSerializer());
  }

  Path file(String fileName) {
    return folder.resolve(fileName);
  }

  /** Adds a line to the settings file, for the next start. */
  void set(String line) throws IOException {
    Files.writeString(settings, line + "\n", StandardOpenOption.APPEND);
  }

  /** Starts the build's {@code run} and waits until it is ready. */
  void start(Build build) throws IOException {
    // One at a time: JVMs that start together on few cores miss the timeout for reaching Kafka.
    synchronized (Deployment.class) {
      port = TestPorts.reserve();
      process =
          new Jvm(
              build.classPath(),
              file("run.log"),
              List.of("run", "--config", settings.toString(), "--set", "http.port=" + port));
      eventually(() -> assertThat(Jvm.get(port, "/health/live")).startsWith("200"));
    }
    eventually(() -> assertThat(Jvm.get(port, "/health/ready")).startsWith("200"));
  }

  /** Starts a second instance, to which requests go from now on. The caller ends the first. */
  Jvm startSecond(Build build) throws IOException {
    Jvm first = process;
    set("state.dir=" + file("second"));
    start(build);
    return first;
  }

  /** Starts another instance that is expected to end by itself, and returns what it says. */
  String refusal(Build build) throws Exception {
    List<String> words =
        List.of(
            "run",
            "--config",
            "" + settings,
            "--set=http.port=0",
            "--set=state.dir=" + file("beside"));
    try (Jvm beside = new Jvm(build.classPath(), file("beside.log"), words)) {
      assertThat(beside.exitCode()).as(beside.output()).isEqualTo(2);
      return beside.output();
    }
  }

  /** Does to a stopped pipeline what a week would. */
  void deleteGroup() {
    try (Admin admin = Admin.create(client)) {
      patiently()
          .ignoreExceptions()
          .untilAsserted(() -> admin.deleteConsumerGroups(List.of(name)).all().get());
    }
  }

  /** Sends SIGTERM, and waits for the exit. */
  void stop() throws Exception {
    producer.flush();
    process.signal("TERM");
    assertThat(process.exitCode()).as(process.output()).isIn(0, 143);
  }

  /** Does what the loss of the machine would: no shutdown, and no local state. */
  void killAndDeleteState() throws IOException {
    producer.flush();
    process.kill();
    assertThat(file("state")).isNotEmptyDirectory();
    Utils.delete(file("state").toFile());
  }

  private ConditionFactory patiently() {
    return Waiting.patiently()
        .alias(name)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(300));
  }

  /** Retries until the assertions hold, and gives up at once if the process exits. */
  void eventually(ThrowingRunnable assertions) {
    patiently()
        .failFast(() -> assertThat(process.isAlive()).as("running: %s", process.output()).isTrue())
        .untilAsserted(assertions);
  }

  /** The output of a command with this pipeline's settings. */
  String command(Build build, Object... words) {
    Object[] all = Stream.concat(Stream.of(words), Stream.of("--config", settings)).toArray();
    // A command gives the broker only a few seconds, which a busy machine can overrun.
    Invocation result =
        patiently().until(() -> build.invoke(all), one -> !one.err().contains("Cannot reach"));
    assertThat(result.exit()).as("%s %s: %s", build, List.of(words), result.err()).isZero();
    return result.out();
  }

  void send(String role, @Nullable String key, @Nullable Object value) {
    send(role, Instant.now(), key, value);
  }

  private void send(String role, Instant time, @Nullable String key, @Nullable Object value) {
    var unused =
        producer.send(
            new ProducerRecord<>(
                name + "." + role,
                null,
                time.toEpochMilli(),
                key,
                value == null ? null : value.toString()));
    recordsSent++;
  }

  void observe(List<Order> orders) {
    orders.forEach(order -> send("observations", order.id(), order.observation()));
  }

  /** Sends observations with this timestamp. */
  void observe(List<Order> orders, Instant time) {
    orders.forEach(order -> send("observations", time, order.id(), order.observation()));
  }

  /** Sends labels that carry only the id. */
  void label(List<Order> orders) {
    orders.forEach(order -> send("labels", order.id(), order.feedback()));
  }

  void withdraw(List<Order> orders) {
    orders.forEach(order -> send("labels", order.id(), null));
  }

  /** Sends whole examples with their ids. */
  void teach(List<Order> orders) {
    orders.forEach(order -> send("labels", order.id(), order.example()));
  }

  /** Waits until the pipeline has committed every record that was sent. */
  void awaitInputCommitted() {
    List<String> inputs = List.of(name + ".observations", name + ".labels");
    try (Admin admin = Admin.create(client)) {
      eventually(
          () ->
              assertThat(
                      admin
                          .listConsumerGroupOffsets(name)
                          .partitionsToOffsetAndMetadata()
                          .get()
                          .entrySet()
                          .stream()
                          .filter(entry -> inputs.contains(entry.getKey().topic()))
                          .mapToLong(entry -> entry.getValue().offset())
                          .sum())
                  .as("records committed")
                  .isEqualTo(recordsSent));
    }
  }

  /** All that is committed on a topic. */
  List<ConsumerRecord<String, String>> read(String role) {
    return readTopic(name + "." + role);
  }

  /** The committed keys of the internal topic with this ending. */
  List<String> keys(String ending) {
    return readTopic(name + ending).stream().map(ConsumerRecord::key).toList();
  }

  private List<ConsumerRecord<String, String>> readTopic(String topic) {
    return CommittedRecords.read(client, new StringDeserializer(), topic, 0);
  }

  /** A GET, or with a body a POST. */
  HttpResponse<String> request(String path, @Nullable Object body)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    if (body != null) {
      request.POST(HttpRequest.BodyPublishers.ofString(body.toString()));
    }
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8));
  }

  JsonNode get(String path) throws IOException, InterruptedException {
    return Outputs.json(request(path, null).body());
  }

  /** What the served model predicts, by HTTP. */
  List<JsonNode> score(List<Order> orders) throws IOException, InterruptedException {
    HttpResponse<String> response =
        request("/api/score", orders.stream().map(Order::observation).toList());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return Outputs.json(response.body()).valueStream().toList();
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    if (process != null) {
      process.kill();
    }
  }
}
