package dev.discern.formats.internal.framing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.json.LogicalShapes;
import dev.discern.formats.internal.json.LogicalShapes.Shape;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.registry.UnusableSchemaException;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads JSON that has a JSON Schema. Only Connect's logical types have to come from the schema. */
record JsonDatumReader(@Nullable Shape shape) implements DatumReader {
  static JsonDatumReader of(String schema) throws UnusableSchemaException {
    try {
      // Only a schema that names such types is parsed, so any other need not be valid.
      return new JsonDatumReader(
          schema.contains("org.apache.kafka.connect.data.") || schema.contains("io.debezium.")
              ? LogicalShapes.ofJsonSchema(schema.getBytes(UTF_8))
              : null);
    } catch (IOException e) {
      throw new UnusableSchemaException("it is not JSON", e);
    } catch (Rejection e) {
      throw new UnusableSchemaException(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public byte[] json(byte[] bytes, int offset, TimeFields times) throws IOException {
    if (offset < bytes.length && bytes[offset] == 0) {
      throw new Rejection(Rejection.NOT_JSON, "the value is not JSON: it starts with a zero byte");
    }
    byte[] json = Arrays.copyOfRange(bytes, offset, bytes.length);
    if (shape == null) {
      return json;
    }
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      return parser.nextToken() == null ? json : LogicalShapes.decode(parser, shape, times);
    }
  }
}
