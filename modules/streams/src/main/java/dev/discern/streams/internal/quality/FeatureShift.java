package dev.discern.streams.internal.quality;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.gaussian.GaussianStatistics;
import dev.discern.core.internal.candidates.gaussian.NumberSpread;
import dev.discern.core.internal.columns.Column;
import dev.discern.core.internal.columns.ColumnLayout;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.Spread;
import dev.discern.formats.internal.quality.TallyJson;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.reports.ReportEntry;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** How the features of recent observations differ from those of the training rows. */
final class FeatureShift {
  /** A variance below this share of the squared mean, a spread of 1e-12, is only rounding. */
  private static final double ROUNDING_VARIANCE = 1e-24;

  private final Features features;
  private final int checksum;

  /** Fading sums, laid out as in {@link ReportEntry.FeatureSummary}. */
  private final double[] sums;

  private final double[] missingNumbers;
  private final double[] gaps;
  private final double[] newLevels;
  private final Map<Integer, Map<String, Double>> levels = new HashMap<>();
  private double rows;

  FeatureShift(Features features) {
    this.features = features;
    checksum = FeatureSets.checksum(features);
    sums = new double[features.dimension()];
    missingNumbers = new double[sums.length];
    gaps = new double[features.all().size()];
    newLevels = new double[gaps.length];
  }

  /** Passes over an instance with other features, as there is during a rolling restart. */
  void add(ReportEntry.FeatureSummary summary) {
    if (summary.featuresChecksum() != checksum) {
      return;
    }
    double kept = Math.pow(2, -summary.rows() / LabelFreeEstimates.HALF_LIFE_ROWS);
    rows = kept * rows + summary.rows();
    fadeAndAdd(sums, kept, summary.sums());
    fadeAndAdd(missingNumbers, kept, summary.missingNumbers());
    fadeAndAdd(gaps, kept, summary.gaps());
    fadeAndAdd(newLevels, kept, summary.newLevels());
    levels.values().forEach(counts -> counts.replaceAll((level, count) -> kept * count));
    summary
        .levels()
        .forEach(
            (f, counts) ->
                counts.forEach(
                    (level, count) ->
                        levels
                            .computeIfAbsent(f, unused -> new HashMap<>())
                            .merge(level, (double) count, Double::sum)));
  }

  private static void fadeAndAdd(double[] sums, double kept, double[] more) {
    Packed.scale(sums, kept);
    Packed.addScaled(sums, 1, more);
  }

  /**
   * Adds {@code shift}, by the name of each number or category, and {@code features}.
   *
   * @param halfLife that of the training rows to compare with
   */
  void describe(ObjectNode json, GaussianStatistics statistics, @Nullable HalfLife halfLife) {
    ObjectNode shift = json.putObject("shift");
    ArrayNode each = json.putArray("features");
    if (rows == 0 || statistics.all().classes().isEmpty()) {
      return;
    }
    Spread stored = Spread.of(statistics.moments(halfLife));
    NumberSpread numbers = new NumberSpread(features, statistics.layout(), stored);
    ToDoubleFunction<Column> share =
        column ->
            statistics.layout().place(column) < 0
                ? 0
                : stored.means()[statistics.layout().place(column)];
    for (int f = 0; f < gaps.length; f++) {
      Feature feature = features.all().get(f);
      double largest = Double.NaN;
      for (int i = 0; i < feature.width() && feature.type() != Feature.Type.TIME; i++) {
        int j = feature.offset() + i;
        double deviations;
        if (feature.categorical()) {
          // Existing programs read a declared level's shift by its own
          // name.
          double rate =
              share.applyAsDouble(Column.ofLevel(feature.key(), feature.levels().get(i + 1)));
          deviations = deviations(j, rate, rate * (1 - rate));
        } else {
          deviations = deviations(j, numbers.means()[j], numbers.variances()[j]);
        }
        TallyJson.put(shift, feature.numberName(i), deviations);
        largest =
            Double.isNaN(largest) || Math.abs(deviations) > Math.abs(largest)
                ? deviations
                : largest;
      }
      ObjectNode one =
          each.addObject()
              .put("name", feature.name())
              .put(
                  "type",
                  feature.categorical()
                      ? "category"
                      : feature.type() == Feature.Type.TIME ? "time" : "number");
      if (feature.categorical()) {
        largest = levelShift(f, statistics.layout(), share);
        TallyJson.put(shift, feature.name(), largest);
        TallyJson.put(one, "newLevelShare", newLevels[f] / rows);
      }
      TallyJson.put(one, "shift", largest);
      TallyJson.put(one, "gapShare", gaps[f] / rows);
      boolean learned = statistics.layout().features().contains(feature.key());
      TallyJson.put(
          one,
          "trainingGapShare",
          learned ? Math.max(0, share.applyAsDouble(Column.gap(feature.key()))) : 1);
    }
  }

  private double deviations(int number, double mean, double variance) {
    double present = rows - missingNumbers[number];
    return variance > ROUNDING_VARIANCE * mean * mean && present > 1e-9 * rows
        ? (sums[number] / present - mean) / Math.sqrt(variance)
        : Double.NaN;
  }

  /**
   * Twice the angle between the square roots of the two sets of shares, from 0 to π. For two levels
   * it is Cohen's h, which reads like a shift in standard deviations.
   */
  private double levelShift(int f, ColumnLayout layout, ToDoubleFunction<Column> share) {
    Feature.Key category = features.all().get(f).key();
    double present = rows - gaps[f];
    double trainedPresent = 1 - share.applyAsDouble(Column.gap(category));
    if (present < 1e-9 * rows || trainedPresent < 1e-9 || layout.columnsOf(category).isEmpty()) {
      return Double.NaN;
    }
    double overlap = 0;
    double recentRest = 1;
    double trainedRest = 1;
    for (Column column : layout.columnsOf(category)) {
      if (column.role() == Column.Role.LEVEL) {
        double recent =
            levels.getOrDefault(f, Map.of()).getOrDefault(column.level(), 0.0) / present;
        double trained = Math.max(0, share.applyAsDouble(column)) / trainedPresent;
        overlap += Math.sqrt(recent * trained);
        recentRest -= recent;
        trainedRest -= trained;
      }
    }
    return 2
        * Math.acos(
            Math.min(1, overlap + Math.sqrt(Math.max(0, recentRest) * Math.max(0, trainedRest))));
  }
}
