package dev.discern.formats.internal.registry;

/**
 * What is asked of a registry for one key or value.
 *
 * @param subject such as {@code orders-value}; empty if the topic is not known
 * @param guess whether the bytes may well be no datum, so that a refusal is not worth waiting for
 */
public record SchemaQuery(SchemaId id, String subject, boolean guess) {}
