package dev.discern.formats.internal.framing;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.Decimals;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.json.Limits;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.json.TimeType;
import dev.discern.formats.internal.registry.RegisteredSchema;
import dev.discern.formats.internal.registry.SchemaId;
import dev.discern.formats.internal.registry.UnusableSchemaException;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.LogicalType;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;

/**
 * Turns one Avro datum into plain JSON by its writer's schema, so that fields are found by name
 * whatever the version. It drives Avro's decoder itself, because a datum reader allocates whatever
 * a damaged length asks for.
 */
final class AvroToJson {
  /** Nulls and empty records take no bytes, so a few bytes could otherwise claim billions. */
  private static final int FREE_VALUES = 65_536;

  private static final int VALUES_PER_BYTE = 16;
  private static final int UUID_BYTES = 16;

  private final BinaryDecoder in;
  private final int length;
  private final long mostValues;
  private final TimeFields times;
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
  private final JsonGenerator out;
  private long values;

  private AvroToJson(byte[] bytes, int offset, TimeFields times) throws IOException {
    this.times = times;
    length = bytes.length - offset;
    mostValues = FREE_VALUES + (long) VALUES_PER_BYTE * length;
    in = DecoderFactory.get().binaryDecoder(bytes, offset, length, null);
    out = Json.generatorWithBareNaN(buffer);
  }

  static DatumReader reader(SchemaId id, RegisteredSchema registered)
      throws UnusableSchemaException {
    Schema schema = parse(registered.text(), registered.references().values());
    return (bytes, offset, times) -> convert(bytes, offset, times, schema, id);
  }

  private static Schema parse(String text, Collection<RegisteredSchema> references)
      throws UnusableSchemaException {
    // Names and defaults play no part in decoding, and old writers were lax about both.
    Schema.Parser parser =
        new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
    try {
      references.forEach(reference -> parser.parse(reference.text()));
      return parser.parse(text);
    } catch (RuntimeException e) {
      // Avro reports a bad schema with several unrelated exceptions, NullPointerException included.
      throw new UnusableSchemaException(String.valueOf(e.getMessage()), e);
    }
  }

  private static byte[] convert(
      byte[] bytes, int offset, TimeFields times, Schema schema, SchemaId schemaId) {
    try {
      return new AvroToJson(bytes, offset, times).datum(schema);
    } catch (IOException | AvroRuntimeException | UnsupportedOperationException e) {
      throw new Rejection(
          Rejection.NOT_AVRO,
          "the value does not fit Avro schema "
              + schemaId
              + ": "
              + (e instanceof EOFException ? "it ends too soon" : e.getMessage()));
    }
  }

  private byte[] datum(Schema schema) throws IOException {
    try (out) {
      value(schema, 0);
    }
    if (!in.isEnd()) {
      throw new IOException("there is more after the datum");
    }
    return buffer.toByteArray();
  }

  private void value(Schema schema, int depth) throws IOException {
    if (depth > Limits.NESTING) {
      throw Limits.tooDeep();
    }
    if (++values > mostValues) {
      throw Limits.passed("the Avro datum expands beyond", mostValues, "values for its size");
    }
    Limits.checkSize(buffer.size());
    switch (schema.getType()) {
      case NULL -> out.writeNull();
      case BOOLEAN -> out.writeBoolean(in.readBoolean());
      case INT -> whole(schema, in.readInt());
      case LONG -> whole(schema, in.readLong());
      // A float becomes its shortest decimal, as it does in JSON or in a file of the same rows.
      case FLOAT -> out.writeNumber(in.readFloat());
      case DOUBLE -> out.writeNumber(in.readDouble());
      case STRING -> out.writeString(text());
      case BYTES -> binary(schema, bytes(in.readLong()));
      case FIXED -> binary(schema, bytes(schema.getFixedSize()));
      case ENUM -> out.writeString(choose(schema.getEnumSymbols(), in.readEnum(), "an enum"));
      case UNION -> value(choose(schema.getTypes(), in.readIndex(), "a union"), depth);
      case ARRAY -> array(schema.getElementType(), depth + 1);
      case MAP -> map(schema.getValueType(), depth + 1);
      case RECORD -> fields(schema, depth + 1);
    }
  }

