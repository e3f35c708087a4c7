package dev.discern.system.compatibility;

import static dev.discern.system.compatibility.Build.TODAY;
import static dev.discern.system.compatibility.Outputs.assertSamePredictions;
import static dev.discern.system.compatibility.Outputs.json;
import static dev.discern.system.compatibility.Outputs.jsonLines;
import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.system.OnBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * A release is stopped with work in flight, today's build takes over, and nothing is lost or
 * counted twice. Both run as processes, and are seen only through topics, routes and commands.
 */
class UpgradeIT extends OnBroker {
  private enum Handover {
    STATE_KEPT,
    STATE_LOST;

    void end(Deployment pipeline) throws Exception {
      if (this == STATE_KEPT) {
        pipeline.stop();
      } else {
        pipeline.killAndDeleteState();
      }
    }
  }

  private interface Scenario {
    void run(Release release, Handover handover, Deployment pipeline) throws Exception;
  }

  /** The textbook QDA, whose posteriors depend on every class's count, mean and covariance. */
  private static final List<String> TEXTBOOK =
      List.of("--set=model.kind=qda", "--set=model.shrinkage=0", "--set=model.half-life=off");

  @TestFactory
  List<DynamicTest> upgrades() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Release release : Release.all()) {
      assertThat(release.jars()).isNotEmpty();
      for (Handover handover : Handover.values()) {
        String blend = "model.kind=auto\nmodel.half-life=auto\n";
        tests.add(begin("pinned-blend", blend, UpgradeIT::pinnedBlend, release, handover));
        tests.add(begin("no-model-yet", "", UpgradeIT::noModelYet, release, handover));
      }
    }
    return tests;
  }

  /** Scenarios mostly wait, so all of them start at once and each test collects one result. */
  private static DynamicTest begin(
      String title, String settings, Scenario scenario, Release release, Handover handover) {
    String name = (title + "-" + release.version() + "-" + handover).replaceAll("[._]", "-");
    FutureTask<Void> task =
        new FutureTask<>(
            () -> {
              try (Deployment pipeline = new Deployment(broker, folder.resolve(name), settings)) {
                pipeline.start(release);
                scenario.run(release, handover, pipeline);
              }
              return null;
            });
    new Thread(task, name).start();
    return dynamicTest(name, task::get);
  }

  /** Observations wait only until the first model, so they need a pipeline that has none. */
  private static void noModelYet(Release release, Handover handover, Deployment pipeline)
      throws Exception {
    List<Order> waiting = Order.draw("waiting", 90);
    List<Order> early = Order.draw("early", 12).stream().map(o -> o.labelled("paid")).toList();
    // Labels of a single class give no model.
    List<Order> paid = waiting.stream().filter(order -> order.label().equals("paid")).toList();
    pipeline.observe(waiting);
    pipeline.label(early);
    pipeline.label(paid);
    pipeline.awaitInputCommitted();
    // The early labels went first, so by now they are in the join's store and not on their way.
    pipeline.eventually(
        () ->
            assertThat(pipeline.get("/api/quality").at("/rows/paid").asInt())
                .isEqualTo(paid.size()));
    assertThat(pipeline.request("/api/model", null).statusCode()).isEqualTo(404);
    assertThat(pipeline.read("predictions")).isEmpty();
    if (handover == Handover.STATE_KEPT) {
      assertThat(pipeline.refusal(TODAY)).hasLineCount(1).contains("Stop all its instances first");
    }
    handover.end(pipeline);

    pipeline.start(TODAY);
    if (handover == Handover.STATE_KEPT) {
      // The release stored no positions, and no record has come since, so these are the group's.
      pipeline.eventually(
          () ->
              assertThat(pipeline.keys("-intake-journal-changelog"))
                  .filteredOn(key -> key.startsWith("position/"))
                  .hasSizeGreaterThanOrEqualTo(4));
      pipeline.stop();
      pipeline.deleteGroup();
      pipeline.start(TODAY);
    }
    pipeline.label(waiting.stream().filter(order -> !paid.contains(order)).toList());
    pipeline.observe(early);

    List<Order> all = concat(waiting, early);
    pipeline.eventually(
        () -> {
          List<JsonNode> predictions = predictions(pipeline);
          assertThat(predictions.stream().map(prediction -> prediction.get("id").asText()))
              .containsExactlyInAnyOrderElementsOf(all.stream().map(Order::id).toList());
          JsonNode total = pipeline.get("/api/quality").path("total");
          assertThat(total.path("predictions").asInt()).isEqualTo(all.size());
          assertThat(total.path("labels").asInt()).isEqualTo(all.size());
          assertThat(confusion(total)).isEqualTo(confusion(all, predictions));
        });
    assertServesBatchFit(release, pipeline, all);
    pipeline.stop();
    assertThat(predictions(pipeline)).hasSameSizeAs(all);
    assertThat(pipeline.read("rejects")).isEmpty();
  }

  /** Under the pin every prediction is known beforehand, and with it the confusion matrix. */
  private static void pinnedBlend(Release release, Handover handover, Deployment pipeline)
      throws Exception {
    List<Order> history = Order.draw("history", 800);
    List<Order> labelled = Order.draw("labelled", 60);
    List<Order> examples = Order.draw("example", 30);
    List<Order> remembered = Order.draw("remembered", 30);
    List<Order> early = Order.draw("early", 30);
    List<Order> inFlight = Order.draw("in-flight", 90);
    List<Order> meanwhile = Order.draw("meanwhile", 30);
    List<Order> observed = concat(labelled, remembered, early, inFlight, meanwhile);

    // Each batch gives a model, and the blend judges its candidates on the next batch.
    for (int from = 0; from < history.size(); from += 200) {
      pipeline.teach(history.subList(from, from + 200));
      awaitExamples(pipeline, from + 200);
    }
    long pin = pipeline.get("/api/model").get("version").asLong();
    pipeline.command(release, "model", "pin", pin);
    pipeline.eventually(
        () -> {
          assertThat(pipeline.get("/api/model").get("pinned").asBoolean()).isTrue();
          assertThat(pipeline.get("/api/quality").at("/total/labels").asInt())
              .isEqualTo(history.size());
        });
    Map<String, Long> confusion = confusion(pipeline.get("/api/quality").get("total"));
    List<JsonNode> pinned = pipeline.score(concat(observed, examples));

    pipeline.label(early);
    pipeline.observe(concat(labelled, remembered));
    pipeline.label(labelled);
    pipeline.teach(examples);
    pipeline.send("observations", "bad-before", "not JSON");
    pipeline.awaitInputCommitted();
    int labels = concat(history, labelled, examples).size();
    pipeline.eventually(
        () ->
            assertThat(pipeline.get("/api/quality").at("/total/labels").asInt()).isEqualTo(labels));
    pipeline.observe(inFlight);
    pipeline.label(inFlight);
    handover.end(pipeline);

    pipeline.observe(meanwhile);
    pipeline.label(meanwhile);
    long newest = assertHistoryReadsAlike(release, pipeline);
    pipeline.start(TODAY);
    assertThat(pipeline.get("/api/model").get("pinned").asBoolean()).isTrue();
    assertSamePredictions(pipeline.score(concat(observed, examples)), pinned);

    // Of what the release learned, a third is corrected, a third withdrawn and a third repeated.
    List<Order> corrected =
        concat(labelled.subList(0, 20), examples.subList(0, 10)).stream()
            .map(Order::mislabelled)
            .toList();
    List<Order> repeated = concat(labelled.subList(40, 60), examples.subList(20, 30));
    pipeline.label(concat(corrected, repeated, remembered));
    pipeline.withdraw(concat(labelled.subList(20, 40), examples.subList(10, 20)));
    pipeline.observe(early);
    pipeline.send("observations", "bad-after", "not JSON");

    List<Order> judged = concat(corrected, repeated, remembered, early, inFlight, meanwhile);
    confusion(judged, pinned).forEach((cell, count) -> confusion.merge(cell, count, Long::sum));
    pipeline.eventually(
        () -> {
          JsonNode quality = pipeline.get("/api/quality");
          assertThat(confusion(quality.get("total"))).isEqualTo(confusion);
          assertThat(quality.at("/total/predictions").asInt()).isEqualTo(observed.size());
          assertThat(quality.at("/total/rejects")).isEqualTo(json("{\"not-json\": 2}"));
        });

    pipeline.command(TODAY, "model", "unpin");
    assertServesBatchFit(release, pipeline, concat(history, judged));
    JsonNode model = pipeline.get("/api/model");
    assertThat(model.get("version").asLong()).isGreaterThan(newest);
    // A blend that had started afresh could have judged only the rows that today's build saw.
    assertThat(model.at("/standings/0/judged").asDouble()).isGreaterThan(judged.size());
    pipeline.stop();
    assertSamePredictions(predictions(pipeline), byId(pinned.subList(0, observed.size())));
    assertThat(pipeline.read("rejects").stream().map(reject -> reject.key()))
        .containsExactlyInAnyOrder("bad-before", "bad-after");
  }

  /** Checks each model that the release kept, and returns the newest version. */
  private static long assertHistoryReadsAlike(Release release, Deployment pipeline)
      throws IOException {
    List<Long> versions = keptVersions(release, pipeline);
    assertThat(versions).hasSizeGreaterThan(1);
    assertThat(keptVersions(TODAY, pipeline)).containsAll(versions);
    Path probes = Order.write(pipeline.file("probes.jsonl"), Order.draw("probe", 12));
    for (long version : versions) {
      Path before = pipeline.file("before.json");
      Path after = pipeline.file("after.json");
      pipeline.command(release, "model", "export", version, "--out", before);
      pipeline.command(TODAY, "model", "export", version, "--out", after);
      assertSamePredictions(
          jsonLines(TODAY.output("predict", after, probes)),
          jsonLines(release.output("predict", before, probes)));
    }
    return versions.get(0);
  }

  private static List<Long> keptVersions(Build build, Deployment pipeline) {
    return pipeline
        .command(build, "model", "list")
        .lines()
        .skip(1)
        .map(line -> Long.valueOf(line.strip().split(" ", 2)[0]))
        .toList();
  }

  /** The served moments are those that the release's {@code fit} finds in the rows. */
  private static void assertServesBatchFit(Release release, Deployment pipeline, List<Order> rows)
      throws IOException {
    Path data = Order.write(pipeline.file("rows.jsonl"), rows);
    Path batch = pipeline.file("batch.json");
    Path served = pipeline.file("served.json");
    pipeline.command(release, concat(List.of("fit", data, "--out", batch), TEXTBOOK).toArray());
    List<JsonNode> expected = textbookPosteriors(release, batch, data);
    Map<String, Long> counts = rows.stream().collect(groupingBy(Order::label, counting()));
    pipeline.eventually(
        () -> {
          Map<String, Long> found = new TreeMap<>();
          pipeline.get("/api/model").path("rows").forEachEntry((k, v) -> found.put(k, v.asLong()));
          assertThat(found).isEqualTo(counts);
          // The half-life of a model file cannot be overridden by a flag.
          JsonNode model = json(pipeline.command(TODAY, "model", "export"));
          model.withObjectProperty("settings").put("model.half-life", "off");
          Files.writeString(served, model.toString());
          assertSamePredictions(textbookPosteriors(TODAY, served, data), expected);
        });
  }

  private static List<JsonNode> textbookPosteriors(Build build, Path model, Path data) {
    return jsonLines(build.output(concat(List.of("predict", model, data), TEXTBOOK).toArray()))
        .stream()
        .map(prediction -> prediction.get("posteriors"))
        .toList();
  }

  private static void awaitExamples(Deployment pipeline, int count) {
    pipeline.eventually(
        () -> assertThat(pipeline.get("/api/model").path("examples").asInt()).isEqualTo(count));
  }

  private static List<JsonNode> predictions(Deployment pipeline) {
    return byId(pipeline.read("predictions").stream().map(record -> json(record.value())).toList());
  }

  private static List<JsonNode> byId(List<JsonNode> predictions) {
    return predictions.stream().sorted(comparing(one -> one.get("id").asText())).toList();
  }

  /** A tally's counts, by "actual as predicted". */
  private static Map<String, Long> confusion(JsonNode tally) {
    Map<String, Long> cells = new TreeMap<>();
    tally
        .path("confusion")
        .forEachEntry(
            (actual, row) ->
                row.forEachEntry(
                    (predicted, count) -> cells.put(actual + " as " + predicted, count.asLong())));
    return cells;
  }

  private static Map<String, Long> confusion(List<Order> rows, List<JsonNode> predictions) {
    Map<String, String> classById = new TreeMap<>();
    predictions.forEach(one -> classById.put(one.get("id").asText(), one.get("class").asText()));
    return rows.stream()
        .collect(groupingBy(row -> row.label() + " as " + classById.get(row.id()), counting()));
  }

  @SafeVarargs
  private static <T> List<T> concat(List<? extends T>... lists) {
    return Stream.of(lists).<T>flatMap(List::stream).toList();
  }
}
