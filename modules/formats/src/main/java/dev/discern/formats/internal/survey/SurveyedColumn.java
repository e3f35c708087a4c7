package dev.discern.formats.internal.survey;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.features.Times.DateOrder;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.ColumnName;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * All that is known of one column once the file has been read.
 *
 * @param rows how many usable rows the file has
 * @param cells those of the sampled rows
 * @param classes those of the sampled rows
 */
@SuppressWarnings("ArrayRecordComponent")
record SurveyedColumn(
    CellFile file, int index, ColumnProfile profile, long rows, List<String> cells, int[] classes) {
  /** With fewer repeats than this share of the rows, a level's class counts say next to nothing. */
  private static final double LEAST_REPEATS = 0.15;

  String name() {
    return file.names().get(index);
  }

  ColumnName hints() {
    return new ColumnName(name());
  }

  /** How many sampled rows have each value. */
  Map<String, Long> levels() {
    return cells.stream()
        .filter(cell -> !file.lacksValue(index, cell))
        .collect(groupingBy(cell -> cell, counting()));
  }

  /** The same column, with only the sampled rows that have a class. */
  SurveyedColumn labelled() {
    int[] kept =
        IntStream.range(0, classes.length).filter(i -> classes[i] != RowSample.NO_CLASS).toArray();
    return new SurveyedColumn(
        file,
        index,
        profile,
        rows,
        Arrays.stream(kept).mapToObj(cells::get).toList(),
        Arrays.stream(kept).map(i -> classes[i]).toArray());
  }

  /** The classes of the sampled rows, by what the key makes of their cells. */
  <K> Map<K, ClassCounts> groups(Function<String, K> key) {
    Map<K, ClassCounts> groups = new HashMap<>();
    for (int i = 0; i < classes.length; i++) {
      groups.computeIfAbsent(key.apply(cells.get(i)), unused -> new ClassCounts()).add(classes[i]);
    }
    return groups;
  }

  /** Whether enough rows have a value that an earlier row had. */
  boolean repeats() {
    long filled = cells.stream().filter(cell -> !file.lacksValue(index, cell)).count();
    return levels().size() <= (1 - LEAST_REPEATS) * filled;
  }

  /** The sampled times that can be read, in milliseconds since 1970. */
  double[] times(DateOrder order) {
    return cells.stream()
        .mapToDouble(cell -> Times.parse(cell, order))
        .filter(Double::isFinite)
        .toArray();
  }

  /** The sampled numbers, but for those that stand for "no reading". */
  NumberSample numbers(List<Double> sentinels) {
    double[] values = cells.stream().mapToDouble(cell -> file.number(index, cell)).toArray();
    int[] kept =
        IntStream.range(0, values.length)
            .filter(i -> Double.isFinite(values[i]) && !sentinels.contains(values[i]))
            .toArray();
    return new NumberSample(
        Arrays.stream(kept).mapToDouble(i -> values[i] + 0.0).toArray(),
        Arrays.stream(kept).map(i -> classes[i]).toArray());
  }
}