  /** Connect's converters give Debezium's types a {@code connect.name} and no logical type. */
  private void whole(Schema schema, long number) throws IOException {
    LogicalType logical = schema.getLogicalType();
    TimeType time =
        TimeType.named(logical == null ? schema.getProp("connect.name") : logical.getName());
    if (time == null) {
      out.writeNumber(number);
    } else {
      times.write(time, LongNode.valueOf(number), out);
    }
  }

  /** The parts of one of Debezium's structured times, each of which is a number, text or null. */
  private JsonNode timeParts(Schema schema) throws IOException {
    ObjectNode parts = JsonNodeFactory.instance.objectNode();
    for (Schema.Field field : schema.getFields()) {
      Schema part = field.schema();
      switch ((part.isUnion() ? choose(part.getTypes(), in.readIndex(), "a union") : part)
          .getType()) {
        case NULL -> parts.putNull(field.name());
        case INT, LONG -> parts.put(field.name(), in.readLong());
        case STRING -> parts.put(field.name(), text());
        default -> throw new IOException("'" + field.name() + "' is no part of a time");
      }
    }
    return parts;
  }

  private void fields(Schema schema, int depth) throws IOException {
    if (TimeType.named(schema.getFullName()) == TimeType.STRUCTURED) {
      times.write(TimeType.STRUCTURED, timeParts(schema), out);
      return;
    }
    if (isVariableScaleDecimal(schema)) {
      int scale = in.readInt();
      Decimals.write(bytes(in.readLong()), scale, out);
      return;
    }
    out.writeStartObject();
    for (Schema.Field field : schema.getFields()) {
      out.writeFieldName(field.name());
      value(field.schema(), depth);
    }
    out.writeEndObject();
  }

  private static boolean isVariableScaleDecimal(Schema schema) {
    return schema.getFullName().equals(Decimals.VARIABLE_SCALE)
        && schema.getFields().stream()
            .map(field -> field.schema().getType())
            .toList()
            .equals(List.of(Schema.Type.INT, Schema.Type.BYTES));
  }

  private void array(Schema elements, int depth) throws IOException {
    out.writeStartArray();
    for (long block = in.readArrayStart(); block != 0; block = in.arrayNext()) {
      for (long i = 0; i < block; i++) {
        value(elements, depth);
      }
    }
    out.writeEndArray();
  }

  private void map(Schema elements, int depth) throws IOException {
    out.writeStartObject();
    for (long block = in.readMapStart(); block != 0; block = in.mapNext()) {
      for (long i = 0; i < block; i++) {
        out.writeFieldName(text());
        value(elements, depth);
      }
    }
    out.writeEndObject();
  }

  private void binary(Schema schema, byte[] bytes) throws IOException {
    String logicalType = schema.getProp("logicalType");
    boolean fixed = schema.getType() == Schema.Type.FIXED;
    if ("decimal".equals(logicalType)) {
      Decimals.write(
          bytes, schema.getObjectProp("scale") instanceof Integer scale ? scale : 0, out);
    } else if ("big-decimal".equals(logicalType) && !fixed) {
      bigDecimal(bytes);
    } else if ("uuid".equals(logicalType) && fixed && bytes.length == UUID_BYTES) {
      ByteBuffer halves = ByteBuffer.wrap(bytes);
      out.writeString(new UUID(halves.getLong(), halves.getLong()).toString());
    } else {
      out.writeBinary(bytes);
    }
  }

  /** The bytes hold two Avro values of their own: the unscaled number as bytes, then the scale. */
  private void bigDecimal(byte[] bytes) throws IOException {
    BinaryDecoder parts = DecoderFactory.get().binaryDecoder(bytes, null);
    byte[] unscaled = bytes(parts, parts.readLong(), bytes.length);
    Decimals.write(unscaled, parts.readInt(), out);
  }

  private String text() throws IOException {
    return new String(bytes(in.readLong()), StandardCharsets.UTF_8);
  }

  private byte[] bytes(long count) throws IOException {
    return bytes(in, count, length);
  }

  private static byte[] bytes(BinaryDecoder in, long count, int length) throws IOException {
    if (count < 0 || count > length) {
      throw new IOException("a field claims " + count + " bytes of the " + length + " there are");
    }
    byte[] bytes = new byte[(int) count];
    in.readFixed(bytes);
    return bytes;
  }

  private static <T> T choose(List<T> choices, int index, String what) throws IOException {
    if (index < 0 || index >= choices.size()) {
      throw new IOException(what + " of " + choices.size() + " has no member " + index);
    }
    return choices.get(index);
  }
}
