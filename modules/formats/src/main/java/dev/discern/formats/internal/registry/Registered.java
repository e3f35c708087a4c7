package dev.discern.formats.internal.registry;

import org.apache.avro.Schema;

/** What a registry holds under one schema id. */
public sealed interface Registered {
  record Avro(Schema schema) implements Registered {}

  /** JSON describes itself, but for the scale of its decimals. */
  record Json(String schema) implements Registered {}

  record Unsupported(String type) implements Registered {}

  record Invalid(String cause) implements Registered {}

  record Unknown() implements Registered {}
}
