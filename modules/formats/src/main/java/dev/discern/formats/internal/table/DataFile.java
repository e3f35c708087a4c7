package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.ValueText;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.Table.Row;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An open file of any format. It keeps count of the rows that could not be used. */
final class DataFile implements AutoCloseable {
  static final String WHY_LABEL = "name the label with --label";

  private static final int SAMPLE_ROWS = 1000;
  private static final int SAMPLE_CELLS = 500_000;
  private static final int SAMPLE_CHARACTERS = 50_000_000;

  /** What a file is opened for. */
  enum Purpose {
    /** The label column must be there. */
    LABELLED,
    UNLABELLED,

    /** As {@link #LABELLED}, but {@code label.constant} and {@code label.id-field} hold. */
    LABELS_TOPIC,

    /** The columns have yet to be chosen. */
    SURVEY;

    static Purpose of(boolean labelled) {
      return labelled ? LABELLED : UNLABELLED;
    }
  }

  private static final class Count {
    final String first;
    long times;

    Count(String first) {
      this.first = first;
    }
  }

  final Table table;
  final Columns columns;

  /** The first rows that are whole, from which the columns are judged. They are read again. */
  final List<Row> sample;

  /** Each is -1 when there is none. */
  final int labelColumn;

  final int idColumn;

  private final DataSource source;
  private final TableOpener opener;
  private final boolean labelled;
  private final Deque<Row> ahead = new ArrayDeque<>();
  private final List<String> notes = new ArrayList<>();
  private final Map<String, Count> counts = new LinkedHashMap<>();
  private final boolean hasIds;
  private final ColumnNumbers numbers;
  private Row current = new Row(0, new String[0], null);
  private boolean usable;
  private long rows;

  /**
   * The unusable rows, by the code of their {@link Rejection}, in the order of the first of each.
   */
  private final Map<String, Count> skipped = new LinkedHashMap<>();

  private DataFile(DataSource source, TableOpener opener, Settings settings, Purpose purpose)
      throws IOException {
    this.source = source;
    this.opener = opener;
    boolean forLabelsTopic = purpose == Purpose.LABELS_TOPIC;
    labelled = purpose == Purpose.LABELLED || forLabelsTopic;
    table = opener.open(notes::add);
    long characters = 0;
    for (int cells = 0;
        ahead.size() < SAMPLE_ROWS && cells < SAMPLE_CELLS && characters < SAMPLE_CHARACTERS; ) {
      Row row = table.next();
      if (row == null) {
        break;
      }
      ahead.add(row);
      cells += row.cells().length;
      for (int i = 0; i < row.cells().length; i++) {
        characters += row.cell(i).length();
      }
    }
    sample = ahead.stream().filter(row -> row.problem() == null).toList();
    if (sample.isEmpty() && table.columns().isEmpty()) {
      throw unusable();
    }
    columns = new Columns(source.name(), table.columns());
    String label = settings.get(RecordSettings.LABEL_FIELD);
    boolean constant = forLabelsTopic && !settings.get(RecordSettings.LABEL_CONSTANT).isEmpty();
    labelColumn = labelled && !constant ? require(label, WHY_LABEL) : columns.find(label);
    String foreignId = forLabelsTopic ? settings.get(RecordSettings.LABEL_ID_FIELD) : "";
    String id =
        !foreignId.isEmpty() && columns.find(foreignId) >= 0
            ? foreignId
            : settings.get(RecordSettings.ID_FIELD);
    int found = id.isEmpty() ? -1 : optional(id);
    idColumn = found == labelColumn ? -1 : found;
    hasIds = idColumn >= 0 && columns.find(id) >= 0;
    if (!id.isEmpty() && columns.find(id) < 0 && !id.equals(RecordSettings.ID_FIELD.fallback())) {
      notes.add("There is no column '" + id + "' (id.field), so row numbers are the ids.");
    }
    numbers = new ColumnNumbers(this, source.options().decimalMarks());
  }

