package dev.discern.system.http;

import static dev.discern.system.Waiting.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.cli.live.Sender;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.HttpServer;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.TestBroker;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A pipeline with its HTTP server, and a client of both. */
final class Instance implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();
  static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final Pipeline pipeline;
  final HttpServer http;
  final Topics topics;
  private final Settings settings;
  private final Sender sender;
  private final Random random = new Random(3);

  /** The next id, and so the number of labels sent. */
  private int next;

  /** The features are a, b and c. */
  Instance(TestBroker broker, Path state, Map<String, String> more) {
    this(broker.bootstrapServers(), state, more);
  }

  Instance(String servers, Path state, Map<String, String> more) {
    settings =
        Settings.of(
                Map.of(
                    "features",
                    "a,b,c",
                    "http.port",
                    "0",
                    "topic.partitions",
                    "2",
                    "quality.window",
                    "1s",
                    "refit.interval",
                    "200ms",
                    "state.dir",
                    state.toString()))
            .with(Map.of("kafka.bootstrap.servers", servers))
            .with(more);
    topics = Topics.of(settings);
    pipeline = Pipeline.start(settings);
    http = new HttpServer(settings, pipeline);
    sender = new Sender(settings);
  }

  void send(String topic, String key, Object value) {
    sender.send(topic, key, value.toString().getBytes(UTF_8));
  }

  /** A row of the k-th class; the classes lie on a grid, and overlap a little. */
  private ObjectNode row(int k) {
    int line = k / 7;
    return JSON.createObjectNode()
        .put("a", 3.5 * (k % 7) + random.nextGaussian())
        .put("b", 3.5 * line + random.nextGaussian())
        .put("c", random.nextGaussian());
  }

  /** Sends whole examples, and waits for the model that holds them. */
  void teach(List<String> classes, int rows) {
    for (int i = 0; i < rows; i++) {
      int k = i % classes.size();
      send(topics.labels(), "example-" + next++, row(k).put("label", classes.get(k)));
    }
    patiently().until(() -> pipeline.model() != null && pipeline.model().examples() == next);
  }

  /** Sends observations and their labels by id, and waits until they are counted. */
  void judge(List<String> classes, int rows) {
    for (int i = 0; i < rows; i++) {
      int k = random.nextInt(classes.size());
      String id = String.valueOf(next++);
      send(topics.observations(), id, row(k));
      send(topics.labels(), id, JSON.createObjectNode().put("label", classes.get(k)));
    }
    patiently().until(() -> pipeline.quality().summary().at("/total/labels").asLong() == next);
  }

  long outcomes() {
    return pipeline.quality().summary().at("/total/outcomes").asLong();
  }

  HttpRequest.Builder anonymous(String path) {
    return HttpRequest.newBuilder(URI.create(http.address()).resolve(path));
  }

  HttpRequest.Builder request(String path) {
    String token = settings.get(HttpSettings.HTTP_TOKEN);
    return token.isEmpty()
        ? anonymous(path)
        : anonymous(path).header("Authorization", "Bearer " + token);
  }

  static HttpResponse<String> ask(HttpRequest.Builder request)
      throws IOException, InterruptedException {
    return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  JsonNode json(String path) throws IOException, InterruptedException {
    HttpResponse<String> response = ask(request(path));
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return JSON.readTree(response.body());
  }

  @Override
  public void close() {
    sender.close();
    http.close();
    pipeline.close();
  }
}
