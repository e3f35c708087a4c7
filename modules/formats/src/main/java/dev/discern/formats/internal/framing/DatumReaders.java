package dev.discern.formats.internal.framing;

import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.protobuf.ProtobufReader;
import dev.discern.formats.internal.registry.RegisteredSchema;
import dev.discern.formats.internal.registry.SchemaId;
import dev.discern.formats.internal.registry.SchemaQuery;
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

  /** A schema never changes, but it or a reference may yet be registered, replicated or granted. */
  private static final Duration UNUSABLE_FOR = Duration.ofSeconds(5);

  private record Unusable(Rejection cause, long nanoTime) implements DatumReader {
    @Override
    public byte[] json(byte[] bytes, int offset, TimeFields times) {
      throw cause;
    }

    boolean stale() {
      return System.nanoTime() - nanoTime > UNUSABLE_FOR.toNanos();
    }
  }

  private final SchemaRegistry registry;

  /** In order of use, so that the first is the one to drop. */
  private final Map<SchemaQuery, DatumReader> cache = new LinkedHashMap<>(16, 0.75f, true);

  DatumReaders(SchemaRegistry registry) {
    this.registry = registry;
  }

  /** If the schema is unknown or unusable, the reader rejects every datum and says so. */
  DatumReader of(SchemaQuery query) {
    DatumReader reader = cache.get(query);
    if (reader == null || (reader instanceof Unusable unusable && unusable.stale())) {
      try {
        reader = create(query);
      } catch (Rejection cause) {
        reader = new Unusable(cause, System.nanoTime());
      }
      cache.put(query, reader);
      if (cache.size() > MOST_CACHED) {
        cache.remove(cache.keySet().iterator().next());
      }
    }
    return reader;
  }

  private DatumReader create(SchemaQuery query) {
    SchemaId id = query.id();
    RegisteredSchema schema = registry.find(query);
    if (schema == null) {
      throw new Rejection(
          Rejection.UNKNOWN_SCHEMA,
          "the registry at schema.registry.url has no schema "
              + id
              + ", or "
              + SchemaRegistry.NO_RIGHT);
    }
    DatumReader.Format format = FORMATS.get(schema.type());
    if (format == null) {
      throw new Rejection(
          Rejection.UNSUPPORTED_FORMAT,
          "schema %s is %s, which is not supported; use Avro, Protobuf or JSON"
              .formatted(id, schema.type()));
    }
    try {
      return format.reader(id, schema);
    } catch (UnusableSchemaException e) {
      throw new Rejection(
          Rejection.BAD_SCHEMA, "schema " + id + " cannot be used: " + e.getMessage());
    }
  }

  /** Protobuf has messages of its own for times, which are always written as text. */
  private static DatumReader protobuf(SchemaId id, RegisteredSchema schema)
      throws UnusableSchemaException {
    ProtobufReader reader = new ProtobufReader(id, schema);
    return (bytes, offset, times) -> reader.json(bytes, offset);
  }
}
