package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowBuilder;
import dev.discern.core.internal.features.ValueText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Turns the cells of a file's feature columns into rows. */
final class FeatureColumns {
  /**
   * Where one feature lies in the file. A column is −1 where the file has none.
   *
   * @param columns one for each element of an array, else just one
   * @param numbers how each of those columns spells its numbers
   * @param overflow for an array, the column that would hold one element too many
   */
  private record Source(Feature feature, int[] columns, Numbers[] numbers, int overflow) {}

  private final DataFile file;
  private final RowBuilder builder;
  private final boolean toLearn;
  private final List<Source> sources = new ArrayList<>();

  FeatureColumns(DataFile file, Features features, boolean toLearn) {
    this.file = file;
    this.toLearn = toLearn;
    builder = new RowBuilder(features);
    Set<Integer> taken = new HashSet<>(List.of(file.labelColumn));
    List<String> absent = new ArrayList<>();
    for (Feature feature : features.all()) {
      int[] columns = new int[feature.array() ? feature.width() : 1];
      Arrays.setAll(columns, i -> find(feature, i, taken, absent));
      int overflow =
          feature.array() ? file.optional(feature.name() + "[" + feature.width() + "]") : -1;
      sources.add(
          new Source(
              feature,
              columns,
              IntStream.of(columns).mapToObj(file::numbers).toArray(Numbers[]::new),
              overflow));
    }
    if (taken.size() == 1 && !absent.isEmpty()) {
      throw file.absent(absent.get(0), "it is a feature");
    }
    if (!absent.isEmpty()) {
      file.note("There is no column for " + Columns.list(absent) + ", which count as missing.");
    }
  }

  private int find(Feature feature, int element, Set<Integer> taken, List<String> absent) {
    String name = feature.array() ? feature.numberName(element) : feature.name();
    boolean needed = !builder.allowsGaps(toLearn) && feature.defaultValue() == null;
    int column = needed ? file.require(name, "it is a feature") : file.optional(name);
    if (file.columns.find(name) < 0) {
      if (feature.defaultValue() == null) {
        absent.add(name);
      }
    } else if (!taken.add(column)) {
      throw file.refusal(
          "has one column for both the feature '" + name + "' and another feature or the label");
    } else if (feature.type() == Feature.Type.NUMBER) {
      file.checkNumbers(column);
    }
    return column;
  }

  /** The row, which lasts until the next, or a {@link Rejection}. */
  Row read(Table.Row cells) {
    for (Source source : sources) {
      if (source.feature.type() == Feature.Type.NUMBER) {
        readNumbers(source, cells);
      } else {
        readText(source.feature, source.columns[0], cells.cell(source.columns[0]));
      }
    }
    return builder.build(toLearn);
  }

  /** The last row as it was written. */
  Row untransformed() {
    return builder.untransformed();
  }

  private void readNumbers(Source source, Table.Row cells) {
    Feature feature = source.feature;
    for (int i = 0; i < source.columns.length; i++) {
      String cell = cells.cell(source.columns[i]);
      double value = source.numbers[i].value(cell);
      builder.numbers()[feature.offset() + i] = value;
      if (Double.isNaN(value)
          && !builder.putNonNumber(feature, feature.offset() + i, cell)
          && !(builder.allowsGaps(toLearn) && ValueText.lacksNumber(cell))) {
        throw source.numbers[i].rejection(feature.numberName(i), cell);
      }
    }
    if (!cells.cell(source.overflow).isEmpty()) {
      throw new Rejection(
          Rejection.WRONG_LENGTH,
          "array '" + feature.name() + "' has more than " + feature.width() + " elements");
    }
  }

  private void readText(Feature feature, int column, String cell) {
    Numbers spelling = file.prevailingNumbers();
    if (RowBuilder.isMarker(feature, cell) && !feature.sentinels().contains(cell)) {
      if (feature.type() == Feature.Type.CATEGORY && !file.lacksValue(column, cell)) {
        builder.putValue(feature, cell);
        file.count(
            "Levels that would be gaps in other files and records",
            "list '%s' in feature.%s.levels to make it a level everywhere"
                .formatted(cell, feature.name()));
        return;
      }
      if (!builder.putAbsent(feature) && !builder.allowsGaps(toLearn)) {
        throw spelling.rejection(feature.name(), cell);
      }
      return;
    }
    try {
      builder.putText(feature, feature.levels().contains(cell) ? cell : spelling.withPoint(cell));
    } catch (Rejection e) {
      if (!(e.isGap() && builder.allowsGaps(toLearn))) {
        throw e;
      }
      file.count("Undeclared levels counted as missing", String.valueOf(e.getMessage()));
    }
  }
}
