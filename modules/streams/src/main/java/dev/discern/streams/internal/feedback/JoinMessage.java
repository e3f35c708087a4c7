package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.quality.Segment;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.records.SourceRecord;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is sent, keyed by id, to the task that joins labels to observations. */
public sealed interface JoinMessage {
  /**
   * A new observation. Most never get a label, so the join stores it without decoding it.
   *
   * @param encoded a {@link StoredObservation}
   */
  record Observed(Arrival arrival, long offset, byte[] encoded) implements JoinMessage {}

  /** An observation that had to wait for a model has now been scored. */
  record Scored(StoredObservation observation) implements JoinMessage {}

  /** What a record of the labels topic says. */
  sealed interface Labelling extends JoinMessage {}

  /** A record of the labels topic, and when it came. */
  record Timed(Arrival arrival, Labelling labelling) implements JoinMessage {}

  /**
   * How far the sender has read its partition of an input. The id only picks a partition of the
   * join.
   *
   * @param partitions how many senders there are for the input, at least
   * @param recordTimeMs the record time that it has reached; 0 if that is unknown
   * @param readAsOfMs it has sent all that the partition held at this time; 0 if that is unknown
   */
  record Progress(
      Input input, int partition, int partitions, long recordTimeMs, long readAsOfMs, long sentAtMs)
      implements JoinMessage {}

  /** A record without features that says what an observation's label is. */
  sealed interface Feedback extends Labelling {
    /** The record itself, in case it has to be rejected. */
    SourceRecord source();

    /** A retraction, if the label is null. */
    static Feedback of(@Nullable String label, SourceRecord source) {
      return label == null ? new Retraction(source) : new Label(label, source);
    }
  }

  /** Gives the observation a label, in place of any that it has. */
  record Label(String label, SourceRecord source) implements Feedback {}

  /** Takes the observation's label back. */
  record Retraction(SourceRecord source) implements Feedback {}

  /**
   * Says that a row has no label, as most states of a table's row do. Unlike a {@link Retraction},
   * it neither waits for its row nor is rejected without one.
   *
   * @param deleted whether the row itself is gone, and so gets no default label either
   */
  record Unlabelled(boolean deleted) implements Labelling {}

  /**
   * The label of an example whose features cannot be used, which only a stored row can take.
   *
   * @param reason of its reject, should there be no such row
   */
  record UnusableExample(String label, SourceRecord source, String reason, String message)
      implements Labelling {}

  /**
   * A label with its features, which may be about a stored observation.
   *
   * @param omitted the positions of the features that its record did not state
   */
  record Example(
      String label,
      Row row,
      BitSet omitted,
      long eventTimeMs,
      IdKind idKind,
      @Nullable Segment segment)
      implements Labelling {
    /** Without a segment. */
    public Example(String label, Row row, BitSet omitted, long eventTimeMs, IdKind idKind) {
      this(label, row, omitted, eventTimeMs, idKind, null);
    }
  }

  /**
   * A label with too few features to be learned by itself, which may repeat those of an
   * observation.
   *
   * @param message the text of its reject, should no observation agree with it
   * @param waits whether it may wait for an observation that has yet to come
   */
  record PartialExample(Example example, SourceRecord source, String message, boolean waits)
      implements Labelling {}

  /**
   * The features of the rows that the sender will send from now on. The id only picks a partition.
   */
  record Announcement(Features features) implements JoinMessage {}

  /** Messages of the other kinds, for ids of one partition. */
  record Batch(List<Keyed> messages) implements JoinMessage {}

  /** An encoded message and its id. */
  record Keyed(byte[] id, byte[] message) {}
}
