package dev.discern.formats.internal.survey;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A random sample of a file's rows, in their order and in bounded memory. It is the same each time.
 */
final class RowSample {
  static final int NO_CLASS = 0;

  /**
   * Among this many rows, an id repeats unless it has more levels than a model can keep count of.
   */
  private static final int MOST_ROWS = 40_000;

  private static final long MOST_BYTES = 40 << 20;
  private static final int BYTES_PER_CELL = 48;
  private static final int LONGEST_CELL = 128;

  /**
   * @param draw the row stays while this is below the sampling rate
   */
  private record Row(@Nullable String[] cells, String label, double draw, long bytes) {
    String cell(int column) {
      return column < cells.length ? Objects.requireNonNullElse(cells[column], "") : "";
    }
  }

  private final List<Row> rows = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private double rate = 1;
  private long bytes;

  void add(@Nullable String[] cells, String label) {
    double draw = random.nextDouble();
    if (draw >= rate) {
      return;
    }
    @Nullable String[] kept = cells.clone();
    long size = (long) Integer.BYTES * kept.length;
    for (int i = 0; i < kept.length; i++) {
      String cell = kept[i];
      if (cell != null) {
        kept[i] = cell.substring(0, Math.min(cell.length(), LONGEST_CELL));
        size += BYTES_PER_CELL + Math.min(cell.length(), LONGEST_CELL);
      }
    }
    rows.add(new Row(kept, label, draw, size));
    bytes += size;
    while (rows.size() > MOST_ROWS || bytes > MOST_BYTES) {
      rate *= 0.8;
      rows.removeIf(row -> row.draw >= rate);
      bytes = rows.stream().mapToLong(Row::bytes).sum();
    }
  }

  List<String> cells(int column) {
    return rows.stream().map(row -> row.cell(column)).toList();
  }

  /** The class of each row, as a number; {@link #NO_CLASS} for a row without a label. */
  int[] classes() {
    Map<String, Integer> numbers = new HashMap<>(Map.of("", NO_CLASS));
    rows.forEach(row -> numbers.putIfAbsent(row.label, numbers.size()));
    return rows.stream().mapToInt(row -> requireNonNull(numbers.get(row.label))).toArray();
  }
}
