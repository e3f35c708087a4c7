package dev.discern.formats.internal.predictions;

import static dev.discern.formats.internal.predictions.FieldType.Scalar.BOOLEAN;
import static dev.discern.formats.internal.predictions.FieldType.Scalar.DOUBLE;
import static dev.discern.formats.internal.predictions.FieldType.Scalar.LONG;
import static dev.discern.formats.internal.predictions.FieldType.Scalar.TEXT;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.OutputSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.predictions.FieldType.Field;
import dev.discern.formats.internal.predictions.FieldType.ListOf;
import dev.discern.formats.internal.predictions.FieldType.MapOf;
import dev.discern.formats.internal.predictions.FieldType.Scalar;
import dev.discern.formats.internal.predictions.FieldType.Struct;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a prediction and their types, for the formats that have a schema. They depend on
 * the settings alone, never on the model, so a new class changes nothing.
 *
 * <p>To add a field, write it in {@code PredictionWriter} and list it in {@link #fields}.
 */
final class PredictionSchema {
  private static final String NAME = "dev.discern.Prediction";

  /** The posterior of the predicted class, which SQL could otherwise only get by parsing text. */
  private static final String PROBABILITY = "probability";

  private final boolean flat;
  private final Struct type;

  PredictionSchema(Settings settings) {
    flat = settings.get(OutputSettings.FLAT);
    List<Field> fields = fields(settings);
    if (flat) {
      if (fields.stream().anyMatch(field -> field.name().equals(PROBABILITY))) {
        throw new InputException(
            "Setting output.include must not name 'probability', which output.flat adds");
      }
      fields.replaceAll(
          f -> f.type() instanceof Scalar ? f : new Field(f.name(), TEXT, f.optional()));
      fields.add(2, new Field(PROBABILITY, DOUBLE, false));
    }
    type = new Struct(NAME, List.copyOf(fields));
  }

  private static List<Field> fields(Settings settings) {
    List<Field> fields = new ArrayList<>();
    fields.add(new Field("id", TEXT, true));
    fields.add(new Field("class", TEXT, false));
    fields.add(new Field("posteriors", new MapOf(DOUBLE), false));
    fields.add(new Field("model", LONG, false));
    // This field is always listed, since a stored model brings its own threshold.
    fields.add(new Field("abstained", BOOLEAN, true));
    if (settings.get(ModelSettings.DETAILS)) {
      fields.add(new Field("distances", new MapOf(DOUBLE), true));
      fields.add(new Field("outlierProbability", DOUBLE, true));
      fields.add(new Field("fisher", new ListOf(DOUBLE), true));
    }
    if (ModelSettings.reasons(settings) > 0) {
      List<Field> reason =
          List.of(new Field("feature", TEXT, false), new Field("contribution", DOUBLE, false));
      fields.add(new Field("reasons", new ListOf(new Struct("dev.discern.Reason", reason)), true));
    }
    // Included fields are text, because their types can differ between observations.
    settings.get(RecordSettings.INCLUDE).forEach(name -> fields.add(new Field(name, TEXT, true)));
    return fields;
  }

  Struct type() {
    return type;
  }

  /**
   * A prediction's JSON as values of these types. A struct is a map with an entry for each of its
   * fields, in their order.
   */
  Map<String, @Nullable Object> values(byte[] json) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      parser.nextToken();
      Map<String, @Nullable Object> values = struct(parser, type);
      if (flat) {
        values.put(PROBABILITY, posterior(values.get("posteriors"), values.get("class")));
      }
      return values;
    }
  }

  private static double posterior(@Nullable Object posteriors, @Nullable Object predicted)
      throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(String.valueOf(posteriors))) {
      while (parser.nextValue() != null) {
        if (parser.currentToken().isNumeric() && parser.currentName().equals(predicted)) {
          return parser.getDoubleValue();
        }
      }
    }
    throw new IOException("the predicted class has no posterior");
  }

  private static Map<String, @Nullable Object> struct(JsonParser parser, Struct struct)
      throws IOException {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    struct.fields().forEach(field -> values.put(field.name(), null));
    while (parser.nextValue() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      Field field =
          struct.fields().stream().filter(f -> f.name().equals(name)).findAny().orElse(null);
      if (field == null) {
        parser.skipChildren();
      } else {
        boolean absent = parser.currentToken() == JsonToken.VALUE_NULL;
        values.put(name, absent ? null : value(parser, field.type()));
      }
    }
    for (Field field : struct.fields()) {
      // The probability is added afterwards.
      require(
          field.optional() || values.get(field.name()) != null || field.name().equals(PROBABILITY));
    }
    return values;
  }

  /** A prediction that was given over HTTP comes back from a topic, so its shape is checked. */
  private static void require(boolean fits) throws IOException {
    if (!fits) {
      throw new IOException("the prediction does not fit its schema");
    }
  }

  private static Object value(JsonParser parser, FieldType type) throws IOException {
    JsonToken start = type instanceof ListOf ? JsonToken.START_ARRAY : JsonToken.START_OBJECT;
    require(type instanceof Scalar || parser.currentToken() == start);
    if (type instanceof Struct struct) {
      return struct(parser, struct);
    }
    if (type instanceof MapOf map) {
      Map<String, @Nullable Object> entries = new LinkedHashMap<>();
      while (parser.nextValue() != JsonToken.END_OBJECT) {
        entries.put(parser.currentName(), value(parser, map.values()));
      }
      return entries;
    }
    if (type instanceof ListOf list) {
      List<@Nullable Object> elements = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        elements.add(value(parser, list.elements()));
      }
      return elements;
    }
    return switch ((Scalar) type) {
      case TEXT -> parser.currentToken().isScalarValue() ? parser.getText() : jsonText(parser);
      case LONG -> parser.getLongValue();
      case DOUBLE -> parser.getDoubleValue();
      case BOOLEAN -> parser.getBooleanValue();
    };
  }

  private static String jsonText(JsonParser parser) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = Json.FACTORY.createGenerator(text)) {
      Json.copy(parser, json);
    }
    return text.toString();
  }
}
