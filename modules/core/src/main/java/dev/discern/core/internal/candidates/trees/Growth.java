package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.features.Features;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * One growing of trees, from the sample as it was when this was made. It shares nothing that
 * changes, so it can {@link #run} on another thread while the sample takes more rows.
 */
final class Growth {
  private final SortedMap<String, List<PrioritySample.Entry>> entries;
  private final int rows;
  private final Features features;
  private final boolean stream;
  private long newestRow = Long.MIN_VALUE;
  private double newestWeight = Double.NEGATIVE_INFINITY;
  private @Nullable BoostingOptions options;
  private int weight;
  private @Nullable Ensemble ensemble;
  private @Nullable LeafCounts seeded;

  /**
   * @param stream whether to grow quickly, without trying several options
   * @param options null to choose them
   */
  Growth(
      PrioritySample sample, Features features, boolean stream, @Nullable BoostingOptions options) {
    entries = sample.entries();
    rows = sample.size();
    this.features = features;
    this.stream = stream;
    this.options = options;
    for (List<PrioritySample.Entry> stratum : entries.values()) {
      for (PrioritySample.Entry entry : stratum) {
        newestRow = Math.max(newestRow, entry.rowNumber());
        newestWeight = Math.max(newestWeight, entry.weight());
      }
    }
  }

  void run() {
    if (entries.size() < 2 || rows < GrowthSchedule.LEAST_ROWS / 2) {
      return;
    }
    BinnedRows binned = new BinnedRows(entries, features, stream ? 1 : 2);
    if (binned.inputs.isEmpty()) {
      return;
    }
    if (options == null) {
      options = stream ? BoostingOptions.forStream(binned) : Boosting.choose(binned);
    }
    weight = (int) Math.min(rows, Math.exp(binned.logTotal - newestWeight));
    ensemble = Boosting.grow(binned, options);
    seeded = new LeafCounts(ensemble, newestWeight);
    seeded.seed(binned, ensemble);
  }

  /**
   * Null if the sample had too few rows, classes or inputs.
   *
   * @param fromRow the row number at which the short-lived counts start, empty
   */
  @Nullable GrownTrees trees(RowWeights weights, long fromRow) {
    if (ensemble == null || seeded == null) {
      return null;
    }
    return new GrownTrees(
        ensemble,
        weights.adapts()
            ? List.of(seeded, new LeafCounts(ensemble, RowWeights.shortLived(fromRow)))
            : List.of(seeded));
  }

  int rows() {
    return rows;
  }

  long newestRow() {
    return newestRow;
  }

  /**
   * How many rows as heavy as the newest would weigh as much as the sample; known once it has run.
   */
  int weight() {
    return weight;
  }

  /** The options that were given or chosen, for the folds of a cross-validation to keep. */
  @Nullable BoostingOptions batchOptions() {
    return stream ? null : options;
  }
}
