package dev.discern.streams.internal.quality;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.quality.ClassHistograms;
import dev.discern.core.internal.quality.DriftMonitor;
import dev.discern.core.internal.quality.Tally;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.QualitySettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.reports.ReportEntry;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The whole cluster's outcomes: in total, by time window, by model version and by segment. */
public final class QualityState {
  private static final int MAX_VERSION_RANGES = 100;

  private static final int MAX_REJECTS = 20;

  /** With hundreds of classes, fewer windows and ranges are kept, to hold the state to this. */
  private static final long MAX_CELLS = 300_000;

  /**
   * The windows may hold this many bins of posteriors, about 2 MB when stored, and so may the
   * ranges. That is enough for 240 windows of two classes.
   */
  private static final long MAX_BINS = 500_000;

  /** By the start of the window, and by the first version of the range. */
  final NavigableMap<Long, Period> windows = new TreeMap<>();

  final NavigableMap<Long, Period> versions = new TreeMap<>();
  final DriftMonitor drift = new DriftMonitor();
  final SegmentTallies segments = new SegmentTallies();
  final Deque<ReportEntry.Rejected> rejects = new ArrayDeque<>();
  final LabelFreeEstimates estimates = new LabelFreeEstimates();
  final RecentReasons reasons = new RecentReasons();
  final FeatureShift featureShift;
  Period total = new Period(0, new Tally());

  /** The setting {@code quality.by}. */
  final String segmentField;

  /** The end of the last window that was dropped. */
  long droppedUntilMs;

  /** Rises whenever the outcomes in the windows may have changed. It is not stored. */
  long windowsRevision;

  private final long windowMs;
  private final int maxWindows;

  public QualityState(Settings settings) {
    windowMs = settings.get(QualitySettings.WINDOW).toMillis();
    maxWindows = settings.get(QualitySettings.WINDOWS);
    segmentField = settings.get(QualitySettings.BY);
    segments.follow(segmentField);
    featureShift = new FeatureShift(FeatureSettings.features(settings));
  }

  public void add(ReportEntry entry, long timeMs) {
    if (entry instanceof ReportEntry.Tallied tallied) {
      windowsRevision++;
      total.changing().tally.addAll(tallied.tally());
      window(tallied.timeMs()).changing().tally.addAll(tallied.tally());
      var range = versions.floorEntry(tallied.modelVersion());
      long first =
          range != null && range.getValue().end >= tallied.modelVersion()
              ? range.getKey()
              : tallied.modelVersion();
      versions
          .computeIfAbsent(first, version -> new Period(version, new Tally()))
          .changing()
          .tally
          .addAll(tallied.tally());
      if (!tallied.backlog()) {
        drift.addOutcomes(tallied.tally().confusion(), timeMs);
      }
    } else if (entry instanceof ReportEntry.SegmentTallied tallied) {
      segments.add(tallied.segment(), tallied.tally());
    } else if (entry instanceof ReportEntry.Count count) {
      total.changing().counts.merge(count.name(), count.change(), Long::sum);
      window(timeMs).changing().counts.merge(count.name(), count.change(), Long::sum);
    } else if (entry instanceof ReportEntry.ErrorSequence sequence) {
      detect(sequence.errors(), timeMs);
    } else if (entry instanceof ReportEntry.Rejected rejected) {
      keep(rejects, rejected, MAX_REJECTS);
    } else if (entry instanceof ReportEntry.PredictionSummary summary) {
      Period window = window(timeMs).changing();
      window.expectedErrors += estimates.add(summary);
      window.estimatedPredictions += Arrays.stream(summary.predictions()).sum();
    } else if (entry instanceof ReportEntry.Explained explained) {
      reasons.add(explained);
    } else if (entry instanceof ReportEntry.MistakeWithdrawn withdrawn) {
      reasons.withdrawMistake(withdrawn.id());
    } else if (entry instanceof ReportEntry.FisherPoint point) {
      estimates.add(point);
    } else if (entry instanceof ReportEntry.FeatureSummary summary) {
      featureShift.add(summary);
    }
  }

  /** Gives the classes of past outcomes the names that they have now. */
  public void renameClasses(UnaryOperator<String> name) {
    drift.renameClasses(name);
    Stream.of(List.of(total), windows.values(), versions.values(), segments.byValue.values())
        .flatMap(Collection::stream)
        .filter(period -> period.tally.renameClasses(name))
        .forEach(Period::changing);
  }

  private void detect(byte[] errors, long timeMs) {
    long events = drift.eventCount();
    for (byte error : errors) {
      drift.addError(error != 0, timeMs);
    }
    if (drift.eventCount() > events) {
      total.changing();
    }
  }

  static <T> void keep(Deque<T> recent, T entry, int limit) {
    recent.add(entry);
    if (recent.size() > limit) {
      recent.remove();
    }
  }

  /** The window that holds the time. For one that has been dropped, a throwaway is returned. */
  private Period window(long timeMs) {
    var found = windows.floorEntry(timeMs);
    if (found != null && timeMs < found.getValue().end) {
      return found.getValue();
    }
    long start = timeMs - timeMs % windowMs;
    Period window = new Period(start + windowMs, new Tally());
    if (timeMs >= droppedUntilMs) {
      windows.put(Math.max(start, found == null ? start : found.getValue().end), window);
    }
    return window;
  }

  /** Opens the current window, even on a quiet topic, and drops the oldest. */
  void advance(long nowMs) {
    window(nowMs);
    long cells =
        Stream.concat(windows.values().stream(), versions.values().stream())
            .mapToLong(period -> period.tally.confusion().cellCount())
            .sum();
    int surplus = cells > MAX_CELLS ? 2 : 0;
    for (int n = Math.min(windows.size() - 1, Math.max(surplus, windows.size() - maxWindows));
        n > 0;
        n--) {
      droppedUntilMs = windows.pollFirstEntry().getValue().end;
      windowsRevision++;
    }
    for (int n =
            Math.min(versions.size() - 1, Math.max(surplus, versions.size() - MAX_VERSION_RANGES));
        n > 0;
        n--) {
      mergeVersions();
    }
    limitBins();
    segments.limitSize();
    estimates.calibrate(windows.descendingMap().values());
  }

  /**
   * Ranges of versions still gain outcomes, so they are merged. Old windows lose their histograms.
   */
  private void limitBins() {
    while (versions.size() > 1 && bins(versions.values()) > MAX_BINS) {
      mergeVersions();
    }
    long newerBins = 0;
    for (Period window : windows.descendingMap().values()) {
      ClassHistograms histograms = window.tally.histograms();
      if (newerBins > MAX_BINS && !histograms.isFrozen()) {
        window.changing();
        histograms.freeze();
      }
      newerBins += histograms.bins();
    }
  }

  private static long bins(Collection<Period> periods) {
    return periods.stream().mapToLong(period -> period.tally.histograms().bins()).sum();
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
