package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.json.TimeFields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A data file as the text of its cells, for a reader that has yet to choose the features. */
public final class CellFile implements AutoCloseable {
  private final DataFile file;
  private final @Nullable LabelColumn labels;
  private Table.Row row = new Table.Row(0, new String[0], null);
  private String label = "";
  private Columns columns;

  private CellFile(DataFile file, boolean labelled) {
    this.file = file;
    labels = labelled ? LabelColumn.withoutWarning(file, file.prevailingNumbers()) : null;
    columns = file.columns;
  }

  /**
   * @param labelled whether the label column must be there, and a row without a label is unusable
   */
  public static CellFile open(DataSource source, Settings settings, boolean labelled) {
    return DataFile.open(
        source, settings, labelled, TimeFields.all(settings), file -> new CellFile(file, labelled));
  }

  /** Moves to the next usable row. */
  public boolean next() {
    return file.advanceToUsable(
        next -> {
          label = labels == null ? "" : labels.read(next);
          row = next;
        });
  }

  /** The row's cells, which must not be changed. A field that it omits is null or past the end. */
  public @Nullable String[] cells() {
    return row.cells();
  }

  /** The row's class; empty unless the file was opened as labelled. */
  public String label() {
    return label;
  }

  /** The columns so far. Later rows of JSON may add more. */
  public List<String> names() {
    return file.table.columns();
  }

  /** The column, or -1. */
  public int find(String name) {
    if (columns.names().size() < names().size()) {
      columns = new Columns(file.name(), names());
    }
    return columns.find(name);
  }

  /** The column, or an {@link InputException} that says why it is needed. */
  public int require(String name, String why) {
    int column = find(name);
    if (column < 0) {
      throw file.absent(name, why);
    }
    return column;
  }

  /** The column that {@code label.field} names, or -1. */
  public int labelColumn() {
    return file.labelColumn;
  }

  /** The column that {@code id.field} names, or -1. */
  public int idColumn() {
    return file.idColumn;
  }

  /** The number in a cell, as its column spells numbers; else NaN. */
  public double number(int column, String cell) {
    return file.numbers(column).value(cell);
  }

  /** Whether the cell is a number in any spelling, be it its column's or not. */
  public static boolean resemblesNumber(String cell) {
    return Numbers.resemblesNumber(cell);
  }

  /** Why a cell has no {@link #number}. */
  public String whyNoNumber(int column, String cell) {
    return String.valueOf(file.numbers(column).rejection(names().get(column), cell).getMessage());
  }

  /** For a numeric feature's column: refuses an unclear decimal mark, and notes a doubtful one. */
  public void checkNumbers(int column) {
    file.checkNumbers(column);
  }

  /** Whether each row names its own fields, and so can omit some. */
  public boolean isJson() {
    return file.table instanceof JsonTable;
  }

  /** Whether a column such as {@code e[0]} is part of a list, and not just named so. */
  public boolean isNested() {
    return file.table instanceof FlattenedTable;
  }

  /** Whether the file declares that a column is not numeric, whatever its cells look like. */
  public boolean declaresText(int column) {
    return file.table.isText(column);
  }

  public boolean declaresLevels(int column) {
    return !file.table.levels(column).isEmpty();
  }

  /** Whether the column's name and first cells are those of row numbers. */
  public boolean numbersRows(int column) {
    return RowNumbers.fill(file, names(), column);
  }

  /** The columns' names for a message, cut short if there are many. */
  public String list(List<Integer> some) {
    return Columns.list(some.stream().map(i -> FeatureChoice.title(names(), i)).toList());
  }

  /** An error with all that was assumed so far, since that is often its cause. */
  public InputException refusal(String problem) {
    return file.refusal(problem);
  }

  public void note(String note) {
    file.note(note);
  }

  /** What was assumed and what was left out so far; null if there is nothing to tell. */
  public @Nullable String report() {
    return file.report();
  }

  @Override
  public void close() {
    file.close();
  }
}
