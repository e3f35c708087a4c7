package dev.discern.streams.internal.records;

import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.quality.Segment;
import org.jspecify.annotations.Nullable;

/**
 * A checked record that asks for a prediction.
 *
 * @param timestampMs from {@code time.field}, or else the record's own
 * @param included the JSON members that {@code output.include} copies to the prediction
 * @param segment null without {@code quality.by}
 * @param changeEvent whether it is a row that a connector has captured
 * @param answer the prediction that it was given over HTTP, if any
 */
public record Observation(
    @Nullable String id,
    Row row,
    long timestampMs,
    byte @Nullable [] included,
    @Nullable Segment segment,
    boolean changeEvent,
    @Nullable Answer answer) {
  /** A plain record that has yet to be scored. */
  public Observation(
      @Nullable String id,
      Row row,
      long timestampMs,
      byte @Nullable [] included,
      @Nullable Segment segment) {
    this(id, row, timestampMs, included, segment, false, null);
  }
}
