package dev.discern.formats.internal.registry;

import org.apache.avro.Schema;

/** What a registry holds under one schema id. */
public sealed interface Registered {
  record Avro(Schema schema) implements Registered {}

  /** JSON describes itself, so its schema is not kept. */
  record Json() implements Registered {}

  record Unsupported(String type) implements Registered {}

  record Invalid(String cause) implements Registered {}

  record Unknown() implements Registered {}
}
