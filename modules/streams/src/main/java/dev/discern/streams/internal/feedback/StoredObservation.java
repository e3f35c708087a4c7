package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.features.Row;
import dev.discern.streams.internal.idlog.Position;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.training.StoredPrediction;
import org.jspecify.annotations.Nullable;

/**
 * A row that a later label can refer to by its id.
 *
 * @param prediction null until there is a model to score it
 * @param label null while it has none
 */
public record StoredObservation(
    Arrival arrival,
    Origin origin,
    long eventTimeMs,
    Row row,
    @Nullable StoredPrediction prediction,
    @Nullable AppliedLabel label) {
  /** Where the row came from. */
  public sealed interface Origin {
    /** From an offset as in {@link ObservationKey}. */
    static Origin of(long offset) {
      return offset == ObservationKey.EXAMPLE_OFFSET
          ? new FromExample()
          : new FromObservation(offset);
    }
  }

  /** From the observations topic; the offset tells it from a later observation with its id. */
  public record FromObservation(long offset) implements Origin {}

  /** From an example with an id, kept so that its label can be corrected. */
  public record FromExample() implements Origin {}

  /**
   * The label that a row has been given, with all that is needed to take it back.
   *
   * @param arrivedAtMs when the row's first label came
   * @param repeated whether the partition's label before this one was the same
   * @param rowNumber as in the {@link TrainingRow} that was learned
   * @param eventTimeMs as in that row
   * @param learned false if the row had gaps that were not to be learned, so that only its outcome
   *     counted
   */
  public record AppliedLabel(
      String name,
      long arrivedAtMs,
      boolean repeated,
      long rowNumber,
      long eventTimeMs,
      boolean learned) {}

  boolean isFromExample() {
    return origin instanceof FromExample;
  }

  /** As in {@link ObservationKey}. */
  long offset() {
    return origin instanceof FromObservation from ? from.offset() : ObservationKey.EXAMPLE_OFFSET;
  }

  Position position() {
    return new Position(arrival.recordTimeMs(), offset());
  }

  @Nullable String labelName() {
    return label == null ? null : label.name();
  }

  /** The version of the model that scored the row; 0 if none has. */
  long modelVersion() {
    return prediction == null ? 0 : prediction.modelVersion();
  }

  StoredObservation withLabel(@Nullable AppliedLabel other) {
    return new StoredObservation(arrival, origin, eventTimeMs, row, prediction, other);
  }

  StoredObservation asUnlabelledExample() {
    return new StoredObservation(arrival, new FromExample(), eventTimeMs, row, prediction, null);
  }

  StoredObservation withRow(Row other) {
    return new StoredObservation(arrival, origin, eventTimeMs, other, prediction, label);
  }

  /**
   * This observation with the prediction that it had to wait for. It keeps its place, its label and
   * its row, which an example may have completed, and its window starts again.
   */
  StoredObservation scoredAs(StoredObservation scored) {
    Arrival again =
        new Arrival(scored.arrival.readAtMs(), arrival.recordTimeMs(), arrival.backlog());
    return new StoredObservation(again, origin, scored.eventTimeMs, row, scored.prediction, label);
  }
}
