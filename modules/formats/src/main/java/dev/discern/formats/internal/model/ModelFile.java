package dev.discern.formats.internal.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.InputException;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.binary.FormatException;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.formats.internal.text.TextInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A model as versioned JSON. Reading fits it again from the moments. */
public final class ModelFile {
  private static final int FORMAT = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  private ModelFile() {}

  /** Everything but the moments. */
  public static ObjectNode summary(TrainedModel model) {
    ObjectNode json =
        JSON.createObjectNode()
            .put("version", model.version())
            .put("kind", model.classifier().kind())
            .put("examples", model.examples())
            .put("created", model.created().toString());
    model.classifier().classes().forEach(json.putArray("classes")::add);
    ObjectNode rows = json.putObject("rows");
    model.moments().classes().forEach((label, moments) -> rows.put(label, moments.rows()));
    model.settings().forEach(json.putObject("settings")::put);
    model.classifier().notes().forEach(json.putArray("notes")::add);
    return json;
  }

  public static void write(TrainedModel model, Path file) {
    ObjectNode json = JSON.createObjectNode().put("format", FORMAT).setAll(summary(model));
    ObjectNode all = json.putObject("moments");
    model
        .moments()
        .classes()
        .forEach(
            (label, moments) ->
                all.putObject(label)
                    .put("weight", moments.weight())
                    .put("squaredWeight", moments.squaredWeight())
                    .putPOJO("origin", moments.origin())
                    .putPOJO("offset", moments.offset())
                    .putPOJO("scatter", moments.scatter()));
    try {
      Files.write(file, JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(json));
    } catch (IOException e) {
      throw new InputException("Cannot write " + file + ": " + TextInput.cause(e), e);
    }
  }

  public static TrainedModel read(Path file) {
    try (var text = TextInput.decode(Files.newInputStream(file))) {
      JsonNode json = JSON.readTree(text);
      if (json.required("format").asInt() != FORMAT) {
        throw new FormatException(
            file
                + " has model format "
                + json.get("format")
                + "; this release reads format "
                + FORMAT);
      }
      Map<String, String> values = new HashMap<>();
      json.required("settings")
          .properties()
          .forEach(entry -> values.put(entry.getKey(), entry.getValue().asText()));
      Settings settings = Settings.of(values);
      int p = RecordSettings.features(settings).dimension();
      MomentSet set = new MomentSet(p);
      SortedMap<String, double[]> scatters = new TreeMap<>();
      for (Map.Entry<String, JsonNode> entry : json.required("moments").properties()) {
        JsonNode one = entry.getValue();
        set.restore(
            entry.getKey(),
            json.required("rows").required(entry.getKey()).asLong(),
            one.required("weight").asDouble(),
            one.required("squaredWeight").asDouble(),
            numbers(one, "origin", p),
            numbers(one, "offset", p));
        scatters.put(entry.getKey(), numbers(one, "scatter", Packed.size(p)));
      }
      set.restoreScatter(List.copyOf(scatters.values()));
      return TrainedModel.fit(
          json.required("version").asLong(),
          Instant.parse(json.required("created").asText()),
          set,
          settings);
    } catch (IOException e) {
      throw new InputException("Cannot read the model " + file + ": " + TextInput.cause(e), e);
    } catch (IllegalArgumentException | java.time.DateTimeException e) {
      throw new FormatException(file + " is not a Discern model: " + e.getMessage());
    }
  }

  private static double[] numbers(JsonNode parent, String name, int length) {
    double[] numbers = JSON.convertValue(parent.required(name), double[].class);
    if (numbers == null || numbers.length != length) {
      throw new IllegalArgumentException(name + " must hold " + length + " numbers");
    }
    return numbers;
  }
}
