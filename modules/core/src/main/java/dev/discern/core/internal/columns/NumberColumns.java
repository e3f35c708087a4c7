package dev.discern.core.internal.columns;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.FormatException;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.moments.ColumnMap;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The layout of moments that were gathered straight from the numbers of rows without gaps, as
 * version 1 stores them. There the first declared level of a category has no column.
 *
 * @param map from a row's numbers to the layout's columns
 */
public record NumberColumns(ColumnLayout layout, ColumnMap map) {
  /** Throws {@link FormatException} if the moments cannot be those of the features. */
  public static NumberColumns of(Features features, MomentSet moments) {
    if (features.dimension() != moments.dimension()
        || features.categories() > 0
        || features.all().stream().anyMatch(feature -> feature.type() == Feature.Type.TIME)) {
      throw new FormatException(
          "The model is damaged: its moments or weights do not match its features");
    }
    double[] first =
        moments.classes().values().stream().findFirst().map(Moments::origin).orElse(null);
    List<Column> columns = new ArrayList<>();
    List<ColumnMap.Sum> sums = new ArrayList<>();
    DoubleStream.Builder fills = DoubleStream.builder();
    for (Feature feature : first == null ? List.<Feature>of() : features.all()) {
      ColumnMap.Sum baseline = ColumnMap.Sum.of(1);
      for (int i = 0, at = feature.offset(); i < feature.width(); i++, at++) {
        columns.add(
            feature.categorical()
                ? Column.ofLevel(feature.key(), feature.levels().get(i + 1))
                : Column.value(feature.key(), i));
        sums.add(ColumnMap.Sum.copyOf(at));
        fills.add(feature.categorical() ? 0 : requireNonNull(first)[at]);
        baseline = feature.categorical() ? baseline.plus(-1, at) : baseline;
      }
      if (feature.categorical()) {
        columns.add(Column.ofLevel(feature.key(), feature.levels().get(0)));
        sums.add(baseline);
        fills.add(0);
      }
    }
    return new NumberColumns(
        new ColumnLayout(columns, fills.build().toArray()), new ColumnMap(sums));
  }
}
