package dev.discern.streams.internal.quality;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.quality.Adwin;
import dev.discern.core.internal.quality.Tally;
import dev.discern.formats.internal.settings.QualitySettings;
import dev.discern.streams.internal.Parts;
import dev.discern.streams.internal.report.Item;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The whole cluster's outcomes: in total, by time window and by model version. */
public final class Quality {
  private static final int MOST_VERSION_RANGES = 100;
  private static final int MOST_DRIFTS = 100;
  private static final int MOST_REJECTS = 20;

  /** With hundreds of classes, fewer windows and ranges are kept, to hold the state to this. */
  private static final long MOST_CELLS = 300_000;

  record Drift(long number, long time, double before, double after) {}

  /** By the start of the window, and by the first version of the range. */
  final NavigableMap<Long, Period> windows = new TreeMap<>();

  final NavigableMap<Long, Period> versions = new TreeMap<>();
  final Deque<Drift> drifts = new ArrayDeque<>();
  final Deque<Item.Rejected> rejects = new ArrayDeque<>();
  final Estimates estimates;
  Period total = new Period(0, new Tally());
  Adwin detector = new Adwin(List.of(), false);

  /** The end of the last window that was dropped. */
  long horizon;

  private final long windowMillis;
  private final int mostWindows;

  public Quality(Parts parts) {
    windowMillis = parts.settings().get(QualitySettings.WINDOW).toMillis();
    mostWindows = parts.settings().get(QualitySettings.WINDOWS);
    estimates = new Estimates(parts.features().dimension());
  }

  public void add(Item item, long time) {
    if (item instanceof Item.Tallied tallied) {
      total.changing().tally.addAll(tallied.tally());
      window(tallied.time()).changing().tally.addAll(tallied.tally());
      var range = versions.floorEntry(tallied.version());
      long first =
          range != null && range.getValue().end >= tallied.version()
              ? range.getKey()
              : tallied.version();
      versions
          .computeIfAbsent(first, version -> new Period(version, new Tally()))
          .changing()
          .tally
          .addAll(tallied.tally());
    } else if (item instanceof Item.Count count) {
      total.changing().counts.merge(count.name(), count.change(), Long::sum);
      window(time).changing().counts.merge(count.name(), count.change(), Long::sum);
    } else if (item instanceof Item.Errors errors) {
      detect(errors.flags(), time);
    } else if (item instanceof Item.Rejected rejected) {
      keep(rejects, rejected, MOST_REJECTS);
    } else if (item instanceof Item.Watched watched) {
      Period window = window(time).changing();
      window.expectedErrors += estimates.add(watched);
      window.watched += Arrays.stream(watched.predictions()).sum();
    } else if (item instanceof Item.Point point) {
      estimates.add(point);
    }
  }

  private void detect(byte[] errors, long time) {
    for (byte error : errors) {
      Adwin.Rise rise = detector.add(error != 0);
      if (rise != null) {
        keep(drifts, new Drift(driftEvents() + 1, time, rise.before(), rise.after()), MOST_DRIFTS);
        total.changing();
      }
    }
  }

  long driftEvents() {
    return drifts.isEmpty() ? 0 : drifts.getLast().number;
  }

  static <T> void keep(Deque<T> recent, T item, int most) {
    recent.add(item);
    if (recent.size() > most) {
      recent.remove();
    }
  }

  /** The window that holds the time. One that has been dropped is a stand-in that nobody reads. */
  private Period window(long time) {
    var found = windows.floorEntry(time);
    if (found != null && time < found.getValue().end) {
      return found.getValue();
    }
    long start = time - time % windowMillis;
    Period window = new Period(start + windowMillis, new Tally());
    if (time >= horizon) {
      windows.put(Math.max(start, found == null ? start : found.getValue().end), window);
    }
    return window;
  }

  /** Opens the current window, even on a quiet topic, and lets go of the oldest. */
  void advance(long now) {
    window(now);
    long cells =
        Stream.concat(windows.values().stream(), versions.values().stream())
            .mapToLong(period -> period.tally.confusion().cellCount())
            .sum();
    int surplus = cells > MOST_CELLS ? 2 : 0;
    for (int n = Math.min(windows.size() - 1, Math.max(surplus, windows.size() - mostWindows));
        n > 0;
        n--) {
      horizon = windows.pollFirstEntry().getValue().end;
    }
    for (int n =
            Math.min(versions.size() - 1, Math.max(surplus, versions.size() - MOST_VERSION_RANGES));
        n > 0;
        n--) {
      mergeVersions();
    }
    estimates.calibrate(windows.descendingMap().values());
  }

  /** Joins the two neighbouring ranges that together are narrowest for their age. */
  private void mergeVersions() {
    long newest = versions.lastEntry().getValue().end;
    long best = versions.firstKey();
    double narrowest = Double.MAX_VALUE;
    for (long first : versions.headMap(versions.lastKey()).keySet()) {
      long last = requireNonNull(versions.higherEntry(first)).getValue().end;
      double width = (last - first + 1.0) / (newest - last + 1.0);
      if (width < narrowest) {
        narrowest = width;
        best = first;
      }
    }
    Period later = requireNonNull(versions.remove(versions.higherKey(best)));
    Period merged = requireNonNull(versions.get(best)).changing();
    merged.tally.addAll(later.tally);
    merged.end = later.end;
  }
}
