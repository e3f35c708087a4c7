package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.features.Times.DateOrder;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.records.Change;
import dev.discern.formats.internal.records.Event;
import dev.discern.formats.internal.survey.RowHistories.History;
import dev.discern.formats.internal.table.CellFile;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;

/** How long after its insert a row of a table still changes, which the window must outlast. */
final class Delays {
  /** The window is this many times the longest delay, since a sample seldom has the longest. */
  private static final int MARGIN = 2;

  /**
   * A young topic or a snapshot shows no long delay, and a label after the window is not learned.
   */
  private static final long FEWEST_DAYS = 90;

  /** Times in columns can be placeholders, or come from a migration, so the longest are dropped. */
  private static final double PERCENTILE = 99;

  private static final double DAY_MILLIS = Duration.ofDays(1).toMillis();

  private final CellFile file;
  private final DateOrder order;
  private final int timeColumn;
  private final List<Integer> lateColumns;
  private final DoubleStream.Builder fromColumns = DoubleStream.builder();
  private double fromRecords;

  Delays(CellFile file, Settings settings, List<Integer> lateColumns) {
    this.file = file;
    this.lateColumns = lateColumns;
    order = FeatureSettings.dateOrder(settings);
    String timeField = settings.get(RecordSettings.TIME_FIELD);
    timeColumn = timeField.isEmpty() ? -1 : file.find(timeField);
  }

  void add(History row, boolean labelled) {
    Event first = row.first.event();
    Event last = row.last.event();
    if (first.millis() >= 0) {
      fromRecords = Math.max(fromRecords, (double) (last.millis() - first.millis()));
    }
    // Where the insert is not among the records, the row's own times stand in for it.
    double start = Times.parse(row.first.cell(timeColumn), order);
    boolean insertUnseen = first.change() != Change.CREATE && last.change() == Change.UPDATE;
    DoubleStream ends =
        lateColumns.stream().mapToDouble(column -> Times.parse(row.last.cell(column), order));
    if (labelled) {
      DoubleStream.concat(ends, DoubleStream.of(insertUnseen ? last.millis() : Double.NaN))
          .map(end -> end - start)
          .filter(delay -> delay > 0)
          .max()
          .ifPresent(fromColumns);
    }
  }

  Settings withWindow(Settings settings) {
    double[] estimates = fromColumns.build().toArray();
    double longest =
        Math.max(
            fromRecords, estimates.length == 0 ? 0 : StatUtils.percentile(estimates, PERCENTILE));
    long window = settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis();
    String asWritten = settings.text(PipelineSettings.FEEDBACK_WINDOW);
    if (settings.isGiven(PipelineSettings.FEEDBACK_WINDOW)) {
      if (longest > window) {
        file.note("Warning: feedback.window is %s, but %s.".formatted(asWritten, seen(longest)));
      }
      return settings;
    }
    // The window is also how long a default label waits, unless that has a setting of its own.
    boolean isWait =
        settings.isGiven(PipelineSettings.DEFAULT_LABEL)
            && !settings.isGiven(PipelineSettings.DEFAULT_AFTER);
    String days =
        Math.max(isWait ? 1 : FEWEST_DAYS, (long) Math.ceil(MARGIN * longest / DAY_MILLIS)) + "d";
    file.note(
        "feedback.window is %s, and %s. Lengthen it if a row can get its label later than that."
            .formatted(days, seen(longest)));
    return settings.with(PipelineSettings.FEEDBACK_WINDOW, days);
  }

  private static String seen(double millis) {
    return millis == 0
        ? "the records show no delay"
        : String.format(
            Locale.ROOT,
            "the records show rows that change up to %.1f days after their insert",
            millis / DAY_MILLIS);
  }
}
