package dev.discern.streams.internal.records;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;

/**
 * When an input record was written and when it was read.
 *
 * <pre>boolean backlog | long read at, big-endian | varint read at − record time</pre>
 *
 * In this order, the arrivals of neighbouring records begin with the same bytes.
 *
 * @param readAtMs by the wall clock
 * @param recordTimeMs its Kafka timestamp, or {@code readAtMs} if that is earlier or it has none
 * @param backlog whether it was read while the pipeline was catching up
 */
public record Arrival(long readAtMs, long recordTimeMs, boolean backlog) {
  /** The arrival of a record that was read as soon as it was written. */
  public static Arrival at(long timeMs) {
    return new Arrival(timeMs, timeMs, false);
  }

  /** Whether the two were written, or else read, within the window of each other. */
  public boolean isWithin(long windowMs, Arrival other) {
    return Math.abs(recordTimeMs - other.recordTimeMs) <= windowMs
        || Math.abs(readAtMs - other.readAtMs) <= windowMs;
  }

  /** How long after the other this came, by the clock that puts them within the window. */
  public long delayAfter(Arrival other, long windowMs) {
    long writtenMs = recordTimeMs - other.recordTimeMs;
    return Math.max(0, Math.abs(writtenMs) <= windowMs ? writtenMs : readAtMs - other.readAtMs);
  }

  public ByteWriter write(ByteWriter out) {
    return out.putBoolean(backlog)
        .putLong(Long.reverseBytes(readAtMs))
        .putVarLong(readAtMs - recordTimeMs);
  }

  public static Arrival read(ByteReader in) {
    boolean backlog = in.getBoolean();
    long readAtMs = Long.reverseBytes(in.getLong());
    return new Arrival(readAtMs, readAtMs - in.getVarLong(), backlog);
  }
}