  /** Opens the file and hands it to a reader, which then owns it. */
  static <T> T open(
      DataSource source, Settings settings, Purpose purpose, Function<DataFile, T> reader) {
    try {
      TableOpener opener = new TableOpener(source, settings, purpose == Purpose.SURVEY);
      try {
        return reader.apply(new DataFile(source, opener, settings, purpose));
      } catch (IOException | RuntimeException e) {
        opener.close();
        throw e;
      }
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  boolean isTopic() {
    return source.records() != null;
  }

  /** Whether the first rows have a column of ids. */
  boolean hasIds() {
    return hasIds;
  }

  String name() {
    return source.name();
  }

  /** The column, or an {@link InputException} that says why it is needed. */
  int require(String name, String why) {
    int column = columns.find(name);
    if (column < 0) {
      throw absent(name, why);
    }
    return column;
  }

  InputException absent(String name, String why) {
    return refusal(
        "has no column '%s' (%s); its columns are %s"
            .formatted(name, why, Columns.list(columns.names())));
  }

  /** The column, or one that later rows may fill, or -1. */
  int optional(String name) {
    int column = columns.find(name);
    return column >= 0 ? column : table.reserve(name);
  }

  /** An error with all that was assumed so far, since that is often its cause. */
  InputException refusal(String problem) {
    return new InputException(
        name() + " " + problem + (notes.isEmpty() ? "" : ". " + String.join(" ", notes)));
  }

  InputException unusable() {
    Row first = ahead.peek();
    String cause =
        first != null && first.problem() != null ? at(first, first.problem()) : firstProblem();
    return refusal("has no usable rows" + (cause.isEmpty() ? "" : "; " + cause));
  }

  /** Where a row lies, as in "line 7". */
  String place(Row row) {
    return table.place(row);
  }

  private String at(Row row, Rejection problem) {
    return place(row) + ": " + problem.getMessage();
  }

  /**
   * Moves to the next row, usable or not.
   *
   * @param reader is given each whole row, and throws a {@link Rejection} if it cannot use it
   */
  boolean advance(Consumer<Row> reader) {
    Row row;
    try {
      row = ahead.isEmpty() ? table.next() : ahead.remove();
    } catch (IOException e) {
      throw source.unreadable(e);
    }
    if (row == null) {
      return false;
    }
    rows++;
    current = row;
    usable = false;
    try {
      if (row.problem() != null) {
        throw row.problem();
      }
      reader.accept(row);
      usable = true;
    } catch (Rejection e) {
      skipped.computeIfAbsent(e.reason(), unused -> new Count(at(row, e))).times++;
    }
    return true;
  }

  /**
   * Like {@link #advance}, but passes over unusable rows.
   *
   * @throws InputException at the end of a file that had no usable row
   */
  boolean advanceToUsable(Consumer<Row> reader) {
    while (advance(reader)) {
      if (usable) {
        return true;
      }
    }
    requireUsableRow(labelled);
    return false;
  }

  /**
   * @param evenIfEmpty whether a file with no rows at all is refused too
   */
  void requireUsableRow(boolean evenIfEmpty) {
    if (rows == skippedRows() && (evenIfEmpty || rows > 0)) {
      throw unusable();
    }
  }

  /** Stops counting the rows that were skipped for these reasons as faults. */
  void excuse(Set<String> reasons) {
    skipped.keySet().removeAll(reasons);
  }

  private long skippedRows() {
    return skipped.values().stream().mapToLong(count -> count.times).sum();
  }

  private String firstProblem() {
    return skipped.values().stream().map(count -> count.first).findFirst().orElse("");
  }

  String cell(int column) {
    return current.cell(column);
  }

  /** The cell in the id column, if there is one and it has a value. */
  @Nullable String ownId() {
    String id = cell(idColumn);
    if (lacksValue(idColumn, id)) {
      return null;
    }
    // An exporter may store a whole number as 2.0000001E7 or 42.000000000.
    return table.isTyped() && table.storesNumbers(idColumn) ? Labels.spelling(id) : id;
  }

  /** Whether a level, a label or an id is missing. Beside real nulls, NA is a value. */
  boolean lacksValue(int column, String cell) {
    return ValueText.lacksValue(cell)
        && (cell.isEmpty() || !table.isTyped() || table.storesNumbers(column));
  }

  /** Among real ids a bare row number could be another row's id. */
  String id() {
    String own = ownId();
    if (own == null && hasIds) {
      count("Rows without an id", "it is called 'row " + rows + "'");
    }
    return own != null ? own : hasIds ? "row " + rows : Long.toString(rows);
  }

  void note(String note) {
    notes.add(note);
  }

  /** Counts something that was assumed about the current row. */
  void count(String kind, String detail) {
    counts.computeIfAbsent(kind, unused -> new Count(place(current) + ": " + detail)).times++;
  }

  /** How a column spells its numbers. */
  Numbers numbers(int column) {
    return numbers.of(column);
  }

  /** How most columns spell their numbers, which holds for classes and levels too. */
  Numbers prevailingNumbers() {
    return numbers.prevailing();
  }

  /** For a numeric feature's column: refuses an unclear decimal mark, and notes a doubtful one. */
  void checkNumbers(int column) {
    numbers.check(column);
  }

  /** What was assumed and what was left out so far; null if there is nothing to tell. */
  @Nullable String report() {
    List<String> all = new ArrayList<>(notes);
    counts.forEach(
        (kind, count) ->
            all.add("%s: %d; the first is %s.".formatted(kind, count.times, count.first)));
    if (!skipped.isEmpty()) {
      all.add(
          "Skipped %d of %d rows of %s; the first is %s."
              .formatted(skippedRows(), rows, name(), firstProblem()));
    }
    return all.isEmpty() ? null : String.join("\n", all);
  }

  @Override
  public void close() {
    try {
      opener.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
