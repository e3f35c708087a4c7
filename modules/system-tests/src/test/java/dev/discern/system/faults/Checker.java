package dev.discern.system.faults;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.state.Chunks;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.faults.Evidence.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Holds the topics against the pipeline's guarantees. */
final class Checker {
  private static final double TOLERANCE = 1e-8;
  private static final int PROBES = 2000;

  /**
   * @param violations by kind, how many there are and the first
   * @param posteriorError the largest difference between the last model and the batch fit
   */
  record Verdict(Map<String, String> violations, String counts, double posteriorError) {}

  private record Answer(String predicted, long version) {}

  private final Evidence evidence;
  private final Truth truth;

  /** Null for a blend, which depends on the order of the rows. Only its counts are checked. */
  private final @Nullable TrainedModel batch;

  private final Map<String, Answer> answers = new HashMap<>();
  private final Map<String, List<Object>> violations = new TreeMap<>();
  private double posteriorError;

  private Checker(Evidence evidence, Settings settings) {
    this.evidence = evidence;
    truth = new Truth(evidence, Topics.of(settings));
    batch = ModelSettings.plan(settings).blended() ? null : truth.batchFit(settings);
  }

  static Verdict check(Evidence evidence, Settings settings) {
    return new Checker(evidence, settings).check();
  }

  private Verdict check() {
    for (Entry prediction : evidence.predictions()) {
      JsonNode json = prediction.json();
      answers.put(
          prediction.key(), new Answer(json.get("class").asText(), json.get("model").asLong()));
    }
    exactlyOnce("prediction", truth.usable, evidence.predictions(), Entry::key);
    exactlyOnce("reject", truth.unusable, evidence.rejects(), Entry::source);
    checkServedVersions();
    checkLastModel();
    checkTotals();
    Map<String, String> summary = new TreeMap<>();
    violations.forEach((kind, all) -> summary.put(kind, all.size() + ", first " + all.get(0)));
    return new Verdict(
        summary,
        "%d observations, %d records on labels, %d predictions, %d rejects, %d rows to learn"
            .formatted(
                evidence.observations().size(),
                evidence.labels().size(),
                evidence.predictions().size(),
                evidence.rejects().size(),
                truth.examples.size()),
        posteriorError);
  }

  private void exactlyOnce(
      String what, Set<String> expected, List<Entry> found, Function<Entry, String> identity) {
    Set<String> seen = new HashSet<>();
    for (Entry entry : found) {
      String one = identity.apply(entry);
      require(expected.contains(one), "unfounded " + what, one);
      require(seen.add(one), "doubled " + what, one);
    }
    expected.forEach(one -> require(seen.contains(one), "lost " + what, one));
  }

  private void checkServedVersions() {
    Map<Integer, Long> newest = new HashMap<>();
    for (Entry observation : evidence.observations()) {
      Answer answer = answers.get(observation.key());
      if (answer != null) {
        long highest = newest.merge(observation.partition(), answer.version, Math::max);
        require(answer.version == highest, "older model served", observation.key());
      }
    }
  }

  private void checkLastModel() {
    Map<String, byte[]> pieces = new HashMap<>();
    long version = 0;
    for (Entry piece : evidence.models()) {
      pieces.put(piece.key(), piece.value());
      if (piece.value() != null && piece.key().endsWith("/0")) {
        long next = Long.parseLong(Chunks.name(piece.key()));
        require(next > version, "model version did not rise", next);
        version = next;
      }
    }
    byte[] whole = Chunks.join(String.valueOf(version), pieces::get);
    require(whole != null, "last model torn", version);
    if (whole == null) {
      return;
    }
    TrainedModel last = ModelCodec.decode(whole);
    Map<String, Long> rows = new TreeMap<>();
    truth.examples.forEach(example -> rows.merge(example.label(), 1L, Long::sum));
    requireEqual("rows learned", rows, rows(last));
    if (batch != null && last.classifier().classes().equals(batch.classifier().classes())) {
      Scorer expected = batch.classifier().scorer();
      Scorer found = last.classifier().scorer();
      int step = Math.max(1, truth.examples.size() / PROBES);
      for (int i = 0; i < truth.examples.size(); i += step) {
        expected.score(truth.examples.get(i).row());
        found.score(truth.examples.get(i).row());
        for (int k = 0; k < expected.posteriors().length; k++) {
          posteriorError =
              Math.max(posteriorError, Math.abs(expected.posteriors()[k] - found.posteriors()[k]));
        }
      }
      require(posteriorError <= TOLERANCE, "posteriors", posteriorError);
    }
  }

  private static Map<String, Long> rows(TrainedModel model) {
    Map<String, Long> rows = new TreeMap<>();
    model.moments().classes().forEach((label, moments) -> rows.put(label, moments.rows()));
    return rows;
  }

  private void checkTotals() {
    Map<String, Long> expected = new TreeMap<>();
    long errors = 0;
    for (Truth.Example example : truth.examples) {
      // Stories makes whole examples such that all models get them right.
      String predicted =
          example.id() == null
              ? example.label()
              : answers.getOrDefault(example.id(), new Answer("nothing", 0)).predicted;
      expected.merge(example.label() + ">" + predicted, 1L, Long::sum);
      errors += predicted.equals(example.label()) ? 0 : 1;
    }
    JsonNode total =
        evidence.metrics().stream()
            .filter(entry -> entry.key().equals("total"))
            .reduce((earlier, later) -> later)
            .orElseThrow()
            .json();
    Map<String, Long> found = new TreeMap<>();
    for (var actual : total.path("confusion").properties()) {
      for (var cell : actual.getValue().properties()) {
        found.put(actual.getKey() + ">" + cell.getKey(), cell.getValue().asLong());
      }
    }
    found.values().removeIf(count -> count == 0);
    requireEqual("confusion matrix", expected, found);
    requireCount("errors", errors, total.path("errors").asLong());
    requireCount("outcomes", truth.examples.size(), total.path("outcomes").asLong());
    requireCount("predictions", truth.usable.size(), total.path("predictions").asLong());
    requireCount(
        "rejects",
        truth.unusable.size(),
        total.path("rejects").valueStream().mapToLong(JsonNode::asLong).sum());
  }

  private void requireCount(String what, long expected, long found) {
    requireEqual("count of " + what, expected, found);
  }

  private void requireEqual(String kind, Object expected, Object found) {
    require(expected.equals(found), kind, found + " instead of " + expected);
  }

  private void require(boolean holds, String kind, Object detail) {
    if (!holds) {
      violations.computeIfAbsent(kind, unused -> new ArrayList<>()).add(detail);
    }
  }
}
