package dev.discern.formats.internal.framing;

import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.registry.RegisteredSchema;
import dev.discern.formats.internal.registry.SchemaId;
import dev.discern.formats.internal.registry.UnusableSchemaException;
import java.io.IOException;

/**
 * Turns the data of one schema into plain JSON, which is all that the later steps know. A new
 * record format implements this, and is named in {@code DatumReaders.FORMATS}.
 */
interface DatumReader {
  /** The datum that fills the bytes from the offset on, or a {@link Rejection}. */
  byte[] json(byte[] bytes, int offset, TimeFields times) throws IOException;

  /** Makes the readers for one type of schema. */
  interface Format {
    DatumReader reader(SchemaId id, RegisteredSchema schema) throws UnusableSchemaException;
  }
}
