package dev.discern.streams.internal.records;

/** What an example's id says about earlier rows with the same id. */
public enum IdKind {
  /** The id is only the record's key, which unrelated rows often share. */
  RECORD_KEY,

  /** The id is the id field, or the primary key of a change event, and so names one row. */
  ROW_ID,

  /** The id names one row, and the example replaces that row even if its features differ. */
  UPDATED_ROW_ID
}
