package dev.discern.server;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/** Turns the cluster's error rates into series. Counts that a correction can lower are gauges. */
final class QualitySeries {
  /** The most classes, and the most features, that get series of their own. */
  private static final int MOST_NAMES = 50;

  private static final String OTHER = "(other)";
  private static final List<String> CLASS_MEASURES = List.of("recall", "precision");

  private QualitySeries() {}

  /**
   * @param quality as {@code MetricsCache.whole} gives it
   */
  static void write(Scrape scrape, JsonNode quality) {
    JsonNode total = quality.path("total");
    traffic(scrape, total);
    measures(scrape, "", "all outcomes", total);
    measures(scrape, "recent.", "the recent outcomes", quality.path("recent"));
    classes(scrape, total);
    classMeasures(scrape, quality);
    segments(scrape, quality.path("segments"));
    drifts(scrape, quality);
    estimates(scrape, quality.path("estimates"));

    scrape.gauge(
        "refit.failing",
        "1 while the last refit gave no model",
        quality.path("problem").isTextual() ? 1 : 0);
    for (JsonNode standing : quality.path("standings")) {
      if (standing.path("candidate").asBoolean()) {
        scrape.gauge(
            "candidate.weight",
            "A candidate's weight in the blend",
            standing.path("weight"),
            "candidate",
            standing.path("name").asText());
      }
    }
  }

  private static void traffic(Scrape scrape, JsonNode total) {
    // A prediction can turn out to be a repeat after it was counted, and a counter must not fall.
    double repeats = total.path("repeats").asDouble();
    scrape.counter(
        "predictions", "Observations scored", total.path("predictions").asDouble() + repeats);
    scrape.counter(
        "repeats", "Observations scored whose unique id had been scored before", repeats);
    scrape.counter("labels", "Labels taken in", total.path("labels").asDouble());
    for (var reason : total.path("rejects").properties()) {
      scrape.counter(
          "rejects",
          "Records that could not be used",
          reason.getValue().asDouble(),
          "reason",
          reason.getKey());
    }
    scrape.gauge(
        "label.coverage",
        "The share of predictions that have a label",
        total.path("labelCoverage"));
    Map.of("mean", "meanMillis", "median", "medianMillis", "p95", "p95Millis")
        .forEach(
            (statistic, member) -> {
              JsonNode millis = total.path("labelDelay").path(member);
              if (millis.isNumber()) {
                scrape.gauge(
                    "label.delay.seconds",
                    "Time from a prediction to its label",
                    millis.asDouble() / 1000,
                    "statistic",
                    statistic);
              }
            });
  }

  private static void measures(Scrape scrape, String prefix, String scope, JsonNode tally) {
    scrape.gauge(prefix + "outcomes", "The number of " + scope, tally.path("outcomes"));
    scrape.gauge(prefix + "errors", "Wrong predictions among " + scope, tally.path("errors"));
    scrape.gauge(prefix + "error.rate", "The error rate of " + scope, tally.path("errorRate"));
    scrape.gauge(prefix + "kappa", "Cohen's kappa of " + scope, tally.path("kappa"));
    scrape.gauge(prefix + "log.loss", "The mean log loss of " + scope, tally.path("logLoss"));
    String baseline = "The error rate of a rule without features on " + scope;
    scrape.gauge(
        prefix + "baseline.error.rate",
        baseline,
        tally.path("majorityErrorRate"),
        "baseline",
        "majority");
    scrape.gauge(
        prefix + "baseline.error.rate",
        baseline,
        tally.path("noChangeErrorRate"),
        "baseline",
        "no-change");
  }

  private static void classes(Scrape scrape, JsonNode total) {
    Map<String, double[]> counts = new HashMap<>();
    int rank = 0;
    for (var one :
        largestFirst(total.path("classes"), measures -> measures.path("actual").asDouble())) {
      double[] sums =
          counts.computeIfAbsent(
              rank++ < MOST_NAMES ? one.getKey() : OTHER, unused -> new double[3]);
      sums[0] += one.getValue().path("actual").asDouble();
      sums[1] += one.getValue().path("predicted").asDouble();
      sums[2] += total.path("confusion").path(one.getKey()).path(one.getKey()).asDouble();
    }
    counts.forEach(
        (label, sums) -> {
          scrape.gauge(
              "class.actual", "Outcomes whose label is the class", sums[0], "class", label);
          scrape.gauge(
              "class.predicted",
              "Outcomes that were predicted as the class",
              sums[1],
              "class",
              label);
          scrape.gauge(
              "class.correct",
              "Outcomes that were rightly predicted as the class",
              sums[2],
              "class",
              label);
        });
  }

