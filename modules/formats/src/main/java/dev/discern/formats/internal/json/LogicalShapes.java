package dev.discern.formats.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.features.Rejection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds Connect's logical types in a schema, and decodes the JSON that has them: decimals, which it
 * holds as Base64, and times, which it holds as counts.
 */
public final class LogicalShapes {
  private static final String DECIMAL = "org.apache.kafka.connect.data.Decimal";

  private static final int MOST_REFERENCES = 20;

  /** A part of a schema that is a decimal or a time, or has one inside. */
  public sealed interface Shape {}

  private record FixedScale(int scale) implements Shape {}

  private record VariableScale() implements Shape {}

  private record Time(TimeType type) implements Shape {}

  private record Struct(Map<String, Shape> fields) implements Shape {}

  /** An array, or a map with text keys. */
  private record Container(Shape elements) implements Shape {}

  private LogicalShapes() {}

  /** The logical types of the schema in a Connect envelope; null if it has none. */
  public static @Nullable Shape ofConnect(byte[] schema) throws IOException {
    return shapeOf(tree(schema));
  }

  /** The logical types of a JSON Schema, as Confluent's converter annotates it. */
  public static @Nullable Shape ofJsonSchema(byte[] schema) throws IOException {
    JsonNode root = tree(schema);
    return shapeOf(root, root, new HashSet<>(), new HashMap<>());
  }

  private static JsonNode tree(byte[] json) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      return Json.tree(parser);
    }
  }

  private static @Nullable Shape shapeOf(
      JsonNode schema, JsonNode root, Set<String> following, Map<String, @Nullable Shape> known) {
    String reference = schema.path("$ref").asText();
    if (reference.startsWith("#/")) {
      // A type that holds itself has its logical types found at the first level only.
      if (following.size() >= MOST_REFERENCES || !following.add(reference)) {
        return null;
      }
      Shape shape =
          known.containsKey(reference)
              ? known.get(reference)
              : shapeOf(root.at(reference.substring(1)), root, following, known);
      known.put(reference, shape);
      following.remove(reference);
      return shape;
    }
    String title = schema.path("title").asText();
    if (title.equals(DECIMAL)) {
      return fixed(schema.path("connect.parameters"), "of the JSON schema");
    }
    Shape named = named(title);
    if (named != null) {
      return named;
    }
    for (JsonNode alternative : schema.path("oneOf")) {
      Shape shape = shapeOf(alternative, root, following, known);
      if (shape != null) {
        return shape;
      }
    }
    JsonNode elements =
        schema.has("items") ? schema.get("items") : schema.path("additionalProperties");
    if (elements.isObject() && !schema.has("properties")) {
      return container(shapeOf(elements, root, following, known));
    }
    Map<String, Shape> fields = new HashMap<>();
    schema
        .path("properties")
        .properties()
        .forEach(
            field ->
                fields.compute(
                    field.getKey(),
                    (name, none) -> shapeOf(field.getValue(), root, following, known)));
    return fields.isEmpty() ? null : new Struct(fields);
  }

  private static @Nullable Shape shapeOf(JsonNode schema) {
    String name = schema.path("name").asText();
    if (name.equals(DECIMAL)) {
      return fixed(schema.path("parameters"), Rejection.quote(schema.path("field").asText()));
    }
    Shape named = named(name);
    if (named != null) {
      return named;
    }
    JsonNode elements = schema.has("items") ? schema.get("items") : schema.get("values");
    if (elements != null) {
      return container(shapeOf(elements));
    }
    Map<String, Shape> fields = new HashMap<>();
    schema
        .path("fields")
        .forEach(
            field -> fields.compute(field.path("field").asText(), (key, none) -> shapeOf(field)));
    return fields.isEmpty() ? null : new Struct(fields);
  }

  /** A logical type that needs no parameter. Avro's names, such as "date", are not Connect's. */
  private static @Nullable Shape named(String name) {
    if (name.equals(Decimals.VARIABLE_SCALE)) {
      return new VariableScale();
    }
    TimeType time = name.contains(".") ? TimeType.named(name) : null;
    return time == null ? null : new Time(time);
  }

  private static Shape fixed(JsonNode parameters, String which) {
    String scale = parameters.path("scale").asText();
    if (!scale.matches("-?\\d{1,9}")) {
      throw new Rejection(Rejection.BAD_SCHEMA, "the Connect decimal " + which + " has no scale");
    }
    return new FixedScale(Integer.parseInt(scale));
  }

  private static @Nullable Shape container(@Nullable Shape elements) {
    return elements == null ? null : new Container(elements);
  }

  /** The parser's current value, with its decimals as plain numbers and its times as asked. */
  public static byte[] decode(JsonParser from, @Nullable Shape shape, TimeFields times)
      throws IOException {
    ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    try (JsonGenerator to = Json.FACTORY.createGenerator(buffer)) {
      copy(from, shape, times, to);
    }
    return buffer.toByteArray();
  }

  private static void copy(
      JsonParser from, @Nullable Shape shape, TimeFields times, JsonGenerator to)
      throws IOException {
    JsonToken token = from.currentToken();
    if (shape instanceof FixedScale decimal && token == JsonToken.VALUE_STRING) {
      writeDecimal(from.getText(), decimal.scale(), to);
    } else if (shape instanceof VariableScale && token == JsonToken.START_OBJECT) {
      JsonNode decimal = Json.tree(from);
      if (decimal.path("scale").isInt() && decimal.path("value").isTextual()) {
        writeDecimal(decimal.path("value").asText(), decimal.path("scale").asInt(), to);
      } else {
        Json.write(decimal, to);
      }
    } else if (shape instanceof Time time
        && (token == JsonToken.START_OBJECT || TimeType.isCount(from.getText()))) {
      times.write(time.type(), Json.tree(from), to);
    } else if (shape != null && token.isStructStart()) {
      to.copyCurrentEvent(from);
      while (!from.nextValue().isStructEnd()) {
        if (token == JsonToken.START_OBJECT) {
          to.writeFieldName(from.currentName());
        }
        copy(from, inside(shape, from.currentName()), times, to);
      }
      to.copyCurrentEvent(from);
    } else {
      Json.copy(from, to);
    }
  }

  private static @Nullable Shape inside(Shape shape, @Nullable String field) {
    if (shape instanceof Struct struct) {
      return struct.fields().get(field);
    }
    return shape instanceof Container container ? container.elements() : null;
  }

  private static void writeDecimal(String base64, int scale, JsonGenerator to) throws IOException {
    try {
      Decimals.write(Base64.getDecoder().decode(base64), scale, to);
    } catch (IllegalArgumentException notBase64) {
      to.writeString(base64);
    }
  }
}
