package dev.discern.formats.internal.table;

import org.jspecify.annotations.Nullable;

/**
 * A record of a topic, which is read as a line of JSON Lines would be.
 *
 * @param key as JSON, if it was in a registry's framing
 */
@SuppressWarnings("ArrayRecordComponent")
public record TopicRecord(byte @Nullable [] key, long timestamp, String value) {}
