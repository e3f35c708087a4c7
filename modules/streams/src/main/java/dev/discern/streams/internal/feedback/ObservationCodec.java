package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Features;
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

  static StoredObservation read(ByteReader in, Features features) {
    Arrival arrival = Arrival.read(in);
    return new StoredObservation(
        arrival,
        StoredObservation.Origin.of(in.getVarLong()),
        arrival.recordTimeMs() - in.getVarLong(),
        RowCodec.readShort(in, features),
        in.getBoolean() ? StoredPrediction.read(in) : null,
        readLabel(in, arrival.readAtMs()));
  }

  static @Nullable AppliedLabel readLabel(ByteReader in, long readAtMs) {
    return in.getBoolean()
        ? new AppliedLabel(
            in.getShortText(),
            readAtMs - in.getVarLong(),
            in.getBoolean(),
            in.getVarLong(),
            readAtMs - in.getVarLong(),
            in.getBoolean())
        : null;
  }
}
