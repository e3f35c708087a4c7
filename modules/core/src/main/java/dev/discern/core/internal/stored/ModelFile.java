package dev.discern.core.internal.stored;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.InputException;
import dev.discern.core.internal.binary.FormatException;
import dev.discern.core.internal.candidates.trees.TreeGain;
import dev.discern.core.internal.candidates.trees.TreeStatistics;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.text.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A model as versioned JSON; docs/models.md describes it. {@link ModelFileV1} reads version 1. */
public final class ModelFile {
  private static final int FORMAT = 2;
  private static final ObjectMapper JSON = new ObjectMapper();

  private ModelFile() {}

  /** Everything but the moments. */
  public static ObjectNode summary(TrainedModel model) {
    ObjectNode json =
        JSON.createObjectNode()
            .put("version", model.version())
            .put("kind", model.kind())
            .put("examples", model.examples())
            .put("created", model.created().toString());
    model.classifier().classes().forEach(json.putArray("classes")::add);
    ObjectNode rows = json.putObject("rows");
    model.statistics().all().classes().forEach((label, moments) -> rows.put(label, moments.rows()));
    model.settings().given().forEach(json.putObject("settings")::put);
    model.notes().forEach(json.putArray("notes")::add);
    TreeStatistics trees = model.statistics().trees();
    if (trees != null) {
      json.set("flexible", flexible(trees));
    }
    return json.set("standings", candidateScores(model.candidateScores()));
  }

  /** Trees that are not used are not stored, so they are not counted here either. */
  private static ObjectNode flexible(TreeStatistics trees) {
    TreeGain gain = trees.gain();
    ObjectNode json =
        JSON.createObjectNode()
            .put("used", gain.used())
            .put("trees", gain.used() ? trees.trees() : 0)
            .put("grownOn", trees.grownOn())
            .put("judged", gain.rows())
            .put("logLossWith", gain.logLossWith())
            .put("logLossWithout", gain.logLossWithout());
    ArrayNode importance = json.putArray("importance");
    if (gain.used()) {
      trees
          .importance()
          .forEach(
              one ->
                  importance.addObject().put("feature", one.getKey()).put("share", one.getValue()));
    }
    return json;
  }

  public static ArrayNode candidateScores(List<CandidateScore> candidateScores) {
    ArrayNode json = JSON.createArrayNode();
    for (CandidateScore one : candidateScores) {
      json.addObject()
          .put("name", one.name())
          .put("candidate", one.candidate())
          .put("weight", one.weight())
          .put("judged", one.judged())
          .put("right", one.right());
    }
    return json;
  }

  public static ObjectNode json(TrainedModel model) {
    ObjectNode json = JSON.createObjectNode().put("format", FORMAT).setAll(summary(model));
    json.put("estimator", model.estimator().name());
    model.flippedAxes().stream().forEach(json.putArray("turnedAxes")::add);
    StatisticsJson.write(json, model.statistics());
    return json;
  }

  public static void write(TrainedModel model, Path file) {
    try {
      Files.write(file, JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(json(model)));
    } catch (IOException e) {
      throw new InputException("Cannot write " + file + ": " + TextInput.cause(e), e);
    }
  }

  public static TrainedModel read(Path file) {
    try (var bytes = Files.newInputStream(file)) {
      return read(bytes, file.toString());
    } catch (IOException e) {
      throw new InputException("Cannot read the model " + file + ": " + TextInput.cause(e), e);
    }
  }

  private static FitOptions.Estimator estimator(String name) {
    return Arrays.stream(FitOptions.Estimator.values())
        .filter(one -> one.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("this release has no estimator " + name));
  }

  /** Reads a model from a stream, which messages call by the given name. */
  public static TrainedModel read(InputStream bytes, String source) throws IOException {
    try (var text = TextInput.decode(bytes)) {
      JsonNode json = JSON.readTree(text);
      if (!json.has("format")) {
        throw new FormatException(
            source
                + " is not a Discern model: it "
                + (json.isMissingNode() ? "is empty" : "has no field 'format'"));
      }
      int format = json.get("format").asInt();
      if (format < 1 || format > FORMAT) {
        throw new FormatException(
            source
                + " has model format "
                + json.get("format")
                + "; this release reads formats up to "
                + FORMAT);
      }
      Settings settings = readSettings(json, source);
      if (format == 1) {
        return ModelFileV1.read(json, settings);
      }
      return fit(
          json,
          settings,
          estimator(json.required("estimator").asText()),
          StatisticsJson.read(json, FeatureSettings.features(settings)));
    } catch (JsonProcessingException e) {
      throw new FormatException(
          source + " is not a Discern model, which is JSON: " + e.getOriginalMessage());
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new FormatException(source + " is not a Discern model: " + e.getMessage());
    }
  }

  private static Settings readSettings(JsonNode json, String source) {
    Map<String, String> values = new HashMap<>();
    json.required("settings")
        .properties()
        .forEach(entry -> values.put(entry.getKey(), entry.getValue().asText()));
    try {
      return Settings.of(values);
    } catch (InputException e) {
      throw new FormatException(
          source + " has settings that this release cannot use: " + e.getMessage());
    }
  }

  /** Reads the members that every version has, and fits the model. */
  static TrainedModel fit(
      JsonNode json,
      Settings settings,
      FitOptions.Estimator estimator,
      SufficientStatistics statistics) {
    List<CandidateScore> candidateScores = new ArrayList<>();
    for (JsonNode one : json.path("standings")) {
      candidateScores.add(
          new CandidateScore(
              one.required("name").asText(),
              one.required("candidate").asBoolean(),
              StatisticsJson.number(one, "weight"),
              StatisticsJson.number(one, "judged"),
              StatisticsJson.number(one, "right")));
    }
    BitSet flippedAxes = new BitSet();
    json.path("turnedAxes").forEach(axis -> flippedAxes.set(axis.asInt() & Short.MAX_VALUE));
    return new TrainedModel(
        new TrainedModel.Provenance(
            json.required("version").asLong(),
            Instant.parse(json.required("created").asText()),
            settings,
            estimator),
        statistics,
        candidateScores,
        flippedAxes);
  }
}
