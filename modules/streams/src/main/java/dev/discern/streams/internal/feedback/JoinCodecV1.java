package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowCodec;
import dev.discern.core.internal.quality.Posteriors;
import dev.discern.streams.internal.feedback.StoredObservation.AppliedLabel;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.training.StoredPrediction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Reads join messages of version 1. Their tags are those of {@link JoinCodec}, and the time at
 * which a record was read stands for its record time.
 *
 * <pre>
 * 1 Observed, 2 Scored  int features checksum | long read at | long offset | long event time | row
 *                       boolean, then any prediction: long model version | boolean served
 *                                                     text class | {@link Posteriors}
 *                       boolean, then any label: text | long arrived at | boolean repeated
 *                                                long row number | long event time
 * 3 Label, Retraction   text label, absent for a retraction | {@link SourceRecord}
 * 4 Example             text label | int features checksum | row | long event time
 *                       boolean the id names a row | boolean it updates that row
 * 5 Batch               to the end, each: bytes id | bytes message
 * </pre>
 */
final class JoinCodecV1 {
  private JoinCodecV1() {}

  /** Reads what follows the version byte of {@code bytes}. */
  static JoinMessage read(ByteReader in, byte[] bytes, FeatureSets featureSets) {
    int tag = in.getByte();
    return switch (tag) {
      case JoinCodec.OBSERVED_TAG -> {
        in.getInt(); // The features checksum.
        yield new JoinMessage.Observed(Arrival.at(in.getLong()), in.getLong(), bytes);
      }
      case JoinCodec.SCORED_TAG ->
          new JoinMessage.Scored(readObservation(in, featureSets.require(in.getInt())));
      case JoinCodec.FEEDBACK_TAG ->
          JoinMessage.Feedback.of(in.getOptionalText(), SourceRecord.read(in));
      case JoinCodec.EXAMPLE_TAG ->
          new JoinMessage.Example(
              in.getText(),
              RowCodec.read(in, featureSets.require(in.getInt())),
              new BitSet(),
              in.getLong(),
              JoinCodec.readIdKind(in));
      case JoinCodec.BATCH_TAG -> {
        List<JoinMessage.Keyed> messages = new ArrayList<>();
        while (in.hasMore()) {
          messages.add(new JoinMessage.Keyed(in.getBytes(), in.getBytes()));
        }
        yield new JoinMessage.Batch(messages);
      }
      default -> throw in.damaged("it is of the unknown kind " + tag);
    };
  }

  /** Reads what follows the features checksum. */
  static StoredObservation readObservation(ByteReader in, Features features) {
    Arrival arrival = Arrival.at(in.getLong());
    StoredObservation.Origin origin = StoredObservation.Origin.of(in.getLong());
    long eventTimeMs = in.getLong();
    Row row = RowCodec.read(in, features);
    StoredPrediction prediction =
        in.getBoolean()
            ? new StoredPrediction(
                in.getLong(), in.getBoolean(), in.getText(), Posteriors.read(in), false, null)
            : null;
    AppliedLabel label =
        in.getBoolean()
            ? new AppliedLabel(
                in.getText(),
                in.getLong(),
                in.getBoolean(),
                in.getLong(),
                in.getLong(),
                !row.hasGaps())
            : null;
    return new StoredObservation(arrival, origin, eventTimeMs, row, prediction, label);
  }

  /** A label of any version with its arrival, which version 1 did not put in the message. */
  static JoinMessage.Timed timed(JoinMessage label, LongSupplier readAtMs) {
    return label instanceof JoinMessage.Labelling bare
        ? new JoinMessage.Timed(Arrival.at(readAtMs.getAsLong()), bare)
        : (JoinMessage.Timed) label;
  }
}
