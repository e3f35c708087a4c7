package dev.discern.core.internal.columns;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Row;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adds the columns that a new row, or another set of moments, needs. It never moves a column. */
public final class LayoutBuilder {
  /**
   * This many discovered levels of a category get a column each. A row costs the square of the
   * columns, and the class counts of a rarer level say more than a column of a few rows does.
   */
  public static final int OWN_LEVELS = 32;

  private final ColumnLayout start;
  private final boolean hasRows;
  private final int mostColumns;
  private final Map<Column, Double> fills = new LinkedHashMap<>();

  /**
   * @param hasRows whether rows are stored in the layout, to which a new feature is then a gap
   * @param mostColumns from this width on, a discovered level gets no column of its own
   */
  public LayoutBuilder(ColumnLayout start, boolean hasRows, int mostColumns) {
    this.start = start;
    this.hasRows = hasRows;
    this.mostColumns = mostColumns;
    start.columns().forEach(column -> fills.put(column, start.fill(fills.size())));
  }

  /** Makes room for a row. */
  public LayoutBuilder add(Row row) {
    double[] values = new double[TimeColumns.NAMES.size()];
    for (Feature feature : row.features().all()) {
      Feature.Key key = feature.key();
      if (feature.categorical()) {
        addLevel(feature, row.level(feature));
      } else if (feature.type() == Feature.Type.NUMBER) {
        addValues(key, row.numbers(), feature.offset(), feature.width());
      } else if (row.lacks(feature)) {
        Arrays.fill(values, Double.NaN);
        addValues(key, values, 0, values.length);
      } else {
        TimeColumns.of(row.numbers()[feature.offset()], values);
        addValues(key, values, 0, values.length);
      }
      noteArrival(key);
    }
    noteAbsent(feature -> row.features().find(feature) == null);
    return this;
  }

  /** Makes room for the rows that are stored in another layout. */
  public LayoutBuilder add(ColumnLayout other) {
    for (Feature.Key feature : other.features()) {
      // Twice the usual bound leaves room for declared levels that differ between the two.
      long room =
          start.place(Column.otherLevels(feature)) >= 0
              ? 0
              : 2 * Math.max(OWN_LEVELS, levels(other, feature)) - levels(start, feature);
      for (Column column : other.columnsOf(feature)) {
        if (column.role() == Column.Role.LEVEL && !fills.containsKey(column) && room-- <= 0) {
          put(Column.otherLevels(feature), 0);
        } else {
          put(column, other.fill(other.place(column)));
        }
      }
      noteArrival(feature);
    }
    noteAbsent(feature -> !other.features().contains(feature));
    return this;
  }

  private void addValues(Feature.Key feature, double[] values, int from, int count) {
    boolean absent = Arrays.stream(values, from, from + count).allMatch(Double::isNaN);
    for (int i = 0; i < count; i++) {
      put(Column.value(feature, i), values[from + i]);
    }
    for (int i = 0; i < count; i++) {
      if (Double.isNaN(values[from + i])) {
        put(absent ? Column.gap(feature) : Column.elementGap(feature, i), 0);
      }
    }
  }

  private void addLevel(Feature category, @Nullable String level) {
    Feature.Key key = category.key();
    // Once a category has a shared column, no level gets its own: its earlier rows may be in there.
    if (!fills.containsKey(Column.otherLevels(key))) {
      category.levels().forEach(declared -> put(Column.ofLevel(key, declared), 0));
      if (level != null && !fills.containsKey(Column.ofLevel(key, level))) {
        long own = levels(start, key);
        boolean room = own < OWN_LEVELS + category.levels().size() && fills.size() < mostColumns;
        put(room ? Column.ofLevel(key, level) : Column.otherLevels(key), 0);
      }
    }
    if (level == null) {
      put(Column.gap(key), 0);
    }
  }

  private static long levels(ColumnLayout layout, Feature.Key category) {
    return layout.columnsOf(category).stream()
        .filter(column -> column.role() == Column.Role.LEVEL)
        .count();
  }

  private void noteArrival(Feature.Key feature) {
    if (hasRows && !start.features().contains(feature)) {
      put(Column.gap(feature), 0);
    }
  }

  private void noteAbsent(Predicate<Feature.Key> absent) {
    start.features().stream().filter(absent).forEach(feature -> put(Column.gap(feature), 0));
  }

  /** A column's first value is its fill, which keeps the digits of a feature far from zero. */
  private void put(Column column, double fill) {
    fills.merge(column, fill, (old, given) -> Double.isNaN(old) ? given : old);
  }

  /** Returns the starting layout itself if no column had to be added. */
  public ColumnLayout build() {
    double[] array = fills.values().stream().mapToDouble(fill -> fill).toArray();
    boolean same =
        array.length == start.size()
            && IntStream.range(0, array.length)
                .allMatch(i -> Double.compare(array[i], start.fill(i)) == 0);
    return same ? start : new ColumnLayout(List.copyOf(fills.keySet()), array);
  }
}
