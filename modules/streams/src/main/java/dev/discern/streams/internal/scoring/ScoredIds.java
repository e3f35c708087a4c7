package dev.discern.streams.internal.scoring;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.idlog.Position;
import dev.discern.streams.internal.records.Arrival;

/**
 * The ids that one task has taken in within the feedback window, by which it knows a repeat before
 * it scores it. The join finds the repeats that come through other partitions.
 *
 * <pre>a value in the {@link IdLog}:  byte version | {@link Arrival} | varint offset</pre>
 */
final class ScoredIds {
  private static final int VERSION = 1;

  private final IdLog log;
  private final long windowMs;

  ScoredIds(IdLog log, long windowMs) {
    this.log = log;
    this.windowMs = windowMs;
  }

  void add(byte[] id, Arrival arrival, long offset) {
    log.put(
        id,
        new Position(arrival.recordTimeMs(), offset),
        arrival.write(new ByteWriter(VERSION)).putVarLong(offset).toBytes(),
        arrival.readAtMs());
  }

  /** Whether a record other than the one at this offset has had the id within the window. */
  boolean isRepeat(byte[] id, Arrival arrival, long offset) {
    IdLog.Value last = log.floor(id, Position.last(Long.MAX_VALUE));
    if (last == null) {
      return false;
    }
    ByteReader in = new ByteReader(last.bytes(), "scored id", VERSION);
    return Arrival.read(in).isWithin(windowMs, arrival) && in.getVarLong() != offset;
  }

  /**
   * Forgets the ids that no record still to come can repeat.
   *
   * @param reachedMs the record time up to which the partition has been read
   */
  void expire(long reachedMs, long nowMs) {
    log.maintain(
        windowMs,
        latest ->
            reachedMs > latest.recordTimeMs() + windowMs && nowMs > latest.readAtMs() + windowMs,
        nowMs);
  }
}
