package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.text.Lines;
import dev.discern.core.internal.text.Lines.Line;
import dev.discern.formats.internal.table.Table.Row;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Delimited text: CSV, TSV and tables separated by spaces. */
final class CsvTable implements Table {
  /** How far to look for the end of a quoted cell that starts among the first lines. */
  private static final int MOST_HEAD_LINES = 10_000;

  private static final int CHARACTERS_PER_LINE = 32;

  private static final Pattern EXCEL_HINT = Pattern.compile("\"?sep=([^\"\\\\])\"?[,;\\s]*");

  private final Lines lines;
  private final Splitter splitter;
  private final Consumer<String> notes;

  /** How many cells most of the first rows have. */
  private final int usualWidth;

  private final String[] columns;
  private final List<String> names;
  private final Deque<Row> ahead;
  private final List<String> lowerCase;
  private final Set<String> known;

  /** The position of each column after a header that came again in another order; else null. */
  private int @Nullable [] places;

  private boolean notedStrayQuotes;

  /**
   * @param wanted the folded names of the columns that the settings ask for
   */
  CsvTable(Lines lines, Set<String> wanted, Consumer<String> notes) throws IOException {
    this.lines = lines;
    this.notes = notes;
    List<String> texts = lines.peek(Header.ROWS).stream().map(Line::text).toList();
    Matcher hint = EXCEL_HINT.matcher(texts.get(0));
    if (hint.matches()) {
      lines.next();
    }
    boolean endsInCell = texts.stream().filter(CsvTable::hasOddQuotes).count() % 2 == 1;
    List<String> rows =
        Delimiters.withCellsWhole(
            endsInCell ? lines.peek(MOST_HEAD_LINES).stream().map(Line::text).toList() : texts);
    splitter = new Splitter(hint.matches() ? hint.group(1).charAt(0) : Delimiters.detect(rows));
    usualWidth = Delimiters.width(splitter, rows);
    List<Row> head = new ArrayList<>();
    for (Row row = read(); row != null; row = head.size() < texts.size() ? read() : null) {
      head.add(row);
    }
    if (head.isEmpty()) {
      throw new IOException("it is empty");
    }
    Header header = new Header(head, wanted);
    columns = header.columns(splitter.delimiter(), unit(), notes).toArray(String[]::new);
    names = List.of(columns);
    lowerCase = lowerCase(columns, columns.length);
    known = Set.copyOf(lowerCase);
    ahead = new ArrayDeque<>(header.data());
  }

  @Override
  public List<String> columns() {
    return names;
  }

  @Override
  public @Nullable Row next() throws IOException {
    Row row = ahead.isEmpty() ? read() : ahead.remove();
    if (row == null || row.problem() != null) {
      return row;
    }
    int width = row.cells().length;
    while (width > columns.length && row.cell(width - 1).isEmpty()) {
      width--;
    }
    if (width != columns.length) {
      return Row.broken(
          row.line(),
          Rejection.WRONG_LENGTH,
          "the row has " + width + " cells, but the table has " + columns.length + " columns");
    }
    if (isHeader(row)) {
      return Row.broken(row.line(), Rejection.NOT_NUMERIC, "the row repeats the header");
    }
    return places == null
        ? row
        : new Row(
            row.line(), Arrays.stream(places).mapToObj(row::cell).toArray(String[]::new), null);
  }

  /** Files that were joined end to end each bring their header, and their order of columns. */
  private boolean isHeader(Row row) {
    if (!known.contains(row.cell(columns.length - 1).toLowerCase(Locale.ROOT))) {
      return false;
    }
    List<String> cells = lowerCase(row.cells(), columns.length);
    if (cells.equals(lowerCase)) {
      places = null;
      return true;
    }
    boolean reordered = known.size() == columns.length && cells.containsAll(lowerCase);
    if (reordered) {
      places = lowerCase.stream().mapToInt(cells::indexOf).toArray();
    }
    return reordered;
  }

  private static List<String> lowerCase(String[] cells, int count) {
    return Arrays.stream(cells, 0, count).map(cell -> cell.toLowerCase(Locale.ROOT)).toList();
  }

  private @Nullable Row read() throws IOException {
    for (Line line = lines.next(); line != null; line = lines.next()) {
      String[] cells = splitter.splitStrictly(line.text());
      cells = cells == null ? withOpenQuote(line) : cells;
      if (cells == null) {
        return Row.broken(
            line.number(), Rejection.WRONG_LENGTH, "a quoted cell does not end where it should");
      }
      if (!isBlank(cells) && !Cells.isFence(line.text())) {
        return new Row(line.number(), cells, null);
      }
    }
    return null;
  }

  private static boolean isBlank(String[] cells) {
    for (String cell : cells) {
      if (!cell.isEmpty()) {
        return false;
      }
    }
    return true;
  }

  /**
   * The cells of a row whose quoted cell holds line breaks, or a quote after a backslash. A row
   * that RFC 4180 can read is read so. Null means a stray quote, which costs only its line.
   */
  private String @Nullable [] withOpenQuote(Line first) throws IOException {
    String[] alone = splitter.split(first.text());
    if (!hasOddQuotes(first.text())
        || (alone != null && splitter.splitStrictly(first.text() + '"') == null)) {
      return alone;
    }
    List<Line> taken = new ArrayList<>();
    String row = joinUpToClosingQuote(first, taken);
    String[] cells = row == null ? null : splitter.splitStrictly(row);
    if (cells != null && cells.length == usualWidth) {
      noteStrayQuotes(first, taken);
      return cells;
    }
    cells = row == null || alone != null || areRows(first, taken) ? null : splitter.split(row);
    if (cells == null) {
      lines.putBack(taken);
      return alone;
    }
    return cells;
  }

  /** Null if the quote does not close within the length of a row. */
  private @Nullable String joinUpToClosingQuote(Line first, List<Line> taken) throws IOException {
    StringBuilder row = new StringBuilder(first.text());
    while (row.length() + CHARACTERS_PER_LINE * taken.size() < Lines.LONGEST) {
      Line line = lines.next();
      if (line == null) {
        break;
      }
      taken.add(line);
      row.append('\n').append(line.text());
      if (hasOddQuotes(line.text())) {
        return row.toString();
      }
    }
    return null;
  }

  /** Two lines of prose have equally many commas often enough, but three seldom do. */
  private void noteStrayQuotes(Line first, List<Line> taken) {
    if (!notedStrayQuotes && taken.size() > 1 && areRows(first, taken)) {
      notedStrayQuotes = true;
      notes.accept(
          "A quoted cell runs from line %d to line %d, so they are one row. Each looks like a row of its own; if it is, remove the stray quotes."
              .formatted(first.number(), first.number() + taken.size()));
    }
  }

  /** Two stray quotes pair up around lines that each have a row's worth of delimiters. */
  private boolean areRows(Line first, List<Line> taken) {
    long delimiters = count(first.text(), splitter.delimiter());
    return splitter.delimiter() != ' '
        && delimiters > 1
        && taken.stream().allMatch(line -> count(line.text(), splitter.delimiter()) == delimiters);
  }

  private static long count(String line, char mark) {
    return line.chars().filter(c -> c == mark).count();
  }

  private static boolean hasOddQuotes(String line) {
    return count(line, '"') % 2 == 1;
  }
}
