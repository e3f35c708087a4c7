package dev.discern.streams.internal.feedback;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The join as docs/feedback.md describes it, with all records at hand and nothing to wait for. It
 * shares no code with the real one.
 */
final class ReferenceJoin {
  /** An observation, whose number is its only feature that varies. */
  record Observation(String id, long timeMs, int number) {}

  /** A label by id, or for a null name a retraction. */
  record Label(String id, long timeMs, String name) {}

  private final long windowMs;
  private final String defaultLabel;
  private final Map<String, List<Observation>> byId = new HashMap<>();
  private final Map<Observation, String> reported = new HashMap<>();
  private int rejects;

  /**
   * @param defaultLabel null if there is none
   * @param observations in order of time
   * @param labels in order of time
   */
  ReferenceJoin(
      long windowMs, String defaultLabel, List<Observation> observations, List<Label> labels) {
    this.windowMs = windowMs;
    this.defaultLabel = defaultLabel;
    for (Observation observation : observations) {
      byId.computeIfAbsent(observation.id, id -> new ArrayList<>()).add(observation);
    }
    for (Label label : labels) {
      Observation observation = observationOf(label);
      if (observation == null) {
        rejects++;
      } else if (label.name == null) {
        reported.remove(observation);
      } else {
        reported.put(observation, label.name);
      }
    }
  }

  /** The last one up to the label's time, or else the first one after it, within the window. */
  private Observation observationOf(Label label) {
    Observation found = null;
    for (Observation observation : byId.getOrDefault(label.id, List.of())) {
      if (Math.abs(observation.timeMs - label.timeMs) <= windowMs
          && (found == null || observation.timeMs <= label.timeMs)) {
        found = observation;
      }
    }
    return found;
  }

  /** The class under which each observation is learned and counted in the end, by its number. */
  Map<Integer, String> learned() {
    Map<Integer, String> learned = new TreeMap<>();
    for (List<Observation> observations : byId.values()) {
      for (Observation observation : observations) {
        String name = reported.getOrDefault(observation, defaultLabel);
        if (name != null) {
          learned.put(observation.number, name);
        }
      }
    }
    return learned;
  }

  /** How many labels find no observation. */
  int rejects() {
    return rejects;
  }
}
