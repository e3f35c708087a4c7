package dev.discern.formats.internal.framing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.registry.SchemaId;
import dev.discern.formats.internal.registry.SchemaQuery;
import dev.discern.formats.internal.registry.SchemaRegistry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Schema Registry's wire format. Not thread-safe.
 *
 * <pre>
 * byte 0, then 4 bytes   the schema's id, big-endian; or, in a header only,
 * byte 1, then 16 bytes  the schema's GUID
 * message indexes        for Protobuf only
 * the rest               the datum, in the schema's format
 * </pre>
 *
 * A producer may put all but the datum into a record header instead. Programs that copy headers
 * leave that one on values which it does not describe, so bytes that do not fit their header are
 * read as if they had none.
 */
public final class Framing {
  public static final String KEY_HEADER = "__key_schema_id";
  public static final String VALUE_HEADER = "__value_schema_id";

  private static final byte BY_ID = 0;
  private static final byte BY_GUID = 1;
  private static final int ID_PREFIX_BYTES = 5;
  private static final int GUID_PREFIX_BYTES = 17;

  /** Registries count their ids up, so a larger one is more likely the start of a random key. */
  private static final int LARGEST_LIKELY_ID = 1 << 24;

  /** How the keys of records are read, or how their values are. */
  private record Part(String subject, TimeFields times) {}

  private final @Nullable DatumReaders readers;

  private final Part keys;
  private final Part values;

  /** Writes the dates and times of values as text, unless the settings need their numbers. */
  public Framing(Settings settings) {
    this(settings, "", TimeFields.all(settings));
  }

  /**
   * @param topic whose subjects lead the registry to the context of a schema; empty if unknown
   * @param times applies to values; a key is an id, and keeps its numbers
   */
  public Framing(Settings settings, String topic, TimeFields times) {
    keys = new Part(topic.isEmpty() ? "" : topic + "-key", TimeFields.NONE);
    values = new Part(topic.isEmpty() ? "" : topic + "-value", times);
    SchemaRegistry registry = SchemaRegistry.of(settings);
    readers = registry == null ? null : new DatumReaders(registry);
  }

  /** What goes before a datum of this schema. */
  public static byte[] prefix(int schemaId) {
    return ByteBuffer.allocate(ID_PREFIX_BYTES).put(BY_ID).putInt(schemaId).array();
  }

  /** A value for a person to read: as JSON if it is framed and can be decoded, else as it is. */
  public String text(byte[] bytes, byte @Nullable [] header) {
    try {
      return new String(valueJson(bytes, header), UTF_8);
    } catch (IOException | Rejection undecodable) {
      return new String(bytes, UTF_8);
    }
  }

  /** A framed value as JSON, any other as it is, or a {@link Rejection}. */
  public byte[] valueJson(byte[] value, byte @Nullable [] header) throws IOException {
    if (header == null || !namesSchema(header)) {
      if (isGlue(value)) {
        throw new Rejection(
            Rejection.UNSUPPORTED_FORMAT,
            "the value is in AWS Glue Schema Registry's framing, which is not supported; produce"
                + " plain JSON, or use a registry with Confluent's API");
      }
      return startsWithId(value) ? decode(value, values, false) : value;
    }
    boolean mayBePlain = resemblesJsonObject(value);
    try {
      return decode(joined(header, value), values, mayBePlain || startsWithId(value));
    } catch (Rejection misfit) {
      values.times().clear();
      if (mayBePlain) {
        return value;
      }
      byte[] json = isFramed(value) ? tryDecode(value, values, false) : null;
      if (json == null) {
        throw misfit;
      }
      return json;
    }
  }

  /**
   * A framed key as JSON. Any key can start as a frame does, so one that cannot be decoded gives
   * null and no rejection.
   */
  public byte @Nullable [] keyJson(byte[] key, byte @Nullable [] header) {
    byte[] json =
        header != null && namesSchema(header) ? tryDecode(joined(header, key), keys, true) : null;
    if (json != null || !isFramed(key)) {
      return json;
    }
    return tryDecode(key, keys, key.length == Long.BYTES || idOf(key) > LARGEST_LIKELY_ID);
  }

  /** Schema ids start at 1, which tells a small long from a frame without asking the registry. */
  private static boolean isFramed(byte[] bytes) {
    return startsWithId(bytes) && idOf(bytes) > 0;
  }

  private static int idOf(byte[] framed) {
    return ByteBuffer.wrap(framed).getInt(1);
  }

  /** Glue writes its version, 3, then 0 or 5 for the compression, and then a schema's UUID. */
  private static boolean isGlue(byte[] value) {
    return value.length >= 18 && value[0] == 3 && (value[1] == 0 || value[1] == 5);
  }

  private byte @Nullable [] tryDecode(byte[] framed, Part part, boolean guess) {
    try {
      return decode(framed, part, guess);
    } catch (IOException | Rejection undecodable) {
      return null;
    }
  }

  private byte[] decode(byte[] framed, Part part, boolean guess) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(framed);
    SchemaId id =
        in.get() == BY_ID
            ? new SchemaId.Numeric(in.getInt())
            : new SchemaId.Guid(new UUID(in.getLong(), in.getLong()));
    if (readers == null) {
      throw new Rejection(
          Rejection.NO_REGISTRY,
          "the value is in Schema Registry framing (schema "
              + id
              + "), but schema.registry.url is not set");
    }
    return readers
        .of(new SchemaQuery(id, part.subject(), guess))
        .json(framed, in.position(), part.times());
  }

  private static boolean startsWithId(byte[] bytes) {
    return bytes.length >= ID_PREFIX_BYTES && bytes[0] == BY_ID;
  }

  private static boolean namesSchema(byte[] header) {
    return startsWithId(header) || (header.length >= GUID_PREFIX_BYTES && header[0] == BY_GUID);
  }

  private static byte[] joined(byte[] header, byte[] datum) {
    return ByteBuffer.allocate(header.length + datum.length).put(header).put(datum).array();
  }

  private static boolean resemblesJsonObject(byte[] value) {
    // Every datum with a header comes here, and few of them end as JSON does.
    if (value.length == 0
        || !(value[value.length - 1] == '}' || Character.isWhitespace(value[value.length - 1]))) {
      return false;
    }
    String text = new String(value, UTF_8).replace("\ufeff", "").strip();
    return text.startsWith("{") && text.endsWith("}");
  }
}
