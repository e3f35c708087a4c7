package dev.discern.formats.internal.records;

import dev.discern.formats.internal.registry.Registered;
import dev.discern.formats.internal.registry.SchemaRegistry;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Schema Registry's wire format.
 *
 * <pre>
 * byte 0     zero
 * bytes 1-4  the schema's id, big-endian
 * the rest   the datum, in the schema's format
 * </pre>
 */
final class Framing {
  private static final int HEADER = 5;

  private final @Nullable SchemaRegistry registry;

  Framing(@Nullable SchemaRegistry registry) {
    this.registry = registry;
  }

  static boolean matches(byte[] bytes) {
    return bytes.length >= HEADER && bytes[0] == 0;
  }

  static int schemaId(byte[] framed) {
    return ByteBuffer.wrap(framed).getInt(1);
  }

  /** The datum as JSON, or a {@link Rejection}. */
  byte[] json(byte[] framed) {
    int id = schemaId(framed);
    if (registry == null) {
      throw new Rejection(
          Rejection.NO_REGISTRY,
          "the value is in Schema Registry framing (schema "
              + id
              + "), but schema.registry.url is not set");
    }
    Registered schema = registry.find(id);
    if (schema instanceof Registered.Avro avro) {
      return AvroToJson.convert(framed, HEADER, avro.schema(), id);
    }
    if (schema instanceof Registered.Unsupported other) {
      throw new Rejection(
          Rejection.UNSUPPORTED_FORMAT,
          "schema " + id + " is " + other.type() + ", which is not supported; use Avro or JSON");
    }
    if (schema instanceof Registered.Invalid invalid) {
      throw new Rejection(
          Rejection.BAD_SCHEMA, "schema " + id + " cannot be used: " + invalid.cause());
    }
    if (schema instanceof Registered.Unknown) {
      throw new Rejection(
          Rejection.UNKNOWN_SCHEMA, "the registry at schema.registry.url has no schema " + id);
    }
    return Arrays.copyOfRange(framed, HEADER, framed.length);
  }
}
