package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.ValueText;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A data file as the text of its cells, for a reader that has yet to choose the features. */
public final class CellFile implements AutoCloseable {
  private final DataFile file;
  private final Map<Integer, Boolean> letterBooleans = new HashMap<>();
  private final @Nullable LabelColumn labels;
  private final int labelColumn;
  private final String labelField;
  private Table.Row row = new Table.Row(0, new String[0], null);
  private String label = "";
  private boolean taken;
  private boolean sawLabelField;
  private Columns columns;

  private CellFile(DataFile file, Settings settings, boolean labelled) {
    this.file = file;
    columns = file.columns;
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    // The first records of a topic may all come without the field.
    labelColumn =
        !labelled
            ? file.labelColumn
            : isJson() ? file.optional(labelField) : file.require(labelField, DataFile.WHY_LABEL);
    labels =
        labelled
            ? new LabelColumn(file, labelColumn, file.prevailingNumbers(), settings)
                .withoutWarning()
            : null;
  }

  /**
   * @param labelled whether the label column must be there, and a row without a label is unusable
   */
  public static CellFile open(DataSource source, Settings settings, boolean labelled) {
    return DataFile.open(
        source, settings, DataFile.Purpose.SURVEY, file -> new CellFile(file, settings, labelled));
  }

  /** Moves to the next row that is usable, or would be if it had a label. */
  public boolean next() {
    taken = false;
    while (file.advance(this::take)) {
      if (taken) {
        return true;
      }
    }
    if (labels != null && isJson() && !sawLabelField) {
      throw file.absent(labelField, DataFile.WHY_LABEL);
    }
    return false;
  }

  private void take(Table.Row next) {
    row = next;
    label = "";
    try {
      if (labels != null) {
        sawLabelField |= labelColumn < next.cells().length && next.cells()[labelColumn] != null;
        label = labels.read(next);
      }
      taken = true;
    } catch (Rejection e) {
      taken = e.reason().equals(Rejection.NO_LABEL);
      throw e;
    }
  }

  /** At the end of the file, throws an {@link InputException} if no row was usable. */
  public void requireUsableRow() {
    file.requireUsableRow(labels != null);
  }

  /** Takes the rows without a label, and the records that hold no row, for no faults. */
  public void excuseRowsWithoutLabels() {
    file.excuse(Set.of(Rejection.NO_LABEL, Rejection.DELETED, Rejection.NO_ROW));
  }

  /** Its cells must not be changed. A field that it omits is null or past their end. */
  public Table.Row row() {
    return row;
  }

  /** The row's class; empty if it has none, or the file was not opened as labelled. */
  public String label() {
    return label;
  }

  /** The first rows that are whole, which {@link #next} gives too. */
  public List<Table.Row> firstRows() {
    return file.sample;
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
    return labelColumn;
  }

  /** The column that {@code id.field} names, or -1. */
  public int idColumn() {
    return file.idColumn;
  }

  /** The number in a cell, as its column spells numbers; else NaN. */
  public double number(int column, String cell) {
    if (ValueText.isLetterBoolean(cell)
        && letterBooleans.computeIfAbsent(column, this::holdsOnlyLetterBooleans)) {
      return cell.equals("t") ? 1 : 0;
    }
    return file.numbers(column).value(cell);
  }

  private boolean holdsOnlyLetterBooleans(int column) {
    return file.sample.stream()
        .map(row -> row.cell(column))
        .allMatch(cell -> ValueText.isLetterBoolean(cell) || ValueText.lacksValue(cell));
  }

  /** Whether a cell of the column has no level. Beside real nulls, NA is one. */
  public boolean lacksValue(int column, String cell) {
    return file.lacksValue(column, cell);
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

  public boolean isJson() {
    return file.table.isJson();
  }

  /** Whether the rows come straight from a topic, with their keys and timestamps. */
  public boolean isTopic() {
    return file.isTopic();
  }

  /** Whether a row can leave the column out, as opposed to having no value in it. */
  public boolean mayOmit(int column) {
    return file.table.mayOmit(column);
  }

  /** Whether a column such as {@code e[0]} is part of a list, and not just named so. */
  public boolean isNested(int column) {
    return file.table.isNested(column);
  }

  /** How many of the column's cells hold a JSON object, whose fields are columns too. */
  public long objectsIn(int column) {
    return file.table.objectsIn(column);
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
