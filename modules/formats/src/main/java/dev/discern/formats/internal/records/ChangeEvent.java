package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonToken;
import dev.discern.core.internal.features.Rejection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A Debezium change event.
 *
 * @param row the row after the change, or what is known of a deleted one
 */
record ChangeEvent(byte[] row, Change change) {
  /** Create, read in a snapshot, update, delete, truncate and message. */
  private static final Set<String> OPERATIONS = Set.of("c", "r", "u", "d", "t", "m");

  /** The event, or null if the record is none. An event with no row is a {@link Rejection}. */
  static @Nullable ChangeEvent of(Members record) {
    String operation = record.text("op");
    if (!OPERATIONS.contains(operation)
        || !(record.is("source", JsonToken.START_OBJECT)
            || (record.has("before") && record.has("after")))) {
      return null;
    }
    if (operation.equals("d")) {
      byte[] before = record.object("before");
      return new ChangeEvent(before == null ? new byte[] {'{', '}'} : before, Change.DELETE);
    }
    byte[] after = record.object("after");
    if (after == null) {
      throw new Rejection(
          Rejection.NO_ROW,
          "the change event with op '" + operation + "' has no object in 'after'");
    }
    return new ChangeEvent(
        after,
        switch (operation) {
          case "c" -> Change.CREATE;
          case "r" -> Change.SNAPSHOT;
          default -> Change.UPDATE;
        });
  }
}
