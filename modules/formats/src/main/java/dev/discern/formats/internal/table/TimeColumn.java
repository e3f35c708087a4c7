package dev.discern.formats.internal.table;

import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The event times of a file's rows: the column that {@code time.field} names. */
final class TimeColumn {
  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();
  private static final long YEAR_MILLIS = 365 * DAY_MILLIS;

  private final DataFile file;
  private final String name;
  private final int column;
  private final Times.DateOrder order;
  private final long opened = System.currentTimeMillis();
  private long latest = LearningClock.UNSET;
  private long own = LearningClock.UNSET;

  /**
   * @param needed whether the rows are to fade by their times
   */
  TimeColumn(DataFile file, Settings settings, boolean needed) {
    this.file = file;
    name = settings.get(RecordSettings.TIME_FIELD);
    column =
        name.isEmpty() ? -1 : needed ? file.require(name, "it is time.field") : file.optional(name);
    order = FeatureSettings.dateOrder(settings);
  }

  /** The settings, with the order of day and month that the file's dates show if they give none. */
  static Settings withDateOrder(DataFile file, Settings settings) {
    Set<String> names = new TreeSet<>(Set.of(settings.get(RecordSettings.TIME_FIELD)));
    settings
        .family(FeatureSettings.TYPE)
        .forEach((name, type) -> names.add(type.equals("time") ? name : ""));
    names.remove("");
    if (names.isEmpty() || FeatureSettings.dateOrder(settings) != Times.DateOrder.AUTO) {
      return settings;
    }
    List<String> cells =
        names.stream()
            .map(file.columns::find)
            .flatMap(column -> file.sample.stream().map(row -> row.cell(column)))
            .distinct()
            .toList();
    Times.DateOrder order = Times.orderOf(cells.stream());
    if (order != Times.DateOrder.AUTO) {
      return FeatureSettings.withDateOrder(settings, order);
    }
    for (String cell : cells) {
      if (Times.isAmbiguous(cell)) {
        throw file.refusal(
            "has dates such as "
                + Rejection.quote(cell)
                + ", which have two readings; set time.date-order to day-first or month-first");
      }
    }
    return settings;
  }

  /** Reads a row's time, or throws a {@link Rejection}. */
  void read(Table.Row row) {
    String cell = row.cell(column);
    own = Times.lacksTime(cell) ? LearningClock.UNSET : (long) Times.require(name, cell, order);
    // One row dated 9999-12-31 would otherwise leave every other without weight.
    if (own > opened + DAY_MILLIS && latest != LearningClock.UNSET && own > latest + YEAR_MILLIS) {
      file.count("Times far in the future, taken as the latest so far", Rejection.quote(cell));
      own = LearningClock.UNSET;
    }
    latest = Math.max(latest, own);
  }

  /** The time of the last row, or the latest so far if it has none; unset before the first. */
  long time() {
    return own == LearningClock.UNSET ? latest : own;
  }

  /** Adds the last row's own time, if it has one, to the fields of its record. */
  void addTo(Map<String, String> fields) {
    if (own != LearningClock.UNSET) {
      fields.put(name, Times.format((double) own));
    }
  }
}
