package dev.discern.streams.internal.feedback;

import dev.discern.streams.internal.idlog.Position;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Names one of the observations that have an id. Its bytes sort by time.
 *
 * <pre>big-endian:  long record time | long offset | id</pre>
 *
 * @param offset on the observations topic, or {@link #EXAMPLE_OFFSET}
 */
record ObservationKey(byte[] id, long recordTimeMs, long offset) {
  /** For a row that came as an example. It sorts after every offset. */
  static final long EXAMPLE_OFFSET = -1;

  private static final int NUMBER_BYTES = 2 * Long.BYTES;

  static ObservationKey of(byte[] id, StoredObservation observation) {
    return new ObservationKey(id, observation.arrival().recordTimeMs(), observation.offset());
  }

  ObservationKey later(long byMs) {
    return new ObservationKey(id, recordTimeMs + byMs, offset);
  }

  Position position() {
    return new Position(recordTimeMs, offset);
  }

  byte[] toBytes() {
    return ByteBuffer.allocate(NUMBER_BYTES + id.length)
        .putLong(recordTimeMs)
        .putLong(offset)
        .put(id)
        .array();
  }

  static ObservationKey fromBytes(byte[] bytes) {
    ByteBuffer numbers = ByteBuffer.wrap(bytes);
    return new ObservationKey(
        Arrays.copyOfRange(bytes, NUMBER_BYTES, bytes.length),
        numbers.getLong(),
        numbers.getLong());
  }
}
