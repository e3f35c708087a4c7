package dev.discern.formats.internal.framing;

import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.protobuf.ProtobufReader;
import dev.discern.formats.internal.registry.RegisteredSchema;
import dev.discern.formats.internal.registry.SchemaId;
import dev.discern.formats.internal.registry.SchemaRegistry;
import dev.discern.formats.internal.registry.UnusableSchemaException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** Makes a reader for each schema id, and remembers it. Not thread-safe. */
final class DatumReaders {
  /** By the registry's name for the type of schema. */
  private static final Map<String, DatumReader.Format> FORMATS =
      Map.of(
          "AVRO", AvroToJson::reader,
          "JSON", (id, schema) -> JsonDatumReader.of(schema.text()),
          "PROTOBUF", DatumReaders::protobuf);

  private static final int MOST_CACHED = 1_000;

  /** A schema never changes, but one that is unknown may yet be registered or replicated. */
  private static final Duration UNKNOWN_FOR = Duration.ofSeconds(5);

  private record Cached(DatumReader reader, boolean unknown, long nanoTime) {
    boolean stale() {
      return unknown && System.nanoTime() - nanoTime > UNKNOWN_FOR.toNanos();
    }
  }

  private final SchemaRegistry registry;

  /** In order of use, so that the first is the one to drop. */
  private final Map<SchemaId, Cached> cache = new LinkedHashMap<>(16, 0.75f, true);

  DatumReaders(SchemaRegistry registry) {
    this.registry = registry;
  }

  /** If the schema is unknown or unusable, the reader rejects every datum and says so. */
  DatumReader of(SchemaId id) {
    Cached cached = cache.get(id);
    if (cached == null || cached.stale()) {
      RegisteredSchema schema = registry.find(id);
      DatumReader reader =
          schema == null
              ? rejecting(
                  Rejection.UNKNOWN_SCHEMA,
                  "the registry at schema.registry.url has no schema " + id)
              : create(id, schema);
      cached = new Cached(reader, schema == null, System.nanoTime());
      cache.put(id, cached);
      if (cache.size() > MOST_CACHED) {
        cache.remove(cache.keySet().iterator().next());
      }
    }
    return cached.reader();
  }

  private static DatumReader create(SchemaId id, RegisteredSchema schema) {
    DatumReader.Format format = FORMATS.get(schema.type());
    if (format == null) {
      return rejecting(
          Rejection.UNSUPPORTED_FORMAT,
          "schema %s is %s, which is not supported; use Avro, Protobuf or JSON"
              .formatted(id, schema.type()));
    }
    try {
      return format.reader(id, schema);
    } catch (UnusableSchemaException e) {
      return rejecting(Rejection.BAD_SCHEMA, "schema " + id + " cannot be used: " + e.getMessage());
    }
  }

  /** Protobuf has messages of its own for times, which are always written as text. */
  private static DatumReader protobuf(SchemaId id, RegisteredSchema schema)
      throws UnusableSchemaException {
    ProtobufReader reader = new ProtobufReader(id, schema);
    return (bytes, offset, times) -> reader.json(bytes, offset);
  }

  private static DatumReader rejecting(String reason, String message) {
    return (bytes, offset, times) -> {
      throw new Rejection(reason, message);
    };
  }
}
