package dev.discern.streams.internal.quality;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.features.MissingPolicy;
import dev.discern.core.internal.learn.OnlineLearner;
import dev.discern.core.internal.quality.DriftEvent;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.formats.internal.quality.DriftJson;
import dev.discern.formats.internal.quality.TallyJson;
import dev.discern.formats.internal.quality.TallyJson.Curves;
import dev.discern.streams.internal.reports.ReportEntry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Puts what has changed on the metrics topic, once a second; docs/monitoring.md has the records.
 */
public final class MetricsPublisher {
  private static final org.slf4j.Logger LOG =
      org.slf4j.LoggerFactory.getLogger(MetricsPublisher.class);

  static final String TOTAL = "total";
  static final String STATUS = "status";
  static final String WINDOW = "window/";
  static final String MODELS = "models/";
  static final String DRIFT = "drift/";
  static final String SEGMENT = "segment/";
  static final String RECENT = "recent";
  static final String RECENT_CLASSES = "recent-classes";

  private static final long INTERVAL_MS = 1000;

  /** An unchanged status is sent again this often, to show that the coordinator is alive. */
  private static final long STATUS_INTERVAL_MS = 5000;

  /** Throughput is averaged over the five seconds that these span. */
  private static final int RATE_SAMPLES = 6;

  /** Leaves room below Kafka's default limit of 1 MiB for a record. */
  private static final int MAX_BYTES = 900_000;

  private record Sample(long timeMs, long predictions, long labels, long rejects) {}

  private final LearningPlan plan;
  private final boolean hasDefaultLabel;
  private final BiConsumer<String, byte @Nullable []> sender;
  private final Deque<Sample> samples = new ArrayDeque<>();
  private Set<String> publishedKeys;
  private List<DriftEvent> publishedDrifts = List.of();

  /** What the records of the recent outcomes were made from. */
  private long recentRevision = -1;

  private @Nullable ObjectNode lastStatus;
  private @Nullable String lastProblem;
  private List<String> lastWarnings = List.of();
  private long statusSentAtMs;
  private long nextPublishMs;

  public MetricsPublisher(
      LearningPlan plan,
      boolean hasDefaultLabel,
      MetricsCache published,
      BiConsumer<String, byte @Nullable []> sender) {
    this.plan = plan;
    this.hasDefaultLabel = hasDefaultLabel;
    this.sender = sender;
    publishedKeys = published.seriesKeys();
  }

  /**
   * @param problem why the last refit gave no model
   * @param modelWarnings about the rows of the newest model
   */
  public void punctuate(
      long nowMs,
      QualityState quality,
      OnlineLearner learner,
      @Nullable String problem,
      List<String> modelWarnings) {
    if (nowMs < nextPublishMs && Objects.equals(problem, lastProblem)) {
      return;
    }
    lastProblem = problem;
    nextPublishMs = nowMs + INTERVAL_MS;
    quality.advance(nowMs);
    Set<String> current = new HashSet<>();
    quality.windows.forEach(
        (start, window) ->
            publish(
                WINDOW + start,
                window,
                Curves.COARSE,
                current,
                json -> describeWindow(json, start, window)));
    quality.versions.forEach(
        (first, range) ->
            publish(
                MODELS + first,
                range,
                Curves.COARSE,
                current,
                json -> json.put("type", "models").put("from", first).put("to", range.end)));
    publishDrifts(quality.drift.events(), current);
    if (!quality.segmentField.isEmpty()) {
      quality.segments.byValue.forEach(
          (value, segment) ->
              publish(
                  SEGMENT + value,
                  segment,
                  Curves.NONE,
                  current,
                  json ->
                      json.put("type", "segment")
                          .put("field", quality.segmentField)
                          .put("value", value)));
    }
    publishedKeys.stream()
        .filter(key -> !current.contains(key))
        .forEach(key -> sender.accept(key, null));
    publishedKeys = current;
    publishRecent(quality);
    publish(
        TOTAL, quality.total, Curves.FINE, new HashSet<>(), json -> describeTotal(json, quality));
    ObjectNode status = status(nowMs, quality, learner).put("problem", problem);
    warnings(quality, learner, modelWarnings).forEach(status.putArray("warnings")::add);
    if (!status.equals(lastStatus) || nowMs - statusSentAtMs >= STATUS_INTERVAL_MS) {
      lastStatus = status;
      statusSentAtMs = nowMs;
      send(STATUS, status.deepCopy().put("time", nowMs));
    }
  }

  private void publishDrifts(List<DriftEvent> drifts, Set<String> current) {
    for (DriftEvent drift : drifts) {
      String key = DRIFT + drift.number();
      current.add(key);
      if (!publishedDrifts.contains(drift)) {
        ObjectNode json = record("drift").put("number", drift.number()).put("time", drift.timeMs());
        send(key, json.setAll(DriftJson.of(drift)));
      }
    }
    publishedDrifts = drifts;
  }

  private void publishRecent(QualityState quality) {
    if (recentRevision != quality.windowsRevision) {
      recentRevision = quality.windowsRevision;
      send(RECENT, record(RECENT).setAll(RecentOutcomes.tally(quality.windows)));
      List<String> classes = quality.total.tally.confusion().classes();
      send(
          RECENT_CLASSES,
          record(RECENT_CLASSES).set("classes", RecentOutcomes.classes(quality.windows, classes)));
    }
  }

  private static ObjectNode record(String type) {
    return JsonNodeFactory.instance.objectNode().put("type", type);
  }

