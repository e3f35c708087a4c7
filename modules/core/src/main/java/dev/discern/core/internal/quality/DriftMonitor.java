package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.quality.DriftEvent.Fall;
import dev.discern.core.internal.quality.DriftEvent.Measure;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Turns outcomes into drift events. One change often shows in the error rate and in several
 * classes, so signs that are found close together make one event.
 *
 * <pre>
 * events:     int events | each: long number, time, double error rate before, after
 *                                boolean it rose | int falls | each: text, byte measure, double before, after
 * detectors:  boolean risen | int buckets | each: long outcomes, errors
 *             long outcomes, errors, outcomes at the last event | int classes | each: text, {@link ClassDriftDetector}
 * </pre>
 *
 * Version 1 has only the first line of each; see {@link DriftMonitorV1}.
 */
public final class DriftMonitor {
  private static final int MAX_EVENTS = 100;
  private static final int MAX_FALLS_PER_EVENT = 20;

  /** A sign that is found within this many outcomes of an event belongs to it. */
  private static final int SAME_EVENT_OUTCOMES = 1000;

  private final Deque<DriftEvent> events = new ArrayDeque<>();
  private final SortedMap<String, ClassDriftDetector> classes = new TreeMap<>();
  private Adwin errorRate = new Adwin(List.of(), false);
  private long outcomes;
  private long errors;
  private long outcomesAtLastEvent = -SAME_EVENT_OUTCOMES;

  /** Takes the next outcome, for the error rate. */
  public void addError(boolean error, long timeMs) {
    Adwin.Rise rise = errorRate.add(error);
    if (rise == null) {
      return;
    }
    if (lastEventIsOpen() && !events.getLast().errorRateRose()) {
      DriftEvent last = events.removeLast();
      events.add(new DriftEvent(last.number(), last.timeMs(), rise, true, last.falls()));
    } else {
      open(new DriftEvent(eventCount() + 1, timeMs, rise, true, List.of()));
    }
  }

  /** Takes the next few outcomes, corrections among them, for the measures of each class. */
  public void addOutcomes(Confusion more, long timeMs) {
    more.cells()
        .forEach(
            (actual, row) ->
                row.forEach(
                    (predicted, count) -> {
                      boolean right = actual.equals(predicted);
                      detector(actual).count(true, right, count);
                      if (!right) {
                        detector(predicted).count(false, true, count);
                      }
                    }));
    outcomes += more.outcomes();
    errors += more.errors();
    for (String label : more.classes()) {
      ClassDriftDetector.Finding finding = detector(label).check(label, outcomes, errors);
      if (finding != null) {
        add(finding, timeMs);
      }
    }
  }

  private ClassDriftDetector detector(String label) {
    return classes.computeIfAbsent(label, unused -> new ClassDriftDetector(outcomes, errors));
  }

  private void add(ClassDriftDetector.Finding finding, long timeMs) {
    if (!lastEventIsOpen()) {
      open(
          new DriftEvent(
              eventCount() + 1, timeMs, finding.errorRate(), false, List.of(finding.fall())));
    } else if (events.getLast().falls().size() < MAX_FALLS_PER_EVENT) {
      DriftEvent last = events.removeLast();
      List<Fall> falls = Stream.concat(last.falls().stream(), Stream.of(finding.fall())).toList();
      events.add(
          new DriftEvent(
              last.number(), last.timeMs(), last.errorRate(), last.errorRateRose(), falls));
    }
  }

  private boolean lastEventIsOpen() {
    return !events.isEmpty() && outcomes - outcomesAtLastEvent < SAME_EVENT_OUTCOMES;
  }

  private void open(DriftEvent event) {
    outcomesAtLastEvent = outcomes;
    events.add(event);
    if (events.size() > MAX_EVENTS) {
      events.remove();
    }
  }

  /** A class that has been renamed, and the class whose name it took, are watched afresh. */
  public void renameClasses(UnaryOperator<String> name) {
    for (String label : List.copyOf(classes.keySet())) {
      if (!name.apply(label).equals(label)) {
        classes.remove(label);
        classes.remove(name.apply(label));
      }
    }
  }

  /** The latest events, oldest first. The last can still gain signs. */
  public List<DriftEvent> events() {
    return List.copyOf(events);
  }

  /** The number of events ever found, including those that are no longer kept. */
  public long eventCount() {
    return events.isEmpty() ? 0 : events.getLast().number();
  }

  public void writeEvents(ByteWriter out) {
    out.putInt(events.size());
    for (DriftEvent event : events) {
      out.putLong(event.number()).putLong(event.timeMs());
      out.putDouble(event.errorRate().before()).putDouble(event.errorRate().after());
      out.putBoolean(event.errorRateRose()).putInt(event.falls().size());
      for (Fall fall : event.falls()) {
        out.putText(fall.label()).putConstant(fall.measure());
        out.putDouble(fall.before()).putDouble(fall.after());
      }
    }
  }

  public void readEvents(ByteReader in) {
    for (int left = in.getCount(Long.BYTES); left > 0; left--) {
      events.add(in.version() == 1 ? DriftMonitorV1.readEvent(in) : readEvent(in));
    }
  }

  private static DriftEvent readEvent(ByteReader in) {
    long number = in.getLong();
    long timeMs = in.getLong();
    Adwin.Rise rise = new Adwin.Rise(in.getDouble(), in.getDouble());
    boolean rose = in.getBoolean();
    List<Fall> falls = new ArrayList<>();
    for (int left = in.getCount(Long.BYTES); left > 0; left--) {
      falls.add(
          new Fall(in.getText(), in.getConstant(Measure.values()), in.getDouble(), in.getDouble()));
    }
    return new DriftEvent(number, timeMs, rise, rose, falls);
  }

  public void writeDetectors(ByteWriter out) {
    out.putBoolean(errorRate.risen()).putInt(errorRate.buckets().size());
    errorRate.buckets().forEach(bucket -> out.putLong(bucket.outcomes()).putLong(bucket.errors()));
    out.putLong(outcomes).putLong(errors).putLong(outcomesAtLastEvent).putInt(classes.size());
    classes.forEach((label, detector) -> detector.write(out.putText(label)));
  }

  public void readDetectors(ByteReader in) {
    boolean risen = in.getBoolean();
    List<Adwin.Bucket> buckets = new ArrayList<>();
    for (int left = in.getCount(Long.BYTES); left > 0; left--) {
      buckets.add(new Adwin.Bucket(in.getLong(), in.getLong()));
    }
    errorRate = new Adwin(buckets, risen);
    if (in.version() == 1) {
      return; // Version 1 has no detectors of classes.
    }
    outcomes = in.getLong();
    errors = in.getLong();
    outcomesAtLastEvent = in.getLong();
    for (int left = in.getCount(Long.BYTES); left > 0; left--) {
      classes.put(in.getText(), ClassDriftDetector.read(in));
    }
  }
}
