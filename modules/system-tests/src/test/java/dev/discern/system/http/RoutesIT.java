package dev.discern.system.http;

import static dev.discern.system.Waiting.patiently;
import static dev.discern.system.http.Instance.JSON;
import static dev.discern.system.http.Instance.ask;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.RegistrySettings;
import dev.discern.system.OnBroker;
import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The routes of a pipeline that has a token and a model. */
class RoutesIT extends OnBroker {
  private static final String TOKEN = "open:sesame";
  private static final String PASSWORD = "registry-password";
  private static final List<String> CLASSES = List.of("low", "mid", "höch");
  private static final List<String> ROUTES =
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

  private static Instance instance;

  @BeforeAll
  static void start() {
    instance =
        new Instance(
            broker,
            folder,
            Map.of(
                "name",
                "routes",
                "http.token",
                TOKEN,
                "limits.http-body",
                "1000",
                RegistrySettings.PASSWORD.key(),
                PASSWORD));
    instance.teach(CLASSES, 300);
    instance.judge(CLASSES, 200);
    patiently().until(() -> instance.pipeline.model().examples() == 500);
  }

  @AfterAll
  static void stop() {
    if (instance != null) {
      instance.close();
    }
  }

  private static HttpResponse<String> score(Instance target, String body) throws Exception {
    return ask(target.request("/api/score").POST(BodyPublishers.ofString(body)));
  }

  @Test
  void scoresARecordAsTheModelDoes() throws Exception {
    Scorer scorer = instance.pipeline.model().classifier().scorer();
    scorer.score(new double[] {5.5, 0, 1});
    JsonNode prediction =
        JSON.readTree(score(instance, "{\"id\":\"x\",\"a\":5.5,\"b\":0,\"c\":1}").body());
    assertThat(prediction.get("id").asText()).isEqualTo("x");
    assertThat(prediction.get("class").asText()).isEqualTo(scorer.label());
    assertThat(prediction.get("posteriors").get(scorer.label()).asDouble())
        .isCloseTo(scorer.posteriors()[scorer.predicted()], within(1e-11));
  }

  @Test
  void answersEachElementOfAnArray() throws Exception {
    JsonNode answers =
        JSON.readTree(
            score(
                    instance,
                    " [{\"é\":\"]\",\"a\":-1,\"b\":0,\"c\":0}, {\"a\":1}, 7, \"x\" ,[],{\"a\":8,\"b\":0,\"c\":0}]\n")
                .body());
    assertThat(answers)
        .extracting(one -> one.path("class").asText(one.path("reason").asText()))
        .containsExactly("low", "missing-feature", "not-json", "not-json", "not-json", "höch");
    assertThat(score(instance, "[]").body()).isEqualTo("[]");
  }

