package dev.discern.server;

import static dev.discern.server.TestServer.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** {@link Access} as every route applies it. */
class GuardedRoutesTest {
  private static final String TOKEN = "open:sesame";
  private static final String PASSWORD = "kafka-password";
  private static final List<String> GETS =
      List.of(
          "/",
          "/assets/main.js",
          "/metrics",
          "/api/status",
          "/api/model",
          "/api/model/shape",
          "/api/models",
          "/api/quality",
          "/api/quality/brief");
  private static final List<String> POSTS =
      List.of("/api/score", Ingest.OBSERVATIONS, Ingest.LABELS);

  @AutoClose
  private final TestServer server =
      new TestServer(
          Map.of("http.token", TOKEN, "http.ingest", "true", "kafka.ssl.key.password", PASSWORD));

  private HttpResponse<String> ask(String route, String authorization) throws Exception {
    HttpRequest.Builder request = server.request(route).header("Authorization", authorization);
    return server.send(
        POSTS.contains(route) ? request.POST(BodyPublishers.ofString("[]")) : request);
  }

  @Test
  void everyRouteButHealthNeedsTheTokenAndNoneShowsASecret() throws Exception {
    server.pipeline.publishModel(1, "low", "high");
    String login = Base64.getEncoder().encodeToString(("anyone:" + TOKEN).getBytes(UTF_8));
    List<String> routes = new ArrayList<>(GETS);
    routes.addAll(POSTS);
    for (String route : routes) {
      for (String wrong : List.of("Bearer open", "Bearer " + TOKEN + "x", "Basic !", TOKEN)) {
        assertRefused(ask(route, wrong), 401, "unauthorised");
      }
      for (String right : List.of("Bearer " + TOKEN, "Basic " + login)) {
        HttpResponse<String> response = ask(route, right);
        assertThat(response.statusCode()).as(route).isIn(200, 202);
        assertThat(response.body()).doesNotContain(TOKEN, PASSWORD);
        assertThat(response.headers().firstValue("Content-Security-Policy").orElseThrow())
            .startsWith("default-src 'none'");
      }
    }
    assertThat(server.get(Access.LIVE).statusCode()).isEqualTo(200);
    assertThat(server.get(Access.READY).statusCode()).isEqualTo(200);
  }

  @Test
  void aRequestWithoutTheTokenIsToldOfBothSchemes() throws Exception {
    HttpResponse<String> response = server.get("/");
    assertRefused(response, 401, "unauthorised");
    assertThat(response.headers().allValues("WWW-Authenticate"))
        .extracting(challenge -> challenge.substring(0, challenge.indexOf(' ')))
        .containsExactly("Basic", "Bearer");
  }

  @Test
  void withoutATokenAForeignHostNameGetsOnlyHealth() throws Exception {
    try (TestServer open = new TestServer(Map.of())) {
      String rest = " HTTP/1.0\r\nHost: other.example\r\n\r\n";
      assertThat(open.open("GET /api/status" + rest).getInputStream())
          .asString(UTF_8)
          .contains(" 403 ", "foreign-host");
      assertThat(open.open("GET /health/live" + rest).getInputStream())
          .asString(UTF_8)
          .contains(" 200 ");
    }
  }
}
