package dev.discern.formats.internal.survey;

import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.records.Change;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.ColumnName;
import dev.discern.formats.internal.table.Table;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What tells one row of a table from another, judged by the first records.
 *
 * @param column -1 if only the record key does
 * @param certain whether it is the table's own key, which a connector put on its change events
 */
record RowIds(int column, boolean certain) {
  static RowIds of(CellFile file, Settings given) {
    List<Table.Row> rows = file.firstRows();
    if (given.isGiven(RecordSettings.ID_FIELD)) {
      return new RowIds(file.idColumn(), false);
    }
    boolean keyed = !rows.isEmpty() && rows.stream().allMatch(row -> row.event().key() != null);
    if (keyed && rows.stream().allMatch(RowIds::hasTablesKey)) {
      return new RowIds(keyColumn(file), rows.get(0).event().change() != Change.NONE);
    }
    if (distinct(rows, row -> row.cell(file.idColumn())) > 0) {
      return new RowIds(file.idColumn(), false);
    }
    // A producer may key its records by something that many rows share, such as the customer.
    int best = keyed ? keyColumn(file) : -1;
    long most = keyed ? distinct(rows, row -> String.valueOf(row.event().key())) : 0;
    for (int column : columns(file).filter(i -> isNamedId(file, i)).toArray()) {
      long values = distinct(rows, row -> row.cell(column));
      if (values > most) {
        most = values;
        best = column;
      }
    }
    return new RowIds(best, false);
  }

  /** A key of several fields is a connector's too, even on flattened events. */
  private static boolean hasTablesKey(Table.Row row) {
    return row.event().change() != Change.NONE
        || String.valueOf(row.event().key()).matches("(?s)(Struct)?\\{.*");
  }

  /** The column that equals the key, or -1. */
  private static int keyColumn(CellFile file) {
    return columns(file)
        .filter(i -> file.firstRows().stream().allMatch(r -> r.cell(i).equals(r.event().key())))
        .boxed()
        .max(Comparator.comparing(i -> isNamedId(file, i)))
        .orElse(-1);
  }

  private static IntStream columns(CellFile file) {
    return IntStream.range(0, file.names().size()).filter(i -> i != file.labelColumn());
  }

  private static boolean isNamedId(CellFile file, int column) {
    return new ColumnName(file.names().get(column)).isId();
  }

  private static long distinct(List<Table.Row> rows, Function<Table.Row, String> value) {
    return rows.stream().map(value).filter(text -> !text.isEmpty()).distinct().count();
  }

  /** As in the pipeline, the key stands in for an id that the row lacks. */
  @Nullable String of(Table.Row row) {
    return row.cell(column).isEmpty() ? row.event().key() : row.cell(column);
  }
}