  /** The current warnings. Each is logged when it first appears. */
  private List<String> warnings(
      QualityState quality, OnlineLearner learner, List<String> modelWarnings) {
    List<String> warnings = new ArrayList<>(modelWarnings);
    if (plan.features().missing() != MissingPolicy.LEARN) {
      warnings.addAll(GapWarnings.of(quality.total, learner.statistics().all().classes().keySet()));
    }
    warnings.addAll(
        BooleanLabelWarning.of(learner.statistics().all().classes().keySet(), plan.aliases()));
    warnings.addAll(RetentionWarnings.of(quality.windows.values()));
    if (!hasDefaultLabel) {
      Map<String, Long> rows = new HashMap<>();
      learner
          .statistics()
          .all()
          .classes()
          .forEach((name, moments) -> rows.put(name, moments.rows()));
      warnings.addAll(OneClassWarning.of(quality, rows));
    }
    warnings.stream().filter(warning -> !lastWarnings.contains(warning)).forEach(LOG::warn);
    lastWarnings = warnings;
    return warnings;
  }

  private void publish(
      String key, Period period, Curves curves, Set<String> current, Consumer<ObjectNode> heading) {
    current.add(key);
    if (!period.published) {
      ObjectNode json = JsonNodeFactory.instance.objectNode();
      heading.accept(json);
      send(key, json.setAll(TallyJson.of(period.tally, curves)));
      period.published = true;
    }
  }

  /**
   * With very many classes or features, the largest members are emptied and the record is marked as
   * truncated.
   */
  private void send(String key, ObjectNode json) {
    byte[] bytes = json.toString().getBytes(UTF_8);
    for (String member : List.of("confusion", "classes", "rows", "estimates")) {
      if (bytes.length > MAX_BYTES && json.has(member)) {
        json.putObject(member);
        bytes = json.put("truncated", true).toString().getBytes(UTF_8);
      }
    }
    sender.accept(key, bytes);
  }

  private static void describeWindow(ObjectNode json, long start, Period window) {
    describeCounts(json.put("type", "window").put("start", start).put("end", window.end), window);
    TallyJson.put(json, "expectedErrorRate", window.expectedErrors / window.estimatedPredictions);
  }

  private static void describeTotal(ObjectNode json, QualityState quality) {
    Period total = quality.total;
    describeCounts(json.put("type", TOTAL), total);
    TallyJson.put(
        json,
        "labelCoverage",
        (double) total.count(ReportEntry.Count.LABELLED_PREDICTIONS)
            / total.count(ReportEntry.Count.PREDICTIONS));
    json.put("driftEvents", quality.drift.eventCount());
  }

  private static void describeCounts(ObjectNode json, Period period) {
    json.put("predictions", period.count(ReportEntry.Count.PREDICTIONS))
        .put("repeats", period.count(ReportEntry.Count.REPEATS))
        .put("labels", period.count(ReportEntry.Count.LABELS));
    period.family(ReportEntry.Count.REJECTS).forEach(json.putObject("rejects")::put);
    SortedMap<Integer, Long> delays = new TreeMap<>();
    period
        .family(ReportEntry.Count.DELAY)
        .forEach((bits, count) -> delays.put(Integer.valueOf(bits), count));
    long labels = delays.values().stream().mapToLong(count -> count).sum();
    ObjectNode delay = json.putObject("labelDelay").put("count", labels);
    TallyJson.put(delay, "meanMillis", (double) period.count(ReportEntry.Count.DELAY_SUM) / labels);
    TallyJson.put(delay, "medianMillis", quantile(delays, 0.5 * labels));
    TallyJson.put(delay, "p95Millis", quantile(delays, 0.95 * labels));
  }

  /** Interpolated within buckets that double in width. */
  private static double quantile(SortedMap<Integer, Long> buckets, double rank) {
    double left = rank;
    for (var bucket : buckets.entrySet()) {
      if (left <= bucket.getValue()) {
        return bucket.getKey() == 0
            ? 0
            : Math.rint(Math.pow(2, bucket.getKey() - 1) * (1 + left / bucket.getValue()));
      }
      left -= bucket.getValue();
    }
    return Double.NaN;
  }

  private ObjectNode status(long nowMs, QualityState quality, OnlineLearner learner) {
    ObjectNode json = record(STATUS);
    Period total = quality.total;
    Sample last =
        new Sample(
            nowMs,
            total.count(ReportEntry.Count.PREDICTIONS),
            total.count(ReportEntry.Count.LABELS),
            total.family(ReportEntry.Count.REJECTS).values().stream()
                .mapToLong(count -> count)
                .sum());
    QualityState.keep(samples, last, RATE_SAMPLES);
    Sample first = samples.getFirst();
    double seconds = Math.max(1, nowMs - first.timeMs) / 1000.0;
    json.putObject("throughput")
        .put("predictions", (last.predictions - first.predictions) / seconds)
        .put("labels", (last.labels - first.labels) / seconds)
        .put("rejects", (last.rejects - first.rejects) / seconds);
    ObjectNode rows = json.putObject("rows");
    learner
        .statistics()
        .all()
        .classes()
        .forEach((label, moments) -> rows.put(label, moments.rows()));
    json.set(
        "standings",
        ModelFile.candidateScores(
            plan.blended() ? learner.weights().candidateScores() : List.of()));
    ObjectNode estimates = quality.estimates.json();
    quality.featureShift.describe(estimates, learner.statistics().gaussian(), plan.describing());
    json.set("estimates", estimates);
    quality.reasons.describe(json);
    ArrayNode rejects = json.putArray("recentRejects");
    quality
        .rejects
        .descendingIterator()
        .forEachRemaining(
            reject ->
                rejects
                    .addObject()
                    .put("time", reject.timeMs())
                    .put("reason", reject.reason())
                    .put("message", reject.message())
                    .put("topic", reject.position().topic())
                    .put("partition", reject.position().partition())
                    .put("offset", reject.position().offset()));
    return json;
  }
}
