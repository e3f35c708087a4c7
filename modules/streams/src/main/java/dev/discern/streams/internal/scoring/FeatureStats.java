package dev.discern.streams.internal.scoring;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.models.ServingModelView;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.reports.ReportEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Sums up the features of one partition's observations. A crash loses a tenth of a second of them.
 */
final class FeatureStats {
  /**
   * What the serving model knows of a category.
   *
   * @param position among the features
   * @param withColumn the levels that have a column of their own
   */
  private record Category(int position, Set<String> withColumn, Set<String> learned) {}

  private final Features features;
  private final int checksum;

  private final ServingModelView<List<Category>> categories;

  /** For each feature, the counts of those of its levels that have a column. */
  private final List<Map<String, int[]>> levels;

  private ReportEntry.FeatureSummary sums;
  private int rows;

  FeatureStats(Features features, ModelCache models) {
    this.features = features;
    checksum = FeatureSets.checksum(features);
    categories = new ServingModelView<>(models, this::categoriesOf);
    levels =
        Stream.<Map<String, int[]>>generate(HashMap::new).limit(features.all().size()).toList();
    sums = empty();
  }

  private List<Category> categoriesOf(TrainedModel model) {
    List<Category> found = new ArrayList<>();
    for (int f = 0; f < features.all().size(); f++) {
      Feature feature = features.all().get(f);
      if (feature.categorical()) {
        found.add(
            new Category(
                f,
                new HashSet<>(model.design().ownLevels(feature)),
                model.statistics().levels().levels(feature)));
      }
    }
    return found;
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

  void add(Row row) {
    rows++;
    if (row.hasGaps()) {
      addWithGaps(row);
    } else {
      Packed.addScaled(sums.sums(), 1, row.numbers());
    }
    for (Category category : Objects.requireNonNullElse(categories.get(), List.<Category>of())) {
      addLevel(row, category);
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

  private void addLevel(Row row, Category category) {
    String level = row.level(features.all().get(category.position));
    int[] count = levels.get(category.position).get(level);
    if (count != null) {
      count[0]++;
    } else if (level != null && category.withColumn.contains(level)) {
      levels.get(category.position).put(level, new int[] {1});
    } else if (level != null && !category.learned.contains(level)) {
      sums.newLevels()[category.position]++;
    }
  }

  void report(Consumer<ReportEntry> reports) {
    if (rows > 0) {
      for (int f = 0; f < levels.size(); f++) {
        for (var level : levels.get(f).entrySet()) {
          sums.levels()
              .computeIfAbsent(f, unused -> new HashMap<>())
              .put(level.getKey(), level.getValue()[0]);
        }
        levels.get(f).clear();
      }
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
    }
  }
}
