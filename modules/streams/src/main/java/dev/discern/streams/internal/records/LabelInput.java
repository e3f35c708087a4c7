package dev.discern.streams.internal.records;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.quality.Segment;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A checked record of the labels topic. */
public sealed interface LabelInput {
  /** A record that says nothing about any label, such as a new row whose outcome is open. */
  record Nothing() implements LabelInput {}

  /**
   * A label that comes with its features.
   *
   * @param omitted the positions of the features that the record did not state
   * @param timestampMs from {@code time.field}, or else the record's own
   */
  record Example(
      @Nullable String id,
      IdKind idKind,
      String label,
      Row row,
      BitSet omitted,
      long timestampMs,
      @Nullable Segment segment)
      implements LabelInput {}

  /**
   * An example with too few features, which can serve only as the label of an observation.
   *
   * @param rejection thrown if the example is the label of no observation
   * @param waits whether the record is meant as a label, and so should wait for its observation
   */
  record Partial(Example example, Rejection rejection, boolean waits) implements LabelInput {}

  /**
   * An example whose features cannot be used. Its id is unique, so its label still holds for a row
   * that is remembered.
   */
  record Unusable(String id, String label, Rejection rejection) implements LabelInput {}

  /** The kinds of record that give or withdraw a label by id. */
  enum Form {
    /** A record whose row is still there. */
    LABEL,

    /** A delete event with the id field. */
    DELETE,

    /** A delete event that lacks the id field. */
    DELETE_BY_KEY,

    /** A tombstone with a plain key. */
    TOMBSTONE,

    /** A tombstone with a structured key, as a connector writes it. */
    TOMBSTONE_OF_ROW
  }

  /**
   * A label for the observation with this id.
   *
   * @param label null to retract the label that the observation has
   */
  record ById(@Nullable String id, @Nullable String label, Form form) implements LabelInput {}
}
