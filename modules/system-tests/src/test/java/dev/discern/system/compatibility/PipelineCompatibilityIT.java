package dev.discern.system.compatibility;

import static dev.discern.system.compatibility.Outputs.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.system.TestBroker;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A release and today's build get the same records. Every route, series, header and JSON field that
 * the release then shows, today's build must show too.
 */
class PipelineCompatibilityIT {
  private static final String SETTINGS =
      """
      model.kind=auto
      model.abstain-below=0.9
      output.details=true
      output.include=channel
      quality.window=1s
      """;

  private static final List<String> ROUTES =
      List.of(
          "/",
          "/health/live",
          "/health/ready",
          "/api/status",
          "/api/model",
          "/api/model/shape",
          "/api/models",
          "/api/quality",
          "/api/quality/brief",
          "/metrics");

  private static final List<String> BAD_OBSERVATIONS =
      List.of(
          "not JSON",
          "{\"age\": 1, \"channel\": \"web\"}",
          "{\"amount\": \"much\", \"age\": 1, \"channel\": \"web\"}",
          "{\"amount\": 0, \"age\": 1, \"channel\": \"web\"}",
          "{\"amount\": 1, \"age\": 1e40, \"channel\": \"web\"}",
          "{\"amount\": 1, \"age\": 1, \"channel\": \"fax\"}",
          "{\"amount\": 1, \"age\": 1, \"channel\": []}",
          "x".repeat(1_010_000));

  private static final Pattern SERIES = Pattern.compile("(?m)^(discern_\\w+)\\{(.*)} \\S+$");
  private static final Pattern SERIES_LABEL = Pattern.compile("(\\w+)=\"[^\"]*\"");

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource("dev.discern.system.compatibility.Release#all")
  void showsAllThatTheReleaseShows(Release release) throws Exception {
    assertThat(release.jars()).isNotEmpty();
    try (TestBroker broker = TestBroker.start(folder.resolve("broker"));
        Deployment before = new Deployment(broker, folder.resolve("before"), SETTINGS);
        Deployment after = new Deployment(broker, folder.resolve("after"), SETTINGS)) {
      Surface released = exercise(before, release);
      // Some figures are published a moment after the counts.
      before.eventually(
          () -> {
            released.look(before);
            assertThat(released.json.paths())
                .contains(
                    "metrics drift.errorRateAfter",
                    "/api/quality 200.estimates.points[].x",
                    "/api/quality 200.lag.labels",
                    "predictions.channel");
            assertThat(released.names)
                .contains(
                    "header discern.truncated", "series discern_lag_records [pipeline, role]");
          });
      before.stop();

      Surface today = exercise(after, Build.TODAY);
      after.eventually(
          () -> {
            today.look(after);
            assertThat(today.breaksFrom(released)).isEmpty();
          });
    }
  }

  /** Gives the pipeline a model, rejects, outcomes and then a drift. */
  private static Surface exercise(Deployment pipeline, Build build) throws Exception {
    pipeline.start(build);
    Surface surface = new Surface();
    surface.ask(pipeline, "/api/model", null);
    surface.ask(pipeline, "/api/score", "{}");

    List<Order> examples = Order.draw("example", 300);
    // One example gives no model, so every build publishes a problem, however quick it is.
    pipeline.teach(examples.subList(0, 1));
    pipeline.eventually(
        () -> assertThat(pipeline.get("/api/quality").path("problem").isTextual()).isTrue());
    pipeline.teach(examples.subList(1, examples.size()));
    pipeline.eventually(
        () -> assertThat(pipeline.get("/api/model").path("examples").asInt()).isEqualTo(300));
    pipeline.command(build, "model", "pin", pipeline.get("/api/model").get("version"));
    for (int i = 0; i < BAD_OBSERVATIONS.size(); i++) {
      pipeline.send("observations", "bad-" + i, BAD_OBSERVATIONS.get(i));
    }
    pipeline.send("labels", null, "{\"label\": \"paid\"}");
    List<Order> right = Order.draw("right", 300);
    pipeline.observe(right);
    pipeline.label(right);
    pipeline.awaitInputCommitted();
    List<Order> wrong = Order.draw("wrong", 300).stream().map(Order::mislabelled).toList();
    pipeline.observe(wrong);
    pipeline.label(wrong);
    pipeline.eventually(
        () -> assertThat(pipeline.get("/api/quality").at("/total/labels").asInt()).isEqualTo(900));
    return surface;
  }

  /** What a client of one pipeline has seen so far. */
  private static final class Surface {
    final Set<String> names = new TreeSet<>();
    final JsonShape json = new JsonShape();

    List<String> breaksFrom(Surface released) {
      Stream<String> gone = released.names.stream().filter(name -> !names.contains(name));
      return Stream.concat(
              gone.map(name -> name + " is gone"), json.breaksFrom(released.json).stream())
          .toList();
    }

    void look(Deployment pipeline) throws IOException, InterruptedException {
      for (String route : ROUTES) {
        ask(pipeline, route, null);
      }
      JsonNode observation = Order.draw("scored", 1).get(0).observation();
      ask(pipeline, "/api/score", observation);
      ask(pipeline, "/api/score", "{}");
      json.add("scores", json(pipeline.request("/api/score", List.of(observation, "{}")).body()));
      addSeries(pipeline.request("/metrics", null).body());
      addTopics(pipeline);
    }

    void ask(Deployment pipeline, String route, @Nullable Object body)
        throws IOException, InterruptedException {
      HttpResponse<String> response = pipeline.request(route, body);
      String type = response.headers().firstValue("Content-Type").orElse("").split(";", 2)[0];
      String name = route + " " + response.statusCode();
      names.add("route " + name + " " + type);
      if (type.equals("application/json")) {
        JsonNode answer = json(response.body());
        json.add(name, answer);
        names.add("refusal " + name + " " + answer.path("reason").asText());
      }
    }

    private void addSeries(String scrape) {
      scrape.lines().filter(line -> line.startsWith("# TYPE discern_")).forEach(names::add);
      SERIES
          .matcher(scrape)
          .results()
          .forEach(
              series -> {
                List<String> labels =
                    SERIES_LABEL
                        .matcher(series.group(2))
                        .results()
                        .map(l -> l.group(1))
                        .sorted()
                        .toList();
                names.add("series " + series.group(1) + " " + labels);
              });
    }

    private void addTopics(Deployment pipeline) {
      pipeline.read("predictions").forEach(record -> json.add("predictions", json(record.value())));
      for (var record : pipeline.read("metrics")) {
        if (record.value() != null) {
          JsonNode value = json(record.value());
          String type = value.path("type").asText();
          names.add("metrics key " + record.key().replaceAll("\\d+", "N") + " of type " + type);
          json.add("metrics " + type, value);
        }
      }
      for (var reject : pipeline.read("rejects")) {
        reject.headers().forEach(header -> names.add("header " + header.key()));
        byte[] reason = reject.headers().lastHeader("discern.reason").value();
        names.add("reject " + reject.key() + " " + new String(reason, StandardCharsets.UTF_8));
      }
    }
  }
}
