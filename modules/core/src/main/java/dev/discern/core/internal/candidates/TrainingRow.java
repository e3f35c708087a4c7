package dev.discern.core.internal.candidates;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowCodec;

/**
 * One labelled row, which must not change afterwards.
 *
 * @param rowNumber its place among the rows, for half-lives in rows
 * @param time its event time, for half-lives in time
 * @param servedVersion the version of the model that predicted it; 0 if none did, or {@link
 *     #NOT_JUDGED}
 */
public record TrainingRow(String label, Row row, long rowNumber, long time, long servedVersion) {
  /** Marks a row that was singled out from others, so that judging on it would bias a blend. */
  public static final long NOT_JUDGED = -1;

  public TrainingRow notJudged() {
    return new TrainingRow(label, row, rowNumber, time, NOT_JUDGED);
  }

  @SuppressWarnings("ReferenceEquality")
  public TrainingRow withLabel(String other) {
    return other == label ? this : new TrainingRow(other, row, rowNumber, time, servedVersion);
  }

  /**
   * Writes the row as part of a larger format, which names the row's features.
   *
   * <pre>
   * text label | row, as in {@link RowCodec} | long row number | long time | long served version
   * </pre>
   */
  public ByteWriter write(ByteWriter out) {
    return RowCodec.write(out.putText(label), row)
        .putLong(rowNumber)
        .putLong(time)
        .putLong(servedVersion);
  }

  public static TrainingRow read(ByteReader in, Features features) {
    return new TrainingRow(
        in.getText(), RowCodec.read(in, features), in.getLong(), in.getLong(), in.getLong());
  }
}
