package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.json.LogicalShapes;
import dev.discern.formats.internal.json.LogicalShapes.Shape;
import dev.discern.formats.internal.json.TimeFields;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Opens the {@code schema} and {@code payload} pair that Kafka Connect's JsonConverter writes. */
final class ConnectEnvelope {
  /** Every record repeats its schema, which seldom changes. */
  private byte[] lastSchema = {};

  private @Nullable Shape lastShape;
  private final TimeFields times;

  ConnectEnvelope(TimeFields times) {
    this.times = times;
  }

  /** The converter allows no third field, so a record that has one is the user's own. */
  static boolean matches(Members record) {
    return record.size() == 2
        && record.has("payload")
        && (record.is("schema", JsonToken.START_OBJECT)
            || record.is("schema", JsonToken.VALUE_NULL));
  }

  /** The payload, which must be an object. */
  byte[] row(byte[] envelope, Members members) throws IOException {
    byte[] payload = payload(envelope, members);
    if (payload[0] != '{') {
      throw new Rejection(Rejection.NO_ROW, "the Connect envelope has no object in 'payload'");
    }
    return payload;
  }

  /** The payload, with its logical types decoded. */
  byte[] payload(byte[] envelope, Members members) throws IOException {
    Shape shape = shape(members.object("schema"));
    byte[] object = members.object("payload");
    if (shape == null && object != null) {
      return object;
    }
    try (JsonParser from = Json.FACTORY.createParser(envelope)) {
      from.nextToken();
      while (!"payload".equals(from.nextFieldName())) {
        from.nextToken();
        from.skipChildren();
      }
      from.nextToken();
      return LogicalShapes.decode(from, shape, times);
    }
  }

  private @Nullable Shape shape(byte @Nullable [] schema) throws IOException {
    if (schema == null) {
      return null;
    }
    if (!Arrays.equals(schema, lastSchema)) {
      lastShape = LogicalShapes.ofConnect(schema);
      lastSchema = schema;
    }
    return lastShape;
  }
}
