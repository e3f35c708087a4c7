package dev.discern.streams.internal.quality;

import dev.discern.core.internal.quality.Tally;
import java.util.SortedMap;
import java.util.TreeMap;

/** The outcomes and counts of a stretch of time, or of model versions. */
final class Period {
  final Tally tally;
  final SortedMap<String, Long> counts = new TreeMap<>();

  /** The first instant after a window, or the last version in a range. */
  long end;

  /** The errors to expect from the posteriors, and the number of predictions behind that. */
  double expectedErrors;

  double estimatedPredictions;

  /** Whether the metrics topic has the current state of this period. */
  boolean published;

  Period(long end, Tally tally) {
    this.end = end;
    this.tally = tally;
  }

  /** Marks this as unpublished, and returns it for the caller to change. */
  Period changing() {
    published = false;
    return this;
  }

  long count(String name) {
    return counts.getOrDefault(name, 0L);
  }

  /** The counts whose names have the prefix, by the rest of the name. */
  SortedMap<String, Long> family(String prefix) {
    SortedMap<String, Long> members = new TreeMap<>();
    counts
        .subMap(prefix, prefix + Character.MAX_VALUE)
        .forEach((name, count) -> members.put(name.substring(prefix.length()), count));
    return members;
  }
}
