package dev.discern.system.stack;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.system.Jvm;
import dev.discern.system.TestPorts;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;

/** A client of the JSON routes on a loopback port. Any answer but a success fails the test. */
record Rest(int port) {
  static final ObjectMapper JSON = new ObjectMapper();

  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  static Rest onFreePort() {
    return new Rest(TestPorts.reserve());
  }

  String url() {
    return "http://127.0.0.1:" + port;
  }

  /** Waits until the server, which is starting, answers on the path. */
  void await(Jvm server, String path) {
    patiently()
        .failFast(() -> assertThat(server.isAlive()).as(server.output()).isTrue())
        .until(() -> Jvm.get(port, path).startsWith("200 "));
  }

  JsonNode get(String path) throws Exception {
    return ask(request(path));
  }

  JsonNode send(String method, String path, Object body) throws Exception {
    return ask(
        request(path)
            .header("Content-Type", "application/json")
            .method(method, BodyPublishers.ofString(JSON.writeValueAsString(body))));
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(url() + path)).timeout(Duration.ofMinutes(2));
  }

  private static JsonNode ask(HttpRequest.Builder request) throws Exception {
    var answer = CLIENT.send(request.build(), BodyHandlers.ofString());
    assertThat(answer.statusCode()).as("%s: %s", answer.uri(), answer.body()).isBetween(200, 299);
    return JSON.readTree(answer.body());
  }
}
