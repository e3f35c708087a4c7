package dev.discern.formats.internal.records;

import org.jspecify.annotations.Nullable;

/**
 * What a topic and an envelope tell about a row, beside its fields.
 *
 * @param key the record's key, as an id
 * @param millis the record's timestamp, or else the change event's; negative if there is neither
 */
public record Event(Change change, @Nullable String key, long millis) {
  public static final Event NONE = new Event(Change.NONE, null, -1);
}
