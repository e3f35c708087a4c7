package dev.discern.streams.internal.idlog;

/**
 * The place of an entry among those with its id: by time, and then by offset.
 *
 * @param offset unsigned, so that −1 comes last
 */
public record Position(long timeMs, long offset) implements Comparable<Position> {
  /** The first place at this time. */
  public static Position first(long timeMs) {
    return new Position(timeMs, 0);
  }

  /** The last place at this time. */
  public static Position last(long timeMs) {
    return new Position(timeMs, -1);
  }

  Position previous() {
    return new Position(offset == 0 ? timeMs - 1 : timeMs, offset - 1);
  }

  Position next() {
    return new Position(offset == -1 ? timeMs + 1 : timeMs, offset + 1);
  }

  @Override
  public int compareTo(Position other) {
    return timeMs == other.timeMs
        ? Long.compareUnsigned(offset, other.offset)
        : Long.compare(timeMs, other.timeMs);
  }
}
