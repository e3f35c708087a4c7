package dev.discern.core.internal.stored;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.gaussian.DecayedMoments;
import dev.discern.core.internal.candidates.gaussian.GaussianStatistics;
import dev.discern.core.internal.candidates.gaussian.WildValue;
import dev.discern.core.internal.columns.ColumnLayout;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.learn.CandidateKind;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.MomentSet;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The statistics in a model file. Damage is an {@link IllegalArgumentException}. */
final class StatisticsJson {
  /** The version byte of the bytes in {@code otherKinds}. */
  private static final int KIND_VERSION = 2;

  private StatisticsJson() {}

  static void write(ObjectNode json, SufficientStatistics statistics) {
    GaussianStatistics gaussian = statistics.gaussian();
    ColumnsJson.write(json.putArray("columns"), gaussian.layout());
    writeMoments(json, gaussian.all());
    LearningClock clock = statistics.clock();
    putStamp(
        json.putObject("clocks").put("added", clock.added()).put("tick", clock.rowNumber()),
        "time",
        clock.time());
    ArrayNode wildValues = json.putArray("wildValues");
    gaussian
        .wildValues()
        .forEach(
            wild ->
                wildValues
                    .addObject()
                    .put("feature", wild.feature())
                    .put("value", wild.value())
                    .put("rows", wild.rows()));
    writeDecayed(json.putArray("memories"), gaussian.decayed());
    ObjectNode others = json.putObject("otherKinds");
    statistics
        .kinds()
        .forEach(
            (kind, own) -> {
              if (kind != CandidateKind.GAUSSIAN) {
                ByteWriter out = new ByteWriter(KIND_VERSION);
                own.write(out);
                others.put(kind.name(), Base64.getEncoder().encodeToString(out.toBytes()));
              }
            });
  }

  private static void writeDecayed(ArrayNode memories, List<DecayedMoments> decayed) {
    for (DecayedMoments memory : decayed) {
      ObjectNode one =
          memories
              .addObject()
              .put("halfLife", memory.halfLife().length())
              .put("unit", memory.halfLife().byTime() ? "ms" : "rows")
              .put("countsOnly", memory.moments().dimension() == 0);
      putStamp(one, "epoch", memory.epoch());
      putStamp(one, "floor", memory.floor());
      writeMoments(one, memory.moments());
    }
  }

  private static void putStamp(ObjectNode json, String name, long stamp) {
    if (stamp != LearningClock.UNSET) {
      json.put(name, stamp);
    }
  }

  private static void writeMoments(ObjectNode json, MomentSet set) {
    ObjectNode all = json.putObject("moments");
    set.classes()
        .forEach(
            (label, moments) -> {
              ObjectNode one =
                  all.putObject(label)
                      .put("weight", moments.weight())
                      .put("squaredWeight", moments.squaredWeight())
                      .putPOJO("origin", moments.origin())
                      .putPOJO("offset", moments.offset());
              if (!set.pooled()) {
                one.putPOJO("scatter", moments.scatter());
              }
            });
    if (set.pooled()) {
      json.putPOJO("pooledScatter", set.scatters().get(0));
    }
  }

  static SufficientStatistics read(JsonNode json, Features features) {
    ColumnLayout layout = ColumnsJson.read(json.required("columns"));
    if (layout.features().stream().anyMatch(feature -> features.find(feature) == null)) {
      throw new IllegalArgumentException("its columns do not match its features");
    }
    List<WildValue> wildValues = new ArrayList<>();
    for (JsonNode one : json.path("wildValues")) {
      wildValues.add(
          new WildValue(
              one.required("feature").asText(), number(one, "value"), one.path("rows").asInt()));
    }
    Map<CandidateKind, CandidateStatistics> kinds = new HashMap<>();
    for (Map.Entry<String, JsonNode> other : json.path("otherKinds").properties()) {
      CandidateKind kind = CandidateKind.named(other.getKey());
      kinds.put(
          kind,
          kind.read(
              new ByteReader(
                  Base64.getDecoder().decode(other.getValue().asText()),
                  "model's " + kind,
                  KIND_VERSION)));
    }
    kinds.put(
        CandidateKind.GAUSSIAN,
        new GaussianStatistics(
            layout,
            readMoments(json, json.required("rows"), layout.size()),
            readDecayed(json, layout.size()),
            wildValues));
    return new SufficientStatistics(kinds, readClock(json), Map.of());
  }

  static LearningClock readClock(JsonNode json) {
    JsonNode clocks = json.path("clocks");
    return new LearningClock(
        clocks.path("added").asLong(),
        clocks.path("tick").asLong(),
        clocks.path("time").asLong(LearningClock.UNSET));
  }

  static List<DecayedMoments> readDecayed(JsonNode json, int dimension) {
    JsonNode rows = json.required("rows");
    List<DecayedMoments> memories = new ArrayList<>();
    for (JsonNode one : json.path("memories")) {
      memories.add(
          new DecayedMoments(
              new HalfLife(number(one, "halfLife"), one.required("unit").asText().equals("ms")),
              readMoments(one, rows, one.path("countsOnly").asBoolean() ? 0 : dimension),
              one.path("epoch").asLong(LearningClock.UNSET),
              one.path("floor").asLong(LearningClock.UNSET)));
    }
    return memories;
  }

  static MomentSet readMoments(JsonNode json, JsonNode rows, int p) {
    boolean pooled = json.has("pooledScatter");
    SortedMap<String, double[]> scatters = new TreeMap<>();
    if (pooled) {
      scatters.put("", numbers(json, "pooledScatter", Packed.size(p)));
    }
    MomentSet set = new MomentSet(p, pooled);
    for (Map.Entry<String, JsonNode> entry : json.required("moments").properties()) {
      JsonNode one = entry.getValue();
      if (!pooled) {
        scatters.put(entry.getKey(), numbers(one, "scatter", Packed.size(p)));
      }
      set.restore(
          entry.getKey(),
          rows.required(entry.getKey()).asLong(),
          number(one, "weight"),
          number(one, "squaredWeight"),
          numbers(one, "origin", p),
          numbers(one, "offset", p));
    }
    set.restoreScatter(List.copyOf(scatters.values()));
    return set;
  }

  static double number(JsonNode parent, String name) {
    if (!parent.required(name).isNumber()) {
      throw new IllegalArgumentException(name + " must be a number");
    }
    return parent.required(name).asDouble();
  }

  private static double[] numbers(JsonNode parent, String name, int length) {
    JsonNode array = parent.required(name);
    if (!array.isArray()
        || array.size() != length
        || !array.valueStream().allMatch(JsonNode::isNumber)) {
      throw new IllegalArgumentException(name + " must hold " + length + " numbers");
    }
    return array.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }
}
