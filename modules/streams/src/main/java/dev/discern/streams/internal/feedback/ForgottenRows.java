package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.records.Arrival;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Tells the update of a row that has never come from that of a row which the join may have learned
 * and since forgotten. No row can be forgotten within a window of the first.
 *
 * <pre>first-row in the journal:  byte version | {@link Arrival}</pre>
 */
final class ForgottenRows {
  private static final int VERSION = 1;
  private static final String KEY = "first-row";

  private final KeyValueStore<String, byte[]> journal;
  private final long windowMs;
  private @Nullable Arrival first;

  ForgottenRows(KeyValueStore<String, byte[]> journal, long windowMs) {
    this.journal = journal;
    this.windowMs = windowMs;
    byte[] stored = journal.get(KEY);
    if (stored != null) {
      first = Arrival.read(new ByteReader(stored, "arrival of the first row", VERSION));
    }
  }

  /** Takes note of a row that is being stored. */
  void stored(Arrival arrival) {
    if (first == null) {
      first = arrival;
      journal.put(KEY, arrival.write(new ByteWriter(VERSION)).toBytes());
    }
  }

  /** Whether a row that came earlier can be out of the window for a record that arrives so. */
  boolean mayExistFor(Arrival arrival) {
    return first != null && !first.isWithin(windowMs, arrival);
  }
}
