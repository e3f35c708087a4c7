package dev.discern.streams.internal.records;

import dev.discern.core.internal.features.Rejection;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Reads and checks input records, on one thread. A read throws a {@link Rejection} for a record
 * that cannot be used, and may overwrite the row that the last read returned.
 *
 * @param <I> the records' values; a tombstone has none
 */
public interface InputReader<I> {
  /** False for a record of the observations topic that is only about a row's later life. */
  default boolean isObservation(Record<byte[], I> record) {
    return true;
  }

  Observation readObservation(Record<byte[], I> record);

  /** Reads an observation that was stored in the form that {@link #toBytes} gave it. */
  Observation readStoredObservation(Record<byte[], byte[]> record);

  /**
   * Reads a record of the labels topic.
   *
   * @param needsId false to leave the key unread and the id null
   */
  LabelInput readLabel(Record<byte[], I> record, boolean needsId);

  /** If {@link #readLabel} has just read a row of a table whose key is not its id, that key. */
  default @Nullable String surrogateKey(Record<byte[], I> record) {
    return null;
  }

  /** The label of the example that {@link #readLabel} has just rejected, or a {@link Rejection}. */
  String rejectedLabel(Record<byte[], I> record);

  /** The record as it is stored and as a reject holds it. This never rejects. */
  Record<byte[], byte[]> toBytes(Record<byte[], I> record);
}
