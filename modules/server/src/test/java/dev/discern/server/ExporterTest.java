package dev.discern.server;

import static dev.discern.server.TestServer.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Tally;
import dev.discern.formats.internal.quality.TallyJson;
import dev.discern.streams.internal.processor.Gauge;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ExporterTest {
  /** A sample in Prometheus's text format. */
  private static final Pattern SAMPLE =
      Pattern.compile("\\w+\\{(\\w+=\"([^\"\\\\\n]|\\\\[\\\\\"n])*\",?)+} \\S+");

  @AutoClose private final TestServer server = new TestServer(Map.of());
  private final StandInPipeline pipeline = server.pipeline;

  /** The samples, each checked for its syntax, and without the label that all of them have. */
  private List<String> scrape() throws Exception {
    HttpResponse<String> response = server.get("/metrics");
    assertThat(response.headers().firstValue("Content-Type").orElseThrow())
        .contains("text/plain", "version=0.0.4");
    List<String> samples = response.body().lines().filter(line -> !line.startsWith("#")).toList();
    assertThat(samples)
        .allMatch(SAMPLE.asMatchPredicate())
        .allMatch(line -> line.contains("pipeline=\"shop\""));
    return samples.stream()
        .map(
            line ->
                line.replaceFirst(
                    "\\{pipeline=\"shop\"}|pipeline=\"shop\",|,pipeline=\"shop\"", ""))
        .toList();
  }

  /**
   * Publishes a total in which class k of the list has k + 1 outcomes, all predicted as class 0.
   */
  private void publishTotal(List<String> classes) {
    Tally tally = new Tally();
    for (int k = 0; k < classes.size(); k++) {
      for (int i = 0; i <= k; i++) {
        tally.add(
            new Outcome(classes.get(k), classes.get(0), 0.75, k == 0 ? 0.75 : 0.25, 0.625, false),
            1);
      }
    }
    pipeline.publishMetrics("total", TallyJson.of(tally));
  }

  @Test
  void everyInstanceShowsItsBuffersAndWhatHoldsUpItsJoin() throws Exception {
    pipeline.coordinates = false;
    assertThat(scrape())
        .contains("discern_join_stalled 0.0", "discern_buffer_records{buffer=\"held-labels\"} 0.0")
        .noneMatch(line -> line.startsWith("discern_watermark"));
    pipeline.gauges =
        Map.of(Gauge.HELD_LABELS, 3000L, Gauge.OBSERVATIONS_WATERMARK_AGE_MS, 41_500L);
    pipeline.warnings = List.of("Partition 2 stands still");
    assertThat(scrape())
        .contains(
            "discern_join_stalled 1.0",
            "discern_buffer_records{buffer=\"held-labels\"} 3000.0",
            "discern_watermark_age_seconds{input=\"observations\"} 41.5");
    assertThat(server.get("/api/status").body())
        .contains("\"held-labels\":3000", "\"observations\":41500", "Partition 2 stands still");
    assertThat(server.get("/api/quality").body()).contains("Partition 2 stands still");
  }

  @Test
  void onlyTheCoordinatorExportsTheSeriesOfTheCluster() throws Exception {
    pipeline.publishModel(3, "low", "high");
    pipeline.lag = Map.of("labels", 12L);
    publishTotal(List.of("low", "high"));
    assertThat(scrape())
        .contains(
            "discern_ready 1.0",
            "discern_coordinator 1.0",
            "discern_model_version 3.0",
            "discern_model_examples 200.0",
            "discern_outcomes 3.0",
            "discern_errors 2.0",
            "discern_lag_records{role=\"labels\"} 12.0");

    pipeline.coordinates = false;
    pipeline.obstacle = "restoring";
    assertThat(scrape())
        .contains("discern_ready 0.0", "discern_coordinator 0.0", "discern_serving_version 3.0")
        .anyMatch(line -> line.startsWith("jvm_memory_used_bytes"))
        .noneMatch(line -> line.matches("discern_(model_|class_|outcomes|errors|lag_records).*"));
  }

  @Test
  void aMeasureThatIsNotDefinedHasNoSample() throws Exception {
    assertThat(scrape())
        .contains("discern_outcomes 0.0", "discern_serving_version 0.0")
        .noneMatch(line -> line.startsWith("discern_error_rate") || line.matches("discern_.* NaN"));
  }

  @Test
  void aClassNameCannotBreakOutOfItsLabel() throws Exception {
    publishTotal(List.of("a\"} 1\ndiscern_forged{b=\"", "back\\", "<b>höch</b> 猫"));
    assertThat(scrape())
        .contains(
            "discern_class_actual{class=\"a\\\"} 1\\ndiscern_forged{b=\\\"\"} 1.0",
            "discern_class_actual{class=\"back\\\\\"} 2.0",
            "discern_class_actual{class=\"<b>höch</b> 猫\"} 3.0")
        .noneMatch(line -> line.startsWith("discern_forged"));
  }

  @Test
  void classesBeyondTheFiftyCommonestAreSummed() throws Exception {
    publishTotal(IntStream.range(0, 53).mapToObj(k -> "c" + k).toList());
    assertThat(scrape())
        .filteredOn(line -> line.startsWith("discern_class_actual"))
        .hasSize(51)
        .contains(
            "discern_class_actual{class=\"(other)\"} 6.0",
            "discern_class_actual{class=\"c3\"} 4.0");
  }

  @Test
  void theSeriesOfAClassEndWithIt() throws Exception {
    publishTotal(List.of("low", "typo"));
    assertThat(scrape()).anyMatch(line -> line.contains("typo"));
    publishTotal(List.of("low", "high"));
    assertThat(scrape()).noneMatch(line -> line.contains("typo"));
  }

  @Test
  void aDriftEventIsARiseOfTheErrorRateUnlessItSaysOtherwise() throws Exception {
    pipeline.publishMetrics("drift/1", json("{'time':5000}"));
    pipeline.publishMetrics(
        "drift/2",
        json("{'time':9000,'errorRateRose':false,'falls':[{'class':'a','measure':'recall'}]}"));
    assertThat(scrape())
        .contains(
            "discern_last_drift_timestamp_seconds 5.0",
            "discern_class_last_drift_timestamp_seconds{class=\"a\",measure=\"recall\"} 9.0");
  }
}
