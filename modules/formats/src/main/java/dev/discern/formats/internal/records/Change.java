package dev.discern.formats.internal.records;

/** What a record says has happened to its row. */
public enum Change {
  /** It is no change event. */
  NONE,
  CREATE,

  /** The row was there when a snapshot was taken, and an earlier event may have held it too. */
  SNAPSHOT,
  UPDATE,
  DELETE;

  /** Whether the event gives the present state of a row that was made earlier. */
  public boolean restatesRow() {
    return this == SNAPSHOT || this == UPDATE;
  }
}