  @Test
  void namesWhatIsWrongWithABody() throws Exception {
    HttpResponse<String> response = score(instance, "{\"a\":1,\"b\":\"tall\",\"c\":1}");
    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body()).contains("not-numeric", "'b'");
    for (String body : List.of("", "[", "[{\"a\":1},", "[] []", "a=1", "\0\0\0\0\1x")) {
      response = score(instance, body);
      assertThat(response.statusCode()).as(body).isEqualTo(400);
      assertThat(response.body()).as(body).contains("not-json");
    }
  }

  @Test
  void limitsTheBodyWhetherOrNotItDeclaresItsLength() throws Exception {
    assertThat(score(instance, "[" + " ".repeat(998) + "]").statusCode()).isEqualTo(200);
    byte[] large = ("[" + " ".repeat(999) + "]").getBytes(UTF_8);
    for (var body :
        List.of(
            BodyPublishers.ofByteArray(large),
            BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(large)))) {
      HttpResponse<String> response = ask(instance.request("/api/score").POST(body));
      assertThat(response.statusCode()).isEqualTo(413);
      assertThat(response.body()).contains("1000 bytes (limits.http-body)");
    }
  }

  @Test
  void theTokenGuardsAllButHealthAndNoRouteShowsASecret() throws Exception {
    for (String route : ROUTES) {
      assertThat(ask(instance.anonymous(route)).statusCode()).as(route).isEqualTo(401);
      for (String wrong : List.of("Bearer open", "Bearer " + TOKEN + "x", "Basic !", TOKEN)) {
        assertThat(ask(instance.anonymous(route).header("Authorization", wrong)).statusCode())
            .isEqualTo(401);
      }
      HttpResponse<String> response = ask(instance.request(route));
      assertThat(response.statusCode()).as(route).isEqualTo(200);
      assertThat(response.body()).doesNotContain(TOKEN, PASSWORD);
      assertThat(response.headers().firstValue("Content-Security-Policy").orElseThrow())
          .contains("default-src 'none'")
          .doesNotContain("unsafe");
    }
    assertThat(
            ask(instance.anonymous("/api/score").POST(BodyPublishers.ofString("[]"))).statusCode())
        .isEqualTo(401);
    assertThat(ask(instance.anonymous("/health/live")).statusCode()).isEqualTo(200);
    patiently().until(() -> ask(instance.anonymous("/health/ready")).statusCode() == 200);
  }

  @Test
  void describesTheQualityWholeAndInBrief() throws Exception {
    patiently().until(() -> instance.json("/api/quality").at("/lag/labels").isNumber());
    JsonNode whole = instance.json("/api/quality");
    assertThat(whole.at("/total/outcomes").asLong()).isEqualTo(instance.outcomes());
    assertThat(whole.at("/recent/confusion")).isEqualTo(whole.at("/total/confusion"));
    assertThat(whole.get("modelAgeSeconds").isNumber()).isTrue();
    assertThat(whole.get("windows")).isNotEmpty().allMatch(window -> window.has("confusion"));
    assertThat(instance.json("/api/quality/brief").get("windows"))
        .isNotEmpty()
        .allMatch(window -> window.has("errorRate") && !window.has("confusion"));
  }

  @Test
  void describesTheModel() throws Exception {
    JsonNode model = instance.json("/api/model");
    assertThat(model.get("examples").asLong()).isEqualTo(500);
    assertThat(model.get("pinned").asBoolean(true)).isFalse();
    assertThat(instance.json("/api/models").at("/0/version")).isEqualTo(model.get("version"));
    JsonNode shape = instance.json("/api/model/shape");
    assertThat(shape.at("/features/0/explained").asDouble()).isGreaterThan(0.8);
    assertThat(shape.at("/features/2/explained").asDouble()).isLessThan(0.05);
    // Fisher's axes whiten the pooled covariance.
    assertThat(shape.get("classes"))
        .hasSize(3)
        .allSatisfy(
            one -> {
              assertThat(one.get("xx").asDouble()).isCloseTo(1, within(0.3));
              assertThat(one.get("xy").asDouble()).isCloseTo(0, within(0.3));
            });
  }

  @Test
  void beforeTheFirstModelAndOnceStopped() throws Exception {
    try (Instance empty = new Instance(broker, folder, Map.of("name", "empty"))) {
      patiently().until(() -> ask(empty.request("/health/ready")).statusCode() == 200);
      assertThat(ask(empty.request("/api/model")).statusCode()).isEqualTo(404);
      assertThat(score(empty, "{}").statusCode()).isEqualTo(503);
      assertThat(empty.json("/api/quality").at("/total/errorRate").isNull()).isTrue();
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), empty.http.port())) {
        socket
            .getOutputStream()
            .write("GET /api/status HTTP/1.0\r\nHost: other.example\r\n\r\n".getBytes(UTF_8));
        assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
            .contains(" 403 ", "foreign-host");
      }
      empty.pipeline.close();
      HttpResponse<String> stopped = ask(empty.request("/health/ready"));
      assertThat(stopped.statusCode()).isEqualTo(503);
      assertThat(
              ask(empty.request("/health/ready").method("HEAD", BodyPublishers.noBody()))
                  .statusCode())
          .isEqualTo(503);
      assertThat(stopped.body()).isEqualTo(empty.pipeline.obstacle().orElseThrow() + "\n");
    }
  }
}
