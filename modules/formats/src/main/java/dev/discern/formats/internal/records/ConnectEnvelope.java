package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Opens the {@code schema} and {@code payload} pair that Kafka Connect's JsonConverter writes. */
final class ConnectEnvelope {
  private static final String DECIMAL = "org.apache.kafka.connect.data.Decimal";
  private static final ObjectMapper TREES = new ObjectMapper();

  /** A part of a schema that is a decimal or has one inside. */
  private sealed interface Shape {}

  private record FixedScale(int scale) implements Shape {}

  private record VariableScale() implements Shape {}

  private record Struct(Map<String, Shape> fields) implements Shape {}

  /** An array, or a map with text keys. */
  private record Container(Shape elements) implements Shape {}

  /** Every record repeats its schema, which seldom changes. */
  private byte[] lastSchema = {};

  private @Nullable Shape lastShape;

  /** The converter allows no third field, so a record that has one is the user's own. */
  static boolean matches(Members record) {
    return record.size() == 2
        && record.has("payload")
        && (record.is("schema", JsonToken.START_OBJECT)
            || record.is("schema", JsonToken.VALUE_NULL));
  }

  /** The payload, with its decimals as plain numbers. */
  byte[] payload(byte[] envelope, Members members) throws IOException {
    Shape shape = shape(members.object("schema"));
    byte[] object = members.object("payload");
    if (shape == null && object != null) {
      return object;
    }
    ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    try (JsonParser from = Json.FACTORY.createParser(envelope);
        JsonGenerator to = Json.FACTORY.createGenerator(buffer)) {
      from.nextToken();
      while (!"payload".equals(from.nextFieldName())) {
        from.nextToken();
        from.skipChildren();
      }
      from.nextToken();
      copy(from, shape, to);
    }
    return buffer.toByteArray();
  }

  private @Nullable Shape shape(byte @Nullable [] schema) throws IOException {
    if (schema == null) {
      return null;
    }
    if (!Arrays.equals(schema, lastSchema)) {
      try (JsonParser parser = Json.FACTORY.createParser(schema)) {
        lastShape = shapeOf(TREES.readTree(parser));
      }
      lastSchema = schema;
    }
    return lastShape;
  }

  private static @Nullable Shape shapeOf(JsonNode schema) {
    String name = schema.path("name").asText();
    if (name.equals(DECIMAL)) {
      String scale = schema.path("parameters").path("scale").asText();
      if (!scale.matches("-?\\d{1,9}")) {
        throw new Rejection(
            Rejection.BAD_SCHEMA,
            "the Connect schema gives the decimal "
                + Rejection.quote(schema.path("field").asText())
                + " no scale");
      }
      return new FixedScale(Integer.parseInt(scale));
    }
    if (name.equals(Decimals.VARIABLE_SCALE)) {
      return new VariableScale();
    }
    JsonNode elements = schema.has("items") ? schema.get("items") : schema.get("values");
    if (elements != null) {
      Shape shape = shapeOf(elements);
      return shape == null ? null : new Container(shape);
    }
    Map<String, Shape> fields = new HashMap<>();
    for (JsonNode field : schema.path("fields")) {
      Shape shape = shapeOf(field);
      if (shape != null) {
        fields.put(field.path("field").asText(), shape);
      }
    }
    return fields.isEmpty() ? null : new Struct(fields);
  }

  private static void copy(JsonParser from, @Nullable Shape shape, JsonGenerator to)
      throws IOException {
    JsonToken token = from.currentToken();
    if (shape instanceof FixedScale decimal && token == JsonToken.VALUE_STRING) {
      writeDecimal(from.getText(), decimal.scale(), to);
    } else if (shape instanceof VariableScale && token == JsonToken.START_OBJECT) {
      JsonNode decimal = TREES.readTree(from);
      if (decimal.path("scale").isInt() && decimal.path("value").isTextual()) {
        writeDecimal(decimal.path("value").asText(), decimal.path("scale").asInt(), to);
      } else {
        TREES.writeTree(to, decimal);
      }
    } else if (shape != null && token.isStructStart()) {
      to.copyCurrentEvent(from);
      while (!from.nextValue().isStructEnd()) {
        if (token == JsonToken.START_OBJECT) {
          to.writeFieldName(from.currentName());
        }
        copy(from, inside(shape, from.currentName()), to);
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
