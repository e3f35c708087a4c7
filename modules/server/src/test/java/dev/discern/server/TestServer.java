package dev.discern.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The real server on a free port of loopback, over a {@link StandInPipeline} with features x and y.
 */
final class TestServer implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration PATIENCE = Duration.ofSeconds(25);

  final StandInPipeline pipeline;
  private final HttpServer http;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final List<Socket> sockets = new ArrayList<>();

  TestServer(Map<String, String> overrides) {
    this(overrides, RequestBodies.Limits::of);
  }

  TestServer(Map<String, String> overrides, Function<Settings, RequestBodies.Limits> limits) {
    Settings settings =
        Settings.of(
                Map.of("name", "shop", "features", "x,y", "model.kind", "lda", "http.port", "0"))
            .with(overrides);
    pipeline = new StandInPipeline(settings);
    http = new HttpServer(settings, pipeline, limits.apply(settings));
  }

  HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(http.address() + path.substring(1))).timeout(PATIENCE);
  }

  HttpResponse<String> send(HttpRequest.Builder request) throws IOException, InterruptedException {
    return client.send(request.build(), BodyHandlers.ofString());
  }

  HttpResponse<String> get(String path) throws IOException, InterruptedException {
    return send(request(path));
  }

  /** Single quotes in the body stand for double ones. */
  HttpResponse<String> post(String path, String body) throws IOException, InterruptedException {
    return send(request(path).POST(BodyPublishers.ofString(body.replace('\'', '"'))));
  }

  /** Sends the text on a new connection, which stays open until the server is closed. */
  Socket open(String text) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), http.port());
    sockets.add(socket);
    socket.setSoTimeout((int) PATIENCE.toMillis());
    socket.getOutputStream().write(text.getBytes(UTF_8));
    return socket;
  }

  /** The body of a response that must have the status 200. */
  static JsonNode ok(HttpResponse<String> response) throws IOException {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    assertThat(response.headers().firstValue("Content-Type")).contains("application/json");
    return JSON.readTree(response.body());
  }

  /** Returns the refusal's message. */
  static String assertRefused(HttpResponse<String> response, int status, String reason)
      throws IOException {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    JsonNode refusal = JSON.readTree(response.body());
    assertThat(refusal.path("reason").asText()).isEqualTo(reason);
    return refusal.get("message").asText();
  }

  /** Single quotes stand for double ones. */
  static JsonNode json(String text) {
    try {
      return JSON.readTree(text.replace('\'', '"'));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
    http.close();
  }
}
