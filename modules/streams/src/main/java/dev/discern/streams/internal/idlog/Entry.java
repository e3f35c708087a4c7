package dev.discern.streams.internal.idlog;

/** What was appended under an id. */
record Entry(byte[] id, Position position, Kind kind, byte[] value) {
  /** The order is stored. */
  enum Kind {
    /** Replaces all that was at its position. */
    VALUE,
    /** Adds to the value at its position, in place of any earlier amendment. */
    AMENDMENT,
    /** Leaves nothing at its position. */
    REMOVAL
  }
}
