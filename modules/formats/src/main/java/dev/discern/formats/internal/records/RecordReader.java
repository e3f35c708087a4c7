package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Features.Field;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads JSON records into one reused row, in a single pass with no tree. Not thread-safe. */
public final class RecordReader {
  /** Python writes NaN bare; reading it lets the rejection name the field. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private static final int UNSEEN = Integer.MAX_VALUE;

  private final Features features;
  private final Field[] fields;
  private final String labelField;
  private final FieldPath root;
  private final double[] raw;
  private final double[] row;

  /** By slot (features, label, id): how deep the value was. The shallowest, a literal key, wins. */
  private final int[] depths;

  /** By slot: what is wrong with the value. Held back, because a later key may replace it. */
  private final @Nullable Rejection[] problems;

  private String label = "";
  private @Nullable String id;

  public RecordReader(Settings settings) {
    features = RecordSettings.features(settings);
    fields = features.fields().toArray(Field[]::new);
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    List<String> names = new ArrayList<>(features.fields().stream().map(Field::name).toList());
    names.add(labelField);
    names.add(settings.get(RecordSettings.ID_FIELD));
    root = FieldPath.of(names);
    raw = new double[features.dimension()];
    row = new double[raw.length];
    depths = new int[names.size()];
    problems = new Rejection[names.size()];
  }

  /** Reads and checks an observation, or throws a {@link Rejection}. */
  public void read(byte @Nullable [] value) {
    parse(value);
    prepare();
  }

  /**
   * Reads and checks a record of the labels topic, or throws a {@link Rejection}.
   *
   * @return true for a whole example, false for a record that has none of the features
   */
  public boolean readLabelled(byte @Nullable [] value) {
    parse(value);
    for (int slot = 0; slot < fields.length; slot++) {
      if (depths[slot] != UNSEEN) {
        prepare();
        return true;
      }
    }
    return false;
  }

  private void parse(byte @Nullable [] json) {
    Arrays.fill(depths, UNSEEN);
    Arrays.fill(problems, null);
    label = "";
    id = null;
    if (json == null) {
      throw new Rejection(Rejection.NOT_JSON, "the record has no value");
    }
    try (JsonParser parser = JSON.createParser(json)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new Rejection(Rejection.NOT_JSON, "the value is not a JSON object");
      }
      readObject(parser, root, 0);
      if (parser.nextToken() != null) {
        throw new Rejection(Rejection.NOT_JSON, "there is more after the JSON object");
      }
    } catch (IOException e) {
      String cause =
          e instanceof JsonProcessingException p ? p.getOriginalMessage() : e.getMessage();
      throw new Rejection(Rejection.NOT_JSON, "the value is not JSON: " + cause);
    }
  }

  private void prepare() {
    for (int slot = 0; slot < fields.length; slot++) {
      if (depths[slot] == UNSEEN) {
        throw new Rejection(
            Rejection.MISSING_FEATURE, "feature '" + fields[slot].name() + "' is missing");
      }
      throwProblem(slot);
    }
    Rows.prepare(features, raw, row);
  }

  /** The transformed features; the next read overwrites them. */
  public double[] row() {
    return row;
  }

  /** The id field, if it holds text or a number. */
  public @Nullable String id() {
    return id;
  }

  /** A record key as an id. */
  public @Nullable String keyText(byte @Nullable [] key) {
    return key == null ? null : new String(key, java.nio.charset.StandardCharsets.UTF_8);
  }

  /** The class, or a {@link Rejection} if the record has no usable label. */
  public String label() {
    throwProblem(fields.length);
    return Labels.canonical(labelField, label);
  }

  private void throwProblem(int slot) {
    Rejection problem = problems[slot];
    if (problem != null) {
      throw problem;
    }
  }

  private void readObject(JsonParser parser, FieldPath place, int depth) throws IOException {
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      FieldPath child = place.child(key);
      JsonToken token = parser.nextToken();
      if (child != null && token == JsonToken.START_OBJECT && child.hasChildren()) {
        readObject(parser, child, depth + 1);
        continue;
      }
      if (child != null && child.slot() >= 0 && depth <= depths[child.slot()]) {
        depths[child.slot()] = depth;
        problems[child.slot()] = readSlot(parser, child.slot());
      }
      parser.skipChildren();
    }
  }

  private @Nullable Rejection readSlot(JsonParser parser, int slot) throws IOException {
    if (slot < fields.length) {
      Field field = fields[slot];
      return field.array() ? readArray(parser, field) : readNumber(parser, field.offset());
    }
    JsonToken token = parser.currentToken();
    String text = token.isScalarValue() && token != JsonToken.VALUE_NULL ? parser.getText() : "";
    if (slot > fields.length) {
      id = text.isEmpty() ? null : text;
      return null;
    }
    if (token.isStructStart() || parser.isNaN()) {
      return new Rejection(
          Rejection.BAD_LABEL,
          "label '" + labelField + "' is " + describe(parser) + ", not a class");
    }
    label = token == JsonToken.VALUE_NUMBER_FLOAT ? Labels.ofNumber(text) : text;
    return null;
  }

  private @Nullable Rejection readArray(JsonParser parser, Field field) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      return wrongType(parser, field.name(), "an array of " + field.width() + " numbers");
    }
    Rejection problem = null;
    int length = 0;
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (problem == null && length < field.width()) {
        problem = readNumber(parser, field.offset() + length);
      }
      parser.skipChildren();
      length++;
    }
    return length == field.width()
        ? problem
        : new Rejection(
            Rejection.WRONG_LENGTH,
            "feature '" + field.name() + "' has " + length + " elements, not " + field.width());
  }

  private @Nullable Rejection readNumber(JsonParser parser, int column) throws IOException {
    if (!parser.currentToken().isNumeric()) {
      return wrongType(parser, features.columns().get(column), "a number");
    }
    raw[column] = parser.getDoubleValue();
    return null;
  }

  private static Rejection wrongType(JsonParser parser, String name, String expected)
      throws IOException {
    return new Rejection(
        parser.hasToken(JsonToken.VALUE_NULL) ? Rejection.MISSING_FEATURE : Rejection.NOT_NUMERIC,
        "feature '" + name + "' is " + describe(parser) + ", not " + expected);
  }

  private static String describe(JsonParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case START_OBJECT -> "an object";
      case START_ARRAY -> "an array";
      case VALUE_STRING -> "the text " + Rejection.quote(parser.getText());
      default -> parser.getText();
    };
  }
}
