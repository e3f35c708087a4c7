package dev.discern.streams.internal.training;

import dev.discern.core.internal.candidates.gaussian.NumberSpread;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.stored.TrainedModel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Rejects a row that lies extremely far from all before it, since one such row would dominate a
 * covariance for good. A class that keeps sending far rows has drifted, and they are then admitted.
 */
final class OutlierGuard {
  /** Far rows are admitted once this many of a class's last 32 were far. */
  private static final int FAR_ROWS_FOR_DRIFT = 8;

  /** No row is rejected until this many have given a first estimate of the spread. */
  private static final int MIN_ROWS = 8;

  /** A variance below this share of the squared mean, a spread of 1e-12, is only rounding. */
  private static final double ROUNDING_VARIANCE = 1e-24;

  private static final int NO_COLUMN = -1;

  private final Features features;

  /** The features that are measurements. */
  private final List<Feature> measured;

  private final double maxDeviations;

  /** By class, one bit for each of its last 32 rows, set if that row was far. */
  private final Map<String, Integer> recentFarRows = new HashMap<>();

  private final double[] means;
  private final double[] sumsOfSquares;

  /** For each number, how many rows have had it. */
  private final double[] rows;

  private long modelVersion;

  OutlierGuard(Features features, double maxDeviations) {
    this.features = features;
    measured =
        features.all().stream().filter(feature -> feature.type() == Feature.Type.NUMBER).toList();
    this.maxDeviations = maxDeviations;
    means = new double[features.dimension()];
    sumsOfSquares = new double[means.length];
    rows = new double[means.length];
  }

  /** Measures against the model's rows or, before there is one, against those seen here. */
  void check(String label, Row checked, @Nullable TrainedModel model) {
    if (maxDeviations == 0) {
      return;
    }
    double[] row = ownNumbers(checked);
    if (model != null && model.version() != modelVersion) {
      modelVersion = model.version();
      NumberSpread spread = new NumberSpread(features, model.statistics().gaussian());
      Arrays.fill(rows, (double) model.examples());
      System.arraycopy(spread.means(), 0, means, 0, means.length);
      Arrays.setAll(sumsOfSquares, j -> spread.variances()[j] * rows[j]);
    }
    int far = farColumn(row);
    if (far != NO_COLUMN || !recentFarRows.isEmpty()) {
      int history = recentFarRows.getOrDefault(label, 0);
      int updated = history << 1 | (far != NO_COLUMN ? 1 : 0);
      recentFarRows.compute(label, (unused, old) -> updated == 0 ? null : updated);
      if (far != NO_COLUMN && Integer.bitCount(history) < FAR_ROWS_FOR_DRIFT) {
        throw new Rejection(
            "outlier",
            String.format(
                Locale.ROOT,
                "feature '%s' is %s, %.2g standard deviations from its mean (guard.deviations)",
                features.numberNames().get(far),
                row[far],
                Math.abs(row[far] - means[far]) / Math.sqrt(sumsOfSquares[far] / rows[far])));
      }
    }
    if (model == null) {
      for (int j = 0; j < row.length; j++) {
        if (!Double.isNaN(row[j])) {
          double d = row[j] - means[j];
          means[j] += d / ++rows[j];
          sumsOfSquares[j] += d * (row[j] - means[j]);
        }
      }
    }
  }

  /**
   * The row's numbers where today's features have them, with NaN for all that is no measurement.
   */
  private double[] ownNumbers(Row row) {
    boolean same = features.equals(row.features());
    if (same && measured.size() == features.all().size()) {
      return row.numbers();
    }
    double[] numbers = new double[means.length];
    Arrays.fill(numbers, Double.NaN);
    for (Feature feature : measured) {
      Feature there = same ? feature : row.features().find(feature.key());
      if (there != null) {
        System.arraycopy(row.numbers(), there.offset(), numbers, feature.offset(), feature.width());
      }
    }
    return numbers;
  }

  private int farColumn(double[] row) {
    double limit = maxDeviations * maxDeviations;
    for (int j = 0; j < row.length; j++) {
      double d = row[j] - means[j];
      // A feature that has been constant, but for rounding, has no spread to measure by.
      if (d * d * rows[j] > limit * sumsOfSquares[j]
          && rows[j] >= MIN_ROWS
          && sumsOfSquares[j] > ROUNDING_VARIANCE * rows[j] * means[j] * means[j]) {
        return j;
      }
    }
    return NO_COLUMN;
  }
}
