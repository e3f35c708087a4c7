package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The extreme rows that hold a {@link WildValue}. Values are wild if together they make up most of
 * their feature's variance, lie far beyond the spread of the rest, and are too few in every class
 * to be what marks that class.
 */
record WildRows(List<WildValue> values, List<Replacement> replacements) {
  /**
   * A wild value lies this many standard deviations from the other rows, as a log-normal one seldom
   * does.
   */
  private static final double FAR = 30;

  private static final double MOST_OF_A_CLASS = 0.05;

  /**
   * If taking out the far rows leaves less than this share of the variance, the rest is rounding
   * error.
   */
  private static final double PRECISION = 1e-13;

  /** A learned row, and the same with the mean of the other rows in place of its wild values. */
  record Replacement(TrainingRow original, TrainingRow tamed) {}

  static WildRows among(List<TrainingRow> extremes, GaussianStatistics statistics) {
    WildRows wild = new WildRows(new ArrayList<>(), new ArrayList<>());
    if (extremes.isEmpty()) {
      return wild;
    }
    Features features = extremes.get(extremes.size() - 1).row().features();
    List<TrainingRow> rows =
        extremes.stream().filter(row -> row.row().features().equals(features)).toList();
    NumberSpread spread = new NumberSpread(features, statistics);
    @Nullable Row[] tamed = new Row[rows.size()];
    for (int j = 0; j < features.dimension(); j++) {
      wild.examine(j, rows, spread, statistics.all(), tamed);
    }
    for (int i = 0; i < tamed.length; i++) {
      TrainingRow row = rows.get(i);
      Row values = tamed[i];
      if (values != null) {
        wild.replacements.add(
            new Replacement(
                row,
                new TrainingRow(
                    row.label(), values, row.rowNumber(), row.time(), row.servedVersion())));
      }
    }
    return wild;
  }

  private void examine(
      int j, List<TrainingRow> rows, NumberSpread spread, MomentSet all, @Nullable Row[] tamed) {
    double mean = spread.means()[j];
    double n = (double) all.rows();
    double whole = n * spread.variances()[j];
    double[] deviations = new double[rows.size()];
    double theirs = 0;
    for (int i = 0; i < deviations.length; i++) {
      double deviation = rows.get(i).row().numbers()[j] - mean;
      deviations[i] = Double.isNaN(deviation) ? 0 : deviation;
      theirs += deviations[i] * deviations[i];
    }
    if (!(whole > 0 && 2 * theirs > whole)) {
      return;
    }
    List<Integer> farthestFirst =
        IntStream.range(0, deviations.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -Math.abs(deviations[i])))
            .toList();
    Map<String, Integer> byClass = new HashMap<>();
    double rest = whole;
    double restShift = 0;
    int count = 0;
    double replacement = mean;
    for (int taken = 1; taken <= deviations.length; taken++) {
      int i = farthestFirst.get(taken - 1);
      Moments own = all.classes().get(rows.get(i).label());
      if (own == null
          || byClass.merge(rows.get(i).label(), 1, Integer::sum)
              > MOST_OF_A_CLASS * (double) own.rows()) {
        break;
      }
      double apart = deviations[i] - restShift;
      rest -= apart * apart * (n - taken + 1) / (n - taken);
      restShift -= apart / (n - taken);
      double beyond = deviations[i] - restShift;
      if (rest > PRECISION * whole
          && 2 * rest < whole
          && beyond * beyond > FAR * FAR * rest / (n - taken)) {
        count = taken;
        replacement = mean + restShift;
      }
    }
    for (int i : farthestFirst.subList(0, count)) {
      Row row = Objects.requireNonNullElseGet(tamed[i], rows.get(i).row()::copy);
      row.numbers()[j] = replacement;
      tamed[i] = row;
    }
    if (count > 0) {
      values.add(
          new WildValue(
              spread.features().numberNames().get(j),
              rows.get(farthestFirst.get(0)).row().numbers()[j],
              count));
    }
  }
}
