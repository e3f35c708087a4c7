package dev.discern.streams.internal.scoring;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.reports.ReportEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sums up the features of one partition's observations. A crash loses a tenth of a second of them.
 */
final class FeatureStats {
  private final Features features;
  private final int checksum;

  /** The positions of the categories among the features. */
  private final int[] categories;

  /** For each category, the levels that the model has columns for, with counts not yet in sums. */
  private final List<Map<String, int[]>> ownLevels = new ArrayList<>();

  /** For each category, all the levels that the model has learned. */
  private final List<Set<String>> learnedLevels = new ArrayList<>();

  private @Nullable TrainedModel model;
  private ReportEntry.FeatureSummary sums;
  private int rows;

  FeatureStats(Features features) {
    this.features = features;
    checksum = FeatureSets.checksum(features);
    categories =
        IntStream.range(0, features.all().size())
            .filter(f -> features.all().get(f).categorical())
            .toArray();
    sums = empty();
  }

  private ReportEntry.FeatureSummary empty() {
    int count = features.all().size();
    return new ReportEntry.FeatureSummary(
        checksum,
        0,
        new double[features.dimension()],
        new double[features.dimension()],
        new double[count],
        new double[count],
        new TreeMap<>());
  }

  void add(Row row, TrainedModel scoredBy) {
    rows++;
    if (row.hasGaps()) {
      addWithGaps(row);
    } else {
      Packed.addScaled(sums.sums(), 1, row.numbers());
    }
    if (categories.length > 0) {
      addLevels(row, scoredBy);
    }
  }

  private void addWithGaps(Row row) {
    for (int j = 0; j < row.numbers().length; j++) {
      if (Double.isNaN(row.numbers()[j])) {
        sums.missingNumbers()[j]++;
      } else {
        sums.sums()[j] += row.numbers()[j];
      }
    }
    for (int f = 0; f < sums.gaps().length; f++) {
      sums.gaps()[f] += row.lacks(features.all().get(f)) ? 1 : 0;
    }
  }

  private void addLevels(Row row, TrainedModel scoredBy) {
    follow(scoredBy);
    for (int c = 0; c < categories.length; c++) {
      int f = categories[c];
      String level = row.level(features.all().get(f));
      if (level == null) {
        continue;
      }
      int[] count = ownLevels.get(c).get(level);
      if (count != null) {
        count[0]++;
      } else if (!learnedLevels.get(c).contains(level)) {
        sums.newLevels()[f]++;
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void follow(TrainedModel scoredBy) {
    if (scoredBy != model) {
      model = scoredBy;
      sumUpLevels();
      ownLevels.clear();
      learnedLevels.clear();
      for (int f : categories) {
        Map<String, int[]> counts = new HashMap<>();
        scoredBy
            .design()
            .ownLevels(features.all().get(f))
            .forEach(level -> counts.put(level, new int[1]));
        ownLevels.add(counts);
        learnedLevels.add(scoredBy.statistics().levels().levels(features.all().get(f)));
      }
    }
  }

  private void sumUpLevels() {
    for (int c = 0; c < ownLevels.size(); c++) {
      int f = categories[c];
      ownLevels
          .get(c)
          .forEach(
              (level, count) -> {
                if (count[0] > 0) {
                  sums.levels()
                      .computeIfAbsent(f, unused -> new HashMap<>())
                      .merge(level, count[0], Integer::sum);
                  count[0] = 0;
                }
              });
    }
  }

  void report(Consumer<ReportEntry> reports) {
    if (rows > 0) {
      sumUpLevels();
      reports.accept(
          new ReportEntry.FeatureSummary(
              checksum,
              rows,
              sums.sums(),
              sums.missingNumbers(),
              sums.gaps(),
              sums.newLevels(),
              sums.levels()));
      sums = empty();
      rows = 0;
    } else {
      model = null; // An idle partition would keep it on the heap.
    }
  }
}
