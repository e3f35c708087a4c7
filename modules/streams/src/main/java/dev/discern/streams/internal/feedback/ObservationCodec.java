package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowCodec;
import dev.discern.streams.internal.feedback.StoredObservation.AppliedLabel;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.training.StoredPrediction;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a {@link StoredObservation} within a join message. Every observation crosses the
 * network three times in this form, so it is short. What neighbours have in common stands at its
 * two ends, which batches and blocks leave out.
 *
 * <pre>
 * {@link Arrival} | varint offset, −1 for an example
 * varint record time − event time | short row | boolean, then any {@link StoredPrediction}
 * boolean, then any label: short text | varint read at − arrived at | boolean repeated
 *                          varint row number | varint read at − event time | boolean learned
 * </pre>
 *
 * Version 1 had longs for varints, whole times for their differences, and no short forms. It had no
 * record time, "backlog" or "learned".
 */
final class ObservationCodec {
  private ObservationCodec() {}

  static void write(ByteWriter out, StoredObservation observation) {
    Arrival arrival = observation.arrival();
    arrival
        .write(out)
        .putVarLong(observation.offset())
        .putVarLong(arrival.recordTimeMs() - observation.eventTimeMs());
    RowCodec.writeShort(out, observation.row());
    StoredPrediction prediction = observation.prediction();
    out.putBoolean(prediction != null);
    if (prediction != null) {
      prediction.write(out);
    }
    writeLabel(out, observation);
  }

  /** The last part. */
  static void writeLabel(ByteWriter out, StoredObservation observation) {
    long readAtMs = observation.arrival().readAtMs();
    AppliedLabel label = observation.label();
    out.putBoolean(label != null);
    if (label != null) {
      out.putShortText(label.name())
          .putVarLong(readAtMs - label.arrivedAtMs())
          .putBoolean(label.repeated())
          .putVarLong(label.rowNumber())
          .putVarLong(readAtMs - label.eventTimeMs())
          .putBoolean(label.learned());
    }
  }

  /** The first part, which is followed by the {@link #readOffset offset}. */
  static Arrival readArrival(ByteReader in) {
    return in.version() == 1 ? Arrival.at(in.getLong()) : Arrival.read(in);
  }

  static long readOffset(ByteReader in) {
    return number(in);
  }

  static StoredObservation read(ByteReader in, Features features) {
    Arrival arrival = readArrival(in);
    long offset = readOffset(in);
    long eventTimeMs = time(in, arrival.recordTimeMs());
    boolean first = in.version() == 1;
    Row row = first ? RowCodec.read(in, features) : RowCodec.readShort(in, features);
    return new StoredObservation(
        arrival,
        offset == ObservationKey.EXAMPLE_OFFSET
            ? new StoredObservation.FromExample()
            : new StoredObservation.FromObservation(offset),
        eventTimeMs,
        row,
        in.getBoolean() ? StoredPrediction.read(in) : null,
        readLabel(in, arrival.readAtMs(), row));
  }

  static @Nullable AppliedLabel readLabel(ByteReader in, long readAtMs, Row row) {
    boolean first = in.version() == 1;
    return in.getBoolean()
        ? new AppliedLabel(
            first ? in.getText() : in.getShortText(),
            time(in, readAtMs),
            in.getBoolean(),
            number(in),
            time(in, readAtMs),
            first ? !row.hasGaps() : in.getBoolean())
        : null;
  }

  private static long number(ByteReader in) {
    return in.version() == 1 ? in.getLong() : in.getVarLong();
  }

  private static long time(ByteReader in, long baseMs) {
    return in.version() == 1 ? in.getLong() : baseMs - in.getVarLong();
  }
}
