package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.IdKind;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the stored row that a record of the labels topic is about. It changes nothing. */
final class ObservationFinder {
  /** How a record of the labels topic relates to the row that is stored under its id. */
  enum Relation {
    /** The record is about that row. */
    SAME_ROW,

    /** The record is a change event that gives that row other features. */
    UPDATED_ROW,

    /** The record is an example of a new row, whose id is free or held by an earlier example. */
    NEW_ROW,

    /** The record is about no stored row, and cannot take the id. */
    UNRELATED
  }

  private final ObservationStore observations;
  private final Predicate<Row> isLearnable;
  private final InputRules rules;
  private final long windowMs;

  ObservationFinder(
      ObservationStore observations, Predicate<Row> isLearnable, InputRules rules, long windowMs) {
    this.rules = rules;
    this.observations = observations;
    this.isLearnable = isLearnable;
    this.windowMs = windowMs;
  }

  /**
   * The last row with the id that was written up to the time, or else the first one after it.
   * Either must be within the window.
   */
  @Nullable StoredObservation find(byte[] id, Arrival arrival) {
    StoredObservation before = observations.lastUpTo(id, arrival.recordTimeMs());
    if (before != null && isWithinWindow(before, arrival)) {
      return before;
    }
    StoredObservation after = observations.firstAfter(id, arrival.recordTimeMs());
    return after != null && isWithinWindow(after, arrival) ? after : null;
  }

  /** As for its arrival, but an example passes over a later observation with other features. */
  @Nullable StoredObservation find(byte[] id, JoinMessage.Timed label) {
    StoredObservation found = find(id, label.arrival());
    return found != null
            && label.labelling() instanceof JoinMessage.Example example
            && !example.idKind().isUnique(rules)
            && !found.isFromExample()
            && found.arrival().recordTimeMs() > label.arrival().recordTimeMs()
            && !SameRow.agree(found.row(), example)
        ? null
        : found;
  }

  /** Whether a label that came early is about the observation that has come since. */
  boolean isAbout(JoinMessage.Timed early, StoredObservation stored) {
    return isWithinWindow(stored, early.arrival())
        && relation(stored, early.labelling()) == Relation.SAME_ROW;
  }

  Relation relation(@Nullable StoredObservation stored, JoinMessage.Labelling labelling) {
    if (labelling instanceof JoinMessage.Example example) {
      return relationOfExample(stored, example);
    }
    return stored == null
            || (labelling instanceof JoinMessage.PartialExample partial
                && !partial.example().idKind().isUnique(rules)
                && !SameRow.agree(stored.row(), partial.example()))
        ? Relation.UNRELATED
        : Relation.SAME_ROW;
  }

  private Relation relationOfExample(
      @Nullable StoredObservation stored, JoinMessage.Example example) {
    if (stored != null && (example.idKind().isUnique(rules) || isSameRow(stored, example))) {
      return Relation.SAME_ROW;
    }
    if (stored != null && example.idKind().restatesRow()) {
      return Relation.UPDATED_ROW;
    }
    return example.idKind() != IdKind.RECORD_KEY && (stored == null || stored.isFromExample())
        ? Relation.NEW_ROW
        : Relation.UNRELATED;
  }

  /** Keys are often no ids at all, so an example is a stored row only if their features agree. */
  private boolean isSameRow(StoredObservation stored, JoinMessage.Example example) {
    // A row with gaps that was counted but not learned must not keep the example from the model.
    boolean onlyCounted = stored.label() != null && !isLearnable.test(stored.row());
    // A gap agrees with any value, but in an update of an example it means that a value was erased.
    boolean erasesValue =
        example.idKind().restatesRow()
            && stored.isFromExample()
            && example.row().hasGaps()
            && !example.row().equals(stored.row());
    return SameRow.agree(stored.row(), example) && !onlyCounted && !erasesValue;
  }

  private boolean isWithinWindow(StoredObservation stored, Arrival label) {
    return stored.arrival().isWithin(windowMs, label);
  }
}
