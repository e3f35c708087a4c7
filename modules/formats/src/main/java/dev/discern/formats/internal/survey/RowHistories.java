package dev.discern.formats.internal.survey;

import dev.discern.formats.internal.records.Change;
import dev.discern.formats.internal.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Follows each row through the records that have its id. When memory runs short, it goes on with a
 * random share of the ids, so that each history that it keeps is whole.
 */
final class RowHistories {
  private static final long MOST_BYTES = 40 << 20;
  private static final int BYTES_PER_CELL = 48;
  private static final int MOST_LABELS = 1000;

  /** A column changes with the label if it does so in one in this many rows of some class. */
  private static final int SELDOM = 20;

  /** What Debezium sends for a large value that an update left as it was. */
  private static final String UNCHANGED = "__debezium_unavailable_value";

  /** A row as it first came, and as it stands after its last record. */
  static final class History {
    final Table.Row first;
    final String firstLabel;
    Table.Row last;
    String label;

    History(Table.Row first, String label) {
      this.first = first;
      firstLabel = label;
      last = first;
      this.label = label;
    }
  }

  /** How often rows were given one label, and how often each column changed in the same record. */
  private static final class ColumnChanges {
    long rows;
    final Map<Integer, Long> byColumn = new HashMap<>();
  }

  private final RowIds ids;
  private final int labelColumn;
  private final Map<String, History> histories = new LinkedHashMap<>();
  private final LabelChanges labels = new LabelChanges();
  private final Map<String, ColumnChanges> changesByLabel = new HashMap<>();

  /** An id is followed while its hash, without the sign, is at most this. */
  private long greatestHash = Long.MAX_VALUE;

  private long bytes;
  private boolean hasChangeEvents;

  RowHistories(RowIds ids, int labelColumn) {
    this.ids = ids;
    this.labelColumn = labelColumn;
  }

  /**
   * @param label empty if the record has none
   */
  void add(Table.Row row, String label) {
    hasChangeEvents |= row.event().change() != Change.NONE;
    String id = ids.of(row);
    if (id == null || !follows(id)) {
      return;
    }
    History history = histories.get(id);
    if (history != null) {
      update(history, row, label);
      return;
    }
    histories.put(id, new History(row, label));
    labels.first(label, row.event().change());
    bytes += size(row);
    while (bytes > MOST_BYTES) {
      greatestHash -= greatestHash / 5;
      histories.keySet().removeIf(one -> !follows(one));
      bytes = histories.values().stream().mapToLong(one -> size(one.first)).sum();
    }
  }

  private boolean follows(String id) {
    return Hashes.of(0, id) >>> 1 <= greatestHash;
  }

  /** The room for two versions of the row. */
  private static long size(Table.Row row) {
    return 2
        * Arrays.stream(row.cells())
            .mapToLong(cell -> cell == null ? Integer.BYTES : BYTES_PER_CELL + cell.length())
            .sum();
  }

  /**
   * A field that the record leaves out stays as it was, since a label may come with its id alone.
   */
  private void update(History history, Table.Row row, String label) {
    String[] cells =
        Arrays.copyOf(
            history.last.cells(), Math.max(history.last.cells().length, row.cells().length));
    List<Integer> changed = new ArrayList<>();
    for (int i = 0; i < row.cells().length; i++) {
      String cell = row.cells()[i];
      if (cell != null && !cell.equals(UNCHANGED) && !cell.equals(history.last.cell(i))) {
        cells[i] = cell;
        changed.add(i);
      }
    }
    history.last = new Table.Row(row.line(), cells, null, row.event());
    if (changed.contains(labelColumn) && !label.equals(history.label)) {
      labels.changed(history.label, label);
      history.label = label;
      if (changesByLabel.size() < MOST_LABELS) {
        ColumnChanges changes =
            changesByLabel.computeIfAbsent(label, unused -> new ColumnChanges());
        changes.rows++;
        changed.forEach(column -> changes.byColumn.merge(column, 1L, Long::sum));
      }
    }
  }

  /** The columns that change in the record that gives a row its class. */
  Set<Integer> changedWithLabel(Predicate<String> isOpen) {
    Set<Integer> columns = new HashSet<>();
    changesByLabel.forEach(
        (label, changes) ->
            changes.byColumn.forEach(
                (column, rows) -> {
                  if (!isOpen.test(label) && rows * SELDOM >= changes.rows) {
                    columns.add(column);
                  }
                }));
    return columns;
  }

  /** In the order in which the rows first came. */
  Collection<History> all() {
    return histories.values();
  }

  LabelChanges labels() {
    return labels;
  }

  RowIds ids() {
    return ids;
  }

  boolean hasChangeEvents() {
    return hasChangeEvents;
  }
}
