package dev.discern.streams.internal.records;

import dev.discern.core.internal.settings.InputRules;

/** What an example's id says about earlier rows with the same id. */
public enum IdKind {
  /** The id is only the record's key, which unrelated rows often share. */
  RECORD_KEY,

  /** The id is the id field, or the primary key of a change event, and so names one row. */
  ROW_ID,

  /** The id names one row, and the example is a later state of it, whose features may differ. */
  UPDATED_ROW_ID,

  /** As for an update, but the row comes from a snapshot, and so is most likely new here. */
  SNAPSHOT_ROW_ID;

  /** Whether the example is a later state of a row that was made earlier. */
  public boolean restatesRow() {
    return this == UPDATED_ROW_ID || this == SNAPSHOT_ROW_ID;
  }

  /** Whether the first row with the id keeps its features, and the example only labels it. */
  public boolean isUnique(InputRules rules) {
    return rules.hasUniqueId(restatesRow());
  }
}
