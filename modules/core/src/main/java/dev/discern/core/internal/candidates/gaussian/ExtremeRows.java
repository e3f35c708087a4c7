package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The few learned rows that lie farthest out in some number. They are in the moments like any
 * other; keeping them lets {@link WildRows} take them out again, however early they came.
 */
final class ExtremeRows {
  private static final int MOST_ROWS = 16;

  /** Distances are measured against means and spreads that are at most this many rows old. */
  private static final int LONGEST_REFRESH = 4096;

  /**
   * Among n rows, a lone wild value lies about √n standard deviations out; a normal one under 5.
   */
  private static final double SUSPICIOUS = 5;

  private final List<TrainingRow> rows;
  private final double[] distances = new double[MOST_ROWS];
  private int nearest;
  private @Nullable NumberSpread spread;
  private long offers;
  private long refreshDue;

  ExtremeRows(List<TrainingRow> rows) {
    this.rows = new ArrayList<>(rows);
  }

  List<TrainingRow> rows() {
    return Collections.unmodifiableList(rows);
  }

  /** Takes a row that the statistics have just learned. */
  void offer(TrainingRow row, GaussianStatistics statistics) {
    offers++;
    if (rows.size() < MOST_ROWS) {
      rows.add(row);
      spread = null;
      return;
    }
    NumberSpread current = spread;
    if (current == null
        || offers >= refreshDue
        || !current.features().equals(row.row().features())) {
      current = new NumberSpread(row.row().features(), statistics);
      spread = current;
      refreshDue = offers + Math.min(LONGEST_REFRESH, 3 * offers);
      for (int i = 0; i < MOST_ROWS; i++) {
        distances[i] = distance(rows.get(i).row(), current, statistics);
      }
      findNearest();
    }
    double distance = current.distance(row.row());
    if (distance > distances[nearest]) {
      rows.set(nearest, row);
      distances[nearest] = distance;
      findNearest();
    }
  }

  private static double distance(Row row, NumberSpread likely, GaussianStatistics statistics) {
    return (likely.features().equals(row.features())
            ? likely
            : new NumberSpread(row.features(), statistics))
        .distance(row);
  }

  private void findNearest() {
    for (int i = 0; i < MOST_ROWS; i++) {
      nearest = distances[i] < distances[nearest] ? i : nearest;
    }
  }

  /** The kept rows that lie far enough out to be worth storing or reporting. */
  List<TrainingRow> suspicious(GaussianStatistics statistics) {
    if (rows.isEmpty()) {
      return List.of();
    }
    NumberSpread current = new NumberSpread(rows.get(0).row().features(), statistics);
    double least = Math.min(SUSPICIOUS, 0.6 * Math.sqrt((double) statistics.all().rows()));
    return rows.stream().filter(row -> distance(row.row(), current, statistics) > least).toList();
  }

  /** Matches the row by values and label alone, since its correction may carry other stamps. */
  void remove(TrainingRow row) {
    for (int i = 0; i < rows.size(); i++) {
      if (rows.get(i).row().equals(row.row()) && rows.get(i).label().equals(row.label())) {
        rows.remove(i);
        return;
      }
    }
  }

  void renameClass(String from, String to) {
    rows.replaceAll(row -> row.label().equals(from) ? row.withLabel(to) : row);
  }

  /** Drops the rows that hold a value of a feature that is to be forgotten. */
  void keepFeatures(Predicate<Feature.Key> kept) {
    spread = null;
    rows.removeIf(row -> !row.row().features().all().stream().map(Feature::key).allMatch(kept));
  }

  void clear() {
    rows.clear();
  }
}
