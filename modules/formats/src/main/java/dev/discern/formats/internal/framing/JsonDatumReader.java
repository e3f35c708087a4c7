package dev.discern.formats.internal.framing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.DecimalShapes;
import dev.discern.formats.internal.json.DecimalShapes.Shape;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.registry.UnusableSchemaException;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON that has a JSON Schema. Only the scale of its decimals has to come from the schema.
 */
record JsonDatumReader(@Nullable Shape decimals) implements DatumReader {
  static JsonDatumReader of(String schema) throws UnusableSchemaException {
    try {
      // Only a schema with decimals is parsed, so any other need not be valid.
      return new JsonDatumReader(
          schema.contains("Decimal") ? DecimalShapes.ofJsonSchema(schema.getBytes(UTF_8)) : null);
    } catch (IOException e) {
      throw new UnusableSchemaException("it is not JSON", e);
    } catch (Rejection e) {
      throw new UnusableSchemaException(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public byte[] json(byte[] bytes, int offset) throws IOException {
    if (offset < bytes.length && bytes[offset] == 0) {
      throw new Rejection(Rejection.NOT_JSON, "the value is not JSON: it starts with a zero byte");
    }
    byte[] json = Arrays.copyOfRange(bytes, offset, bytes.length);
    if (decimals == null) {
      return json;
    }
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      return parser.nextToken() == null ? json : DecimalShapes.decode(parser, decimals);
    }
  }
}
