package dev.discern.formats.internal.framing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.registry.SchemaId;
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

  private final @Nullable DatumReaders readers;

  private final TimeFields times;

  /** Writes the dates and times of values as text, unless the settings need their numbers. */
  public Framing(Settings settings) {
    this(settings, TimeFields.all(settings));
  }

  /**
   * @param times applies to values; a key is an id, and keeps its numbers
   */
  public Framing(Settings settings, TimeFields times) {
    this.times = times;
    SchemaRegistry registry = SchemaRegistry.of(settings);
    readers = registry == null ? null : new DatumReaders(registry);
  }

  /** What goes before a datum of this schema. */
  public static byte[] prefix(int schemaId) {
    return ByteBuffer.allocate(ID_PREFIX_BYTES).put(BY_ID).putInt(schemaId).array();
  }

  /**
   * A key or value for a person to read: as JSON if it is framed and can be decoded, else as it is.
   */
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
      return startsWithId(value) ? decode(value, times) : value;
    }
    try {
      return decode(joined(header, value), times);
    } catch (Rejection misfit) {
      times.clear();
      if (resemblesJsonObject(value)) {
        return value;
      }
      byte[] json = decodeIfFramed(value, times);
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
        header != null && namesSchema(header)
            ? tryDecode(joined(header, key), TimeFields.NONE)
            : null;
    return json != null ? json : decodeIfFramed(key, TimeFields.NONE);
  }

  private byte @Nullable [] decodeIfFramed(byte[] bytes, TimeFields times) {
    // Schema ids start at 1, which tells a small long from a frame without asking the registry.
    return startsWithId(bytes) && ByteBuffer.wrap(bytes).getInt(1) > 0
        ? tryDecode(bytes, times)
        : null;
  }

  private byte @Nullable [] tryDecode(byte[] framed, TimeFields times) {
    try {
      return decode(framed, times);
    } catch (IOException | Rejection undecodable) {
      return null;
    }
  }

  private byte[] decode(byte[] framed, TimeFields times) throws IOException {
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
    return readers.of(id).json(framed, in.position(), times);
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
    String text = new String(value, UTF_8).replace("\ufeff", "").strip();
    return text.startsWith("{") && text.endsWith("}");
  }
}
