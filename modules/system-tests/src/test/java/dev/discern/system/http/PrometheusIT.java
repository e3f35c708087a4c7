package dev.discern.system.http;

import static dev.discern.system.Waiting.patiently;
import static dev.discern.system.http.Instance.JSON;
import static dev.discern.system.http.Instance.ask;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.system.TestBroker;
import dev.discern.system.TestPorts;
import dev.discern.testing.Project;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real Prometheus scrapes two instances, and answers the queries that are shipped. */
class PrometheusIT {
  private static final Path CONFIG = Project.root().resolve("config");
  private static final List<String> CLASSES =
      IntStream.range(0, 55).mapToObj(k -> "\"class\"\\\n{é} " + k).toList();

  @TempDir Path folder;
  private int port;

  @Test
  void promtoolPassesTheRules() throws Exception {
    promtool(
        CONFIG.resolve("alerts.yml"), "check", "rules", CONFIG.resolve("alerts.yml").toString());
    Path cases = Project.root().resolve("modules/system-tests/src/test/prometheus/alerts-test.yml");
    promtool(cases, "test", "rules", cases.toString());
  }

  @Test
  void twoInstancesAreCountedOnceAndEveryQueryHasData() throws Exception {
    Project.program("prometheus");
    Map<String, String> settings =
        Map.of(
            "name", "scraped", "model.kind", "auto", "http.token", "secret", "quality.by", "shop");
    try (TestBroker broker = TestBroker.start(folder.resolve("broker"));
        Instance one = new Instance(broker, folder.resolve("one"), settings);
        Instance two = new Instance(broker, folder.resolve("two"), settings)) {
      Process prometheus = prometheus(one, two);
      try {
        one.teach(CLASSES, 1100);
        one.send(one.topics.observations(), "bad", "{}");
        one.judge(CLASSES, 600);
        patiently().ignoreExceptions().untilAsserted(() -> countedOnce(one.outcomes()));
        for (JsonNode expression :
            JSON.readTree(CONFIG.resolve("grafana-dashboard.json").toFile())
                .get("panels")
                .findValues("expr")) {
          String query =
              expression.asText().replace("$pipeline", "scraped").replace("$__rate_interval", "1m");
          patiently().untilAsserted(() -> assertThat(query(query)).as(query).isNotEmpty());
        }
        for (var name :
            Pattern.compile("discern_\\w+")
                .matcher(Files.readString(CONFIG.resolve("alerts.yml")))
                .results()
                .toList()) {
          patiently()
              .untilAsserted(() -> assertThat(query(name.group())).as(name.group()).isNotEmpty());
        }
        String text = ask((one.pipeline.coordinates() ? one : two).request("/metrics")).body();
        promtool(Files.writeString(folder.resolve("metrics"), text), "check", "metrics");
      } finally {
        prometheus.destroyForcibly().waitFor();
      }
    }
  }

  private void countedOnce(long outcomes) throws Exception {
    Map<String, Long> expected =
        Map.of(
            "sum(discern_ready)",
            2L,
            "sum(discern_coordinator)",
            1L,
            "sum(discern_predictions_total)",
            600L,
            "sum(discern_rejects_total)",
            1L,
            "sum(discern_outcomes)",
            outcomes,
            "sum(discern_class_actual)",
            outcomes,
            "sum(discern_class_correct) + sum(discern_errors)",
            outcomes,
            "count(discern_class_actual)",
            51L,
            "sum(discern_segment_outcomes)",
            outcomes,
            "count(discern_class_auc)",
            50L);
    for (var entry : expected.entrySet()) {
      assertThat(query(entry.getKey()).at("/0/value/1").asDouble())
          .as(entry.getKey())
          .isEqualTo(entry.getValue().doubleValue());
    }
    assertThat(query("discern_class_actual{class!='(other)'}").findValuesAsText("class"))
        .isSubsetOf(CLASSES);
  }

  private Process prometheus(Instance one, Instance two) throws IOException {
    port = TestPorts.reserve();
    Path config =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            """
            global: {scrape_interval: 1s}
            scrape_configs:
              - job_name: discern
                authorization: {credentials: secret}
                static_configs: [{targets: ["127.0.0.1:%d", "127.0.0.1:%d"]}]
            """
                .formatted(one.http.port(), two.http.port()));
    return new ProcessBuilder(
            Project.program("prometheus").toString(),
            "--config.file=" + config,
            "--storage.tsdb.path=" + folder.resolve("series"),
            "--web.listen-address=127.0.0.1:" + port)
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("prometheus.log").toFile())
        .start();
  }

  private JsonNode query(String expression) throws Exception {
    URI uri =
        URI.create(
            "http://127.0.0.1:"
                + port
                + "/api/v1/query?query="
                + URLEncoder.encode(expression, UTF_8));
    return JSON.readTree(ask(HttpRequest.newBuilder(uri)).body()).at("/data/result");
  }

  private static void promtool(Path input, String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, Project.program("promtool").toString());
    Process process =
        new ProcessBuilder(command).redirectInput(input.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
