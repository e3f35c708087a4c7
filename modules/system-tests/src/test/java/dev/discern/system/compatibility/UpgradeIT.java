package dev.discern.system.compatibility;

import static dev.discern.system.compatibility.Build.TODAY;
import static dev.discern.system.compatibility.Outputs.assertSamePredictions;
import static dev.discern.system.compatibility.Outputs.json;
import static dev.discern.system.compatibility.Outputs.jsonLines;
import static java.util.Comparator.comparing;
import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.system.Jvm;
import dev.discern.system.OnBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A release is stopped with work in flight, today's build takes over, and nothing is lost or
 * counted twice. Both run as processes, and are seen only through topics, routes and commands.
 */
@ParameterizedClass
@MethodSource("dev.discern.system.compatibility.Release#all")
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

  private static final String BLEND = "model.kind=auto\nmodel.half-life=auto\n";

  private static final String TREES_AND_DEFAULT_LABELS =
      """
      model.kind=fda
      feature.channel.type=category
      feedback.default-label=paid
      feedback.default-after=1h
      """;

  @Parameter Release release;

  @TestFactory
  List<DynamicTest> upgrades() {
    assertThat(release.jars()).isNotEmpty();
    List<DynamicTest> tests = new ArrayList<>();
    for (Handover handover : Handover.values()) {
      tests.add(begin("pinned-blend", BLEND, UpgradeIT::pinnedBlend, handover));
      tests.add(begin("no-model-yet", "", UpgradeIT::noModelYet, handover));
      if (!release.isFirst()) {
        tests.add(
            begin(
                "default-labels",
                TREES_AND_DEFAULT_LABELS,
                UpgradeIT::treesAndDefaultLabels,
                handover));
      }
    }
    if (!release.isFirst()) {
      tests.add(
          begin(
              "side-by-side",
              "",
              (old, unused, pipeline) -> sideBySide(old, pipeline),
              Handover.STATE_KEPT));
    }
    return tests;
  }

  /** Scenarios mostly wait, so all of them start at once and each test collects one result. */
  private DynamicTest begin(String title, String settings, Scenario scenario, Handover handover) {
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
    if (handover == Handover.STATE_KEPT && release.isFirst()) {
      // Later releases read what today's build writes, so it does not refuse to run beside them.
      assertThat(pipeline.refusal(TODAY)).hasLineCount(1).contains("Stop all its instances first");
    }
    handover.end(pipeline);

    pipeline.start(TODAY);
    if (handover == Handover.STATE_KEPT) {
      // No record has come since the first release, which stored no positions, so after it these
      // are the group's.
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

  /** A release with today's formats is replaced in a rolling restart. */
  private static void sideBySide(Release release, Deployment pipeline) throws Exception {
    List<Order> history = Order.draw("history", 200);
    List<Order> observed = Order.draw("observed", 200);
    teachInFourBatches(pipeline, history);
    try (Jvm old = pipeline.startSecond(TODAY)) {
      pipeline.eventually(
          () ->
              assertThat(pipeline.get("/api/status").path("watermarkAgeMillis"))
                  .as("a join here")
                  .isNotEmpty());
      pipeline.observe(observed);
      pipeline.label(observed.subList(0, 100));
      awaitLabels(pipeline, history.size() + 100);
      pipeline.label(observed.subList(100, 200));
      old.signal("TERM");
      assertThat(old.exitCode()).as(old.output()).isIn(0, 143);
    }
    awaitLabels(pipeline, history.size() + observed.size());
    assertServesBatchFit(release, pipeline, concat(history, observed));
    pipeline.stop();
    assertThat(predictions(pipeline)).hasSameSizeAs(observed);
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

    teachInFourBatches(pipeline, history);
    pinServedModel(release, pipeline);
    awaitLabels(pipeline, history.size());
    Map<String, Long> confusion = confusion(pipeline.get("/api/quality").get("total"));
    List<JsonNode> pinned = pipeline.score(concat(observed, examples));

    pipeline.label(early);
    pipeline.observe(concat(labelled, remembered));
    pipeline.label(labelled);
    pipeline.teach(examples);
    pipeline.send("observations", "bad-before", "not JSON");
    pipeline.awaitInputCommitted();
    awaitLabels(pipeline, concat(history, labelled, examples).size());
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
    Map<String, Long> expected = sum(confusion, confusion(judged, pinned));
    pipeline.eventually(
        () -> {
          JsonNode quality = pipeline.get("/api/quality");
          assertThat(confusion(quality.get("total"))).isEqualTo(expected);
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

  /**
   * Only orders that are not paid get a label. No wait for the default label ends by the clock: the
   * test backdates some observations, and in the end shortens the wait for the others.
   */
  private static void treesAndDefaultLabels(Release release, Handover handover, Deployment pipeline)
      throws Exception {
    List<Order> history = Order.drawForTrees("history", 1200);
    // Few labels may be wrong, even for a while, or the blend would rightly drop its trees.
    List<Order> drawn = Order.drawForTrees("settled", 90);
    List<Order> settled =
        concat(
            unpaid(drawn).subList(0, 3),
            drawn.stream().filter(order -> order.label().equals("paid")).limit(15).toList());
    List<Order> waiting = Order.drawForTrees("waiting", 600);
    List<Order> early = Order.drawForTrees("early", 60);
    List<Order> inFlight = Order.drawForTrees("in-flight", 300);
    List<Order> meanwhile = Order.drawForTrees("meanwhile", 300);
    List<Order> observed = concat(settled, waiting, early, inFlight, meanwhile);

    teachInFourBatches(pipeline, history);
    pipeline.eventually(() -> assertUsesTrees(pipeline.get("/api/model")));
    pinServedModel(release, pipeline);
    assertUsesTrees(pipeline.get("/api/model"));
    awaitLabels(pipeline, history.size());
    Map<String, Long> confusion = confusion(pipeline.get("/api/quality").get("total"));
    List<JsonNode> pinned = pipeline.score(observed);

    pipeline.observe(settled, Instant.now().minus(Duration.ofHours(2)));
    awaitLabels(pipeline, history.size() + settled.size());
    pipeline.observe(waiting);
    List<Order> reported = unpaid(waiting);
    List<Order> corrected = reported.subList(0, 3);
    List<Order> withdrawn = reported.subList(100, 103);
    List<Order> repeated = reported.subList(200, 220);
    List<Order> reportedLater = reported.subList(300, 320);
    pipeline.label(reported.stream().filter(not(reportedLater::contains)).toList());
    pipeline.label(unpaid(early));
    pipeline.awaitInputCommitted();
    // Each waiting label is a record of this changelog, beside a few records for the cohorts.
    pipeline.eventually(
        () ->
            assertThat(pipeline.keys("-feedback-deferred-changelog"))
                .hasSizeGreaterThan(reported.size() - reportedLater.size()));
    pipeline.observe(inFlight);
    pipeline.label(unpaid(inFlight));
    handover.end(pipeline);

    pipeline.observe(meanwhile);
    pipeline.label(unpaid(meanwhile));
    long newest = assertHistoryReadsAlike(release, pipeline);
    pipeline.start(TODAY);
    assertSamePredictions(pipeline.score(observed), pinned);
    Map<String, Order> judged = new TreeMap<>();
    observed.forEach(order -> judged.put(order.id(), order));
    corrected.forEach(order -> judged.put(order.id(), order.mislabelled()));
    withdrawn.forEach(order -> judged.put(order.id(), order.labelled("paid")));
    pipeline.label(
        concat(corrected.stream().map(Order::mislabelled).toList(), repeated, reportedLater));
    pipeline.withdraw(withdrawn);
    pipeline.observe(early);

    // A label corrects the release's default at once, while the younger observations still wait.
    pipeline.label(unpaid(settled));
    pipeline.awaitInputCommitted();
    awaitCounts(pipeline, observed.size(), sum(confusion, confusion(settled, pinned)));

    pipeline.stop();
    pipeline.set("feedback.default-after=1s");
    pipeline.start(TODAY);
    List<Order> rows = List.copyOf(judged.values());
    awaitCounts(pipeline, observed.size(), sum(confusion, confusion(rows, pinned)));

    pipeline.command(TODAY, "model", "unpin");
    assertServesBatchFit(release, pipeline, concat(history, rows));
    // These trees are new, and have more rows than a sample that had started afresh could hold.
    pipeline.eventually(
        () -> {
          JsonNode model = pipeline.get("/api/model");
          assertThat(model.get("version").asLong()).isGreaterThan(newest);
          assertUsesTrees(model);
          assertThat(model.at("/flexible/grownOn").asInt())
              .isBetween(rows.size() + 1, history.size() + rows.size());
        });
    pipeline.stop();
    assertSamePredictions(predictions(pipeline), byId(pinned));
    assertThat(pipeline.read("rejects")).isEmpty();
  }

  private static void assertUsesTrees(JsonNode model) {
    assertThat(model.at("/flexible/trees").asInt()).isPositive();
    assertThat(model.at("/flexible/judged").asDouble()).isPositive();
  }

  private static List<Order> unpaid(List<Order> orders) {
    return orders.stream().filter(order -> !order.label().equals("paid")).toList();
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

  private static void pinServedModel(Release release, Deployment pipeline) throws Exception {
    pipeline.command(release, "model", "pin", pipeline.get("/api/model").get("version"));
    pipeline.eventually(
        () -> assertThat(pipeline.get("/api/model").get("pinned").asBoolean()).isTrue());
  }

  private static void awaitLabels(Deployment pipeline, int count) {
    pipeline.eventually(
        () ->
            assertThat(pipeline.get("/api/quality").at("/total/labels").asInt()).isEqualTo(count));
  }

  private static void awaitCounts(
      Deployment pipeline, int predictions, Map<String, Long> confusion) {
    pipeline.eventually(
        () -> {
          JsonNode total = pipeline.get("/api/quality").get("total");
          assertThat(total.path("predictions").asInt()).isEqualTo(predictions);
          assertThat(confusion(total)).isEqualTo(confusion);
        });
  }

  /** Each batch gives a model, and the blend judges its candidates on the next batch. */
  private static void teachInFourBatches(Deployment pipeline, List<Order> examples) {
    int batch = examples.size() / 4;
    for (int from = 0; from < examples.size(); from += batch) {
      int to = from + batch;
      pipeline.teach(examples.subList(from, to));
      pipeline.eventually(
          () -> assertThat(pipeline.get("/api/model").path("examples").asInt()).isEqualTo(to));
    }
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

  private static Map<String, Long> sum(Map<String, Long> one, Map<String, Long> other) {
    Map<String, Long> sum = new TreeMap<>(one);
    other.forEach((cell, count) -> sum.merge(cell, count, Long::sum));
    return sum;
  }

  @SafeVarargs
  private static <T> List<T> concat(List<? extends T>... lists) {
    return Stream.of(lists).<T>flatMap(List::stream).toList();
  }
}
