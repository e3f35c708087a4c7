package dev.discern.server;

import static dev.discern.server.TestServer.assertRefused;
import static dev.discern.server.TestServer.json;
import static dev.discern.server.TestServer.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.inputs.CatchUp;
import dev.discern.streams.internal.models.ModelChunks;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ViewsTest {
  @AutoClose private final TestServer server = new TestServer(Map.of("quality.by", "country"));
  private final StandInPipeline pipeline = server.pipeline;

  private JsonNode view(String path) throws Exception {
    return ok(server.get(path));
  }

  private int head(String path) throws Exception {
    return server.send(server.request(path).method("HEAD", BodyPublishers.noBody())).statusCode();
  }

  @Test
  void readinessAndLivenessFailApartAndNameTheCause() throws Exception {
    assertThat(server.get("/health/ready").body()).isEqualTo("ready\n");
    assertThat(head("/health/ready")).isEqualTo(200);

    pipeline.obstacle = "Kafka does not answer";
    assertThat(server.get("/health/ready").body()).isEqualTo("Kafka does not answer\n");
    assertThat(head("/health/ready")).isEqualTo(503);
    assertThat(head("/health/live")).isEqualTo(200);

    pipeline.stuck = "A thread is stuck";
    assertThat(server.get("/health/live").statusCode()).isEqualTo(503);
    assertThat(server.get("/health/live").body()).isEqualTo("A thread is stuck\n");
    assertThat(head("/health/live")).isEqualTo(503);
  }

  @Test
  void theStatusFollowsTheInstance() throws Exception {
    assertThat(view("/api/status").properties())
        .containsAll(
            json("{'name':'shop','ready':true,'obstacle':null,'catchingUp':null,'version':0,'features':2}")
                .properties());

    pipeline.obstacle = "restoring";
    pipeline.coordinates = false;
    pipeline.catchingUp = new CatchUp.Progress(0.25, 300, null);
    pipeline.publishModel(4, "low", "high");
    pipeline.models().accept("no chunk", new byte[1]);
    JsonNode status = view("/api/status");
    assertThat(status.properties())
        .containsAll(
            json("{'ready':false,'obstacle':'restoring','coordinates':false,'version':4,'skippedModels':1}")
                .properties());
    assertThat(status.get("catchingUp"))
        .isEqualTo(json("{'done':0.25,'recordsLeft':300,'millisLeft':null}"));
    assertThat(status.at("/topics/labels").asText()).isEqualTo("shop.labels");
    assertThat(ok(server.post("/api/score", status.get("example").asText())).has("class")).isTrue();
  }

  @Test
  void beforeTheFirstModelTheViewsAreEmpty() throws Exception {
    assertRefused(server.get("/api/model"), 404, "no-model");
    assertRefused(server.get("/api/model/shape"), 404, "no-model");
    assertThat(view("/api/models")).isEqualTo(json("[]"));
    JsonNode quality = view("/api/quality");
    assertThat(quality.at("/total/errorRate").isNull()).isTrue();
    assertThat(quality.get("modelAgeSeconds").isNull()).isTrue();
    assertThat(quality.get("segments")).isEqualTo(json("{}"));
  }

  @Test
  void theModelViewsShowAPinnedModelAndListTheNewestFirst() throws Exception {
    TrainedModel first = pipeline.publishModel(1, "low", "high");
    pipeline.publishModel(2, "low", "mid", "high");
    assertThat(view("/api/model").properties())
        .containsAll(json("{'version':2,'kind':'lda','examples':300,'pinned':false}").properties());
    assertThat(view("/api/model/shape").get("classes")).hasSize(3);

    pipeline.publish(ModelChunks.PIN, first);
    assertThat(view("/api/model").properties())
        .containsAll(json("{'version':1,'examples':200,'pinned':true}").properties());
    assertThat(view("/api/model/shape").get("classes")).hasSize(2);
    assertThat(view("/api/status").properties())
        .containsAll(json("{'version':1,'newestVersion':2,'pinned':true}").properties());
    assertThat(view("/api/models").findValuesAsText("version")).containsExactly("2", "1");
    assertThat(view("/api/models").findValuesAsText("classes")).containsExactly("3", "2");
  }

  @Test
  void theShapeIsInUnitsOfThePooledSpread() throws Exception {
    pipeline.publishModel(1, "low", "high");
    JsonNode shape = view("/api/model/shape");

    assertThat(shape.get("axes")).hasSize(1);
    assertThat(Math.abs(shape.at("/classes/0/x").asDouble() - shape.at("/classes/1/x").asDouble()))
        .isCloseTo(10, within(1.5));
    assertThat(shape.at("/classes/0/xx").asDouble() + shape.at("/classes/1/xx").asDouble())
        .isCloseTo(2, within(1e-6));
    assertThat(shape.get("features").findValuesAsText("name")).containsExactly("x", "y");
    assertThat(shape.at("/features/0/explained").asDouble()).isGreaterThan(0.9);
    assertThat(shape.at("/features/1/explained").asDouble()).isLessThan(0.05);
  }

  @Test
  void theBriefQualityLeavesOutOnlyWhatIsBulky() throws Exception {
    JsonNode few = json("{'outcomes':3,'confusion':{},'calibration':[],'classes':{'a':{}}}");
    JsonNode many = json("{'outcomes':9,'classes':{'a':{},'b':{},'c':{},'d':{},'e':{},'f':{}}}");
    List.of("total", "window/1", "models/1", "segment/DE")
        .forEach(key -> pipeline.publishMetrics(key, few));
    pipeline.publishMetrics("segment/FR", many);
    pipeline.lag = Map.of("labels", 12L);

    JsonNode brief = view("/api/quality/brief");
    assertThat(brief.get("total")).isEqualTo(few);
    assertThat(List.of(brief.get("windows"), brief.get("models")))
        .containsOnly(json("[{'outcomes':3}]"));
    assertThat(brief.get("segments"))
        .isEqualTo(json("{'DE':{'outcomes':3,'classes':{'a':{}}},'FR':{'outcomes':9}}"));

    JsonNode whole = view("/api/quality");
    assertThat(List.of(whole.at("/windows/0"), whole.at("/models/0"), whole.at("/segments/DE")))
        .containsOnly(few);
    assertThat(whole.get("segmentField").asText()).isEqualTo("country");
    assertThat(whole.get("lag")).isEqualTo(json("{'labels':12}"));
  }

  @Test
  void servesTheDashboardAndNoOtherResource() throws Exception {
    Map<String, String> types =
        Map.of(
            "/",
            "text/html",
            "/assets/main.js",
            "text/javascript",
            "/assets/page.css",
            "text/css",
            "/assets/lib/uplot.js",
            "text/javascript");
    for (var file : types.entrySet()) {
      HttpResponse<String> response = server.get(file.getKey());
      assertThat(response.statusCode()).as(file.getKey()).isEqualTo(200);
      assertThat(response.headers().firstValue("Content-Type").orElseThrow())
          .startsWith(file.getValue());
    }
    assertRefused(server.get("/assets/absent.js"), 404, "not-found");
    assertRefused(server.get("/assets/..%2FAssets.class"), 404, "not-found");
  }
}