  private static List<String> commonestClasses(JsonNode quality) {
    return largestFirst(quality.at("/total/classes"), one -> one.path("actual").asDouble()).stream()
        .limit(MOST_NAMES)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static void classMeasures(Scrape scrape, JsonNode quality) {
    for (String label : commonestClasses(quality)) {
      JsonNode total = quality.at("/total/classes").path(label);
      JsonNode recent = quality.path("recentClasses").path(label);
      BiConsumer<String, JsonNode> ranking =
          (prefix, measures) -> {
            String scope = prefix.isEmpty() ? "all outcomes" : "its recent outcomes";
            scrape.gauge(
                prefix + "class.auc",
                "The AUC of the class against the rest, on " + scope,
                measures.path("auc"),
                "class",
                label);
            scrape.gauge(
                prefix + "class.average.precision",
                "The average precision of the class, on " + scope,
                measures.path("averagePrecision"),
                "class",
                label);
          };
      ranking.accept("", total);
      ranking.accept("recent.", recent);
      for (String measure : CLASS_MEASURES) {
        scrape.gauge(
            "recent.class." + measure,
            "The " + measure + " of the class, on its recent outcomes",
            recent.path(measure),
            "class",
            label);
      }
    }
  }

  private static void segments(Scrape scrape, JsonNode segments) {
    for (var segment : segments.properties()) {
      JsonNode tally = segment.getValue();
      scrape.gauge(
          "segment.outcomes",
          "The outcomes of the segment",
          tally.path("outcomes"),
          "segment",
          segment.getKey());
      scrape.gauge(
          "segment.errors",
          "Wrong predictions in the segment",
          tally.path("errors"),
          "segment",
          segment.getKey());
    }
  }

  private static void drifts(Scrape scrape, JsonNode quality) {
    scrape.counter(
        "drift.events",
        "Changes for the worse that the drift detectors found",
        quality.at("/total/driftEvents").asDouble());
    double lastRise = 0;
    Map<List<String>, Double> lastFalls = new HashMap<>();
    for (String label : commonestClasses(quality)) {
      CLASS_MEASURES.forEach(measure -> lastFalls.put(List.of(label, measure), 0.0));
    }
    for (JsonNode drift : quality.path("drifts")) {
      double seconds = drift.path("time").asDouble() / 1000;
      // An event of version 1 lacks this member, and is always a rise of the error rate.
      lastRise = drift.path("errorRateRose").asBoolean(true) ? seconds : lastRise;
      for (JsonNode fall : drift.path("falls")) {
        lastFalls.put(List.of(fall.path("class").asText(), fall.path("measure").asText()), seconds);
      }
    }
    scrape.gauge(
        "last.drift.timestamp.seconds",
        "When the error rate was last found to have risen; 0 before the first time",
        lastRise);
    lastFalls.forEach(
        (fall, seconds) ->
            scrape.gauge(
                "class.last.drift.timestamp.seconds",
                "When the measure of the class was last found to have fallen; 0 before the first time",
                seconds,
                "class",
                fall.get(0),
                "measure",
                fall.get(1)));
  }

  private static void estimates(Scrape scrape, JsonNode estimates) {
    scrape.gauge(
        "expected.error.rate",
        "The error rate that recent posteriors predict; blind to changes in the labelling",
        estimates.path("expectedErrorRate"));
    scrape.gauge(
        "outlier.share",
        "The share of recent observations that lie far from their predicted class",
        estimates.path("outlierShare"));
    largestFirst(estimates.path("shift"), shift -> Math.abs(shift.asDouble())).stream()
        .limit(MOST_NAMES)
        .forEach(
            feature ->
                scrape.gauge(
                    "feature.shift",
                    "A feature's recent mean less its training mean, in standard deviations",
                    feature.getValue(),
                    "feature",
                    feature.getKey()));
    featureShares(
        scrape,
        estimates,
        "gapShare",
        "feature.gap.share",
        "The share of recent observations that lack a feature");
    featureShares(
        scrape,
        estimates,
        "newLevelShare",
        "feature.new.level.share",
        "The share of recent observations whose level the model has not learned");
  }

  private static void featureShares(
      Scrape scrape, JsonNode estimates, String member, String series, String help) {
    estimates
        .path("features")
        .valueStream()
        .filter(feature -> feature.path(member).isNumber())
        .sorted(Comparator.comparingDouble(feature -> -feature.path(member).asDouble()))
        .limit(MOST_NAMES)
        .forEach(
            feature ->
                scrape.gauge(
                    series, help, feature.path(member), "feature", feature.path("name").asText()));
  }

  private static List<Map.Entry<String, JsonNode>> largestFirst(
      JsonNode object, ToDoubleFunction<JsonNode> size) {
    return object
        .propertyStream()
        .sorted(Comparator.comparingDouble(entry -> -size.applyAsDouble(entry.getValue())))
        .toList();
  }
}
