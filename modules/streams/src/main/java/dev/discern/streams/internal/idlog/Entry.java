package dev.discern.streams.internal.idlog;

/**
 * What was appended under an id.
 *
 * @param value empty if it removes the earlier entry at its position
 */
record Entry(byte[] id, Position position, byte[] value) {
  boolean isRemoval() {
    return value.length == 0;
  }
}
