package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.columns.Column;
import dev.discern.core.internal.columns.ColumnLayout;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.moments.Spread;

/** The mean and variance, over all classes, of each number in the rows of some features. */
public final class NumberSpread {
  private final Features features;
  private final double[] means;
  private final double[] variances;

  /** The inverse variances, and 0 for what has no variance to measure by. */
  private final double[] precisions;

  /** A time, a declared level and a number that has had no value get a variance of 0. */
  public NumberSpread(Features features, GaussianStatistics statistics) {
    this(features, statistics.layout(), Spread.of(statistics.all()));
  }

  /**
   * Takes the means and variances from a spread of the stored columns, such as that of recent rows.
   */
  public NumberSpread(Features features, ColumnLayout layout, Spread stored) {
    this.features = features;
    means = new double[features.dimension()];
    variances = new double[means.length];
    precisions = new double[means.length];

    for (Feature feature : features.all()) {
      Feature.Key key = feature.key();
      for (int i = 0; i < feature.width() && feature.type() == Feature.Type.NUMBER; i++) {
        int place = layout.place(Column.value(key, i));
        if (place >= 0 && !Double.isNaN(layout.fill(place))) {
          double gaps =
              share(stored, layout.place(Column.gap(key)))
                  + share(stored, layout.place(Column.elementGap(key, i)));
          put(
              feature.offset() + i,
              stored.means()[place],
              stored.variances()[place],
              layout.fill(place),
              1 - gaps);
        }
      }
    }
  }

  private static double share(Spread stored, int indicator) {
    return indicator < 0 ? 0 : stored.means()[indicator];
  }

  /**
   * Sets a number's mean and variance without its gaps, which the stored column holds as its fill.
   */
  private void put(int index, double mean, double variance, double fill, double present) {
    if (present > 1e-12) {
      double shift = (mean - fill) * (1 - present) / present;
      means[index] = mean + shift;
      variances[index] = Math.max(0, (variance - shift * (mean - fill)) / present);
      // A feature that has been constant, but for rounding, has no spread to measure by.
      precisions[index] = variances[index] > 1e-24 * mean * mean ? 1 / variances[index] : 0;
    }
  }

  public Features features() {
    return features;
  }

  public double[] means() {
    return means;
  }

  public double[] variances() {
    return variances;
  }

  /** How many standard deviations the row's farthest number lies from its mean. */
  double distance(Row row) {
    double[] numbers = row.numbers();
    double most = 0;
    for (int j = 0; j < numbers.length; j++) {
      double square = (numbers[j] - means[j]) * (numbers[j] - means[j]) * precisions[j];
      most = square > most ? square : most;
    }
    return Math.sqrt(most);
  }
}
