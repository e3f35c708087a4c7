package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.records.Event;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Named columns of text, read a row at a time. */
public interface Table extends Closeable {
  /** The cells of a row and, when its shape is wrong, the problem. */
  record Row(long line, String[] cells, @Nullable Rejection problem, Event event) {
    public Row(long line, String[] cells, @Nullable Rejection problem) {
      this(line, cells, problem, Event.NONE);
    }

    public static Row broken(long line, String reason, String message) {
      return new Row(line, new String[0], new Rejection(reason, message));
    }

    /** Empty for a column that the row does not reach, and for -1, which is no column. */
    public String cell(int column) {
      String cell = column >= 0 && column < cells.length ? cells[column] : null;
      return cell == null ? "" : cell;
    }
  }

  /** The names so far; a table whose rows name their own fields may gain more. */
  List<String> columns();

  /** The columns that a header or a schema names, whatever the rows hold; none for JSON. */
  default List<String> declaredColumns() {
    return isJson() ? List.of() : columns();
  }

  /** The next row that is not blank, or null at the end. */
  @Nullable Row next() throws IOException;

  /** What {@link Row#line} counts, as messages call it. */
  default String unit() {
    return "line";
  }

  /** Where a row lies, as in "line 7". */
  default String place(Row row) {
    return unit() + " " + row.line();
  }

  /** Whether the rows are JSON objects, which may be the records of a topic. */
  default boolean isJson() {
    return false;
  }

  /** Whether a row can leave the column out, as opposed to having no value in it. */
  default boolean mayOmit(int column) {
    return isJson();
  }

  /** Whether a column such as {@code e[0]} is part of a list, and not just named so. */
  default boolean isNested(int column) {
    return false;
  }

  /** How many of the column's cells were read as JSON objects so far. */
  default long objectsIn(int column) {
    return 0;
  }

  /** Releases what the table opened itself. */
  @Override
  default void close() throws IOException {}

  /** The column in which a field that only later rows have will appear, or -1 if none can. */
  default int reserve(String name) {
    return -1;
  }

  /** The values that the file declares for a column; empty when it declares none. */
  default List<String> levels(int column) {
    return List.of();
  }

  /** Whether the column has held values that the file stores as numbers, and not as text. */
  default boolean storesNumbers(int column) {
    return false;
  }

  /** Whether the file stores types and real nulls, so that text such as NA is only text. */
  default boolean isTyped() {
    return false;
  }

  /** Whether the file declares that a column is not numeric, whatever its cells look like. */
  default boolean isText(int column) {
    return false;
  }
}
