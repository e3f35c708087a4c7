package dev.discern.formats.internal.table;

import dev.discern.formats.internal.records.Rejection;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Delimited text under a header line. */
final class CsvTable implements Table {
  /** In order of preference: a comma is the likeliest to be part of a name. */
  private static final String DELIMITERS = "\t;,|";

  private final CSVParser parser;
  private final Iterator<CSVRecord> records;
  private final List<String> columns = new ArrayList<>();
  private final Deque<Row> ahead = new ArrayDeque<>();

  /** The text is at its start; the first line is the first that is not blank. */
  CsvTable(BufferedReader text, String firstLine) throws IOException {
    boolean declared = firstLine.matches("sep=.");
    parser =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(declared ? firstLine.charAt(4) : delimiter(firstLine))
            .setIgnoreSurroundingSpaces(true)
            .get()
            .parse(text);
    records = parser.iterator();
    if (declared) {
      read();
    }
    Row header = read();
    if (header == null) {
      throw new IOException("it has no header line");
    }
    columns.addAll(header.cells());
    while (columns.get(columns.size() - 1).isEmpty()) {
      columns.remove(columns.size() - 1);
    }
    for (Row row = read(); row != null; row = read()) {
      ahead.add(row);
      if (Table.sampled(ahead.size(), columns.size())) {
        break;
      }
    }
    if (header.cells().size() == columns.size() && hasRowNames()) {
      columns.add(0, "");
    }
  }

  private static char delimiter(String header) {
    String unquoted = header.replaceAll("\"[^\"]*\"", "").stripTrailing();
    char best = ',';
    long most = 0;
    for (int i = 0; i < DELIMITERS.length(); i++) {
      char candidate = DELIMITERS.charAt(i);
      long count = unquoted.chars().filter(c -> c == candidate).count();
      if (count > most) {
        most = count;
        best = candidate;
      }
    }
    return best;
  }

  /** R's write.table starts each row with a unique name for which the header has no cell. */
  private boolean hasRowNames() {
    int width = columns.size();
    return ahead.size() > 1
        && ahead.stream().allMatch(row -> row.cells().size() == width + 1)
        && ahead.stream().anyMatch(row -> !row.cells().get(width).isEmpty())
        && ahead.stream().map(row -> row.cells().get(0)).distinct().count() == ahead.size();
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public List<Row> sample() {
    return ahead.stream().map(this::checkWidth).toList();
  }

  @Override
  public @Nullable Row next() throws IOException {
    Row row = ahead.isEmpty() ? read() : ahead.remove();
    return row == null ? null : checkWidth(row);
  }

  private Row checkWidth(Row row) {
    List<String> cells = row.cells();
    int width = cells.size();
    while (width > columns.size() && cells.get(width - 1).isEmpty()) {
      width--;
    }
    if (width == columns.size()) {
      return row;
    }
    String message = "the row has " + width + " cells, but the header has " + columns.size();
    return new Row(row.line(), List.of(), new Rejection(Rejection.WRONG_LENGTH, message));
  }

  private @Nullable Row read() throws IOException {
    try {
      while (records.hasNext()) {
        List<String> cells = new ArrayList<>(columns.size());
        boolean blank = true;
        for (String cell : records.next().values()) {
          String text = cell.replace('\u00a0', ' ').strip();
          blank &= text.isEmpty();
          cells.add(text);
        }
        if (!blank) {
          return new Row(parser.getCurrentLineNumber(), cells, null);
        }
      }
      return null;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }
}
