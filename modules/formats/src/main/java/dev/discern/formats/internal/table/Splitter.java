package dev.discern.formats.internal.table;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a row into trimmed cells. Commons CSV takes every row with escapes; the others are cut in
 * place. Going row by row means that a stray quote costs one row and not the rest of the file.
 */
final class Splitter {
  private final char delimiter;
  private final CSVFormat doubled;
  private final CSVFormat backslashed;
  private final List<String> cells = new ArrayList<>();

  /** A space stands for any run of spaces. */
  Splitter(char delimiter) {
    this.delimiter = delimiter;
    doubled =
        CSVFormat.DEFAULT.builder().setDelimiter(delimiter).setIgnoreSurroundingSpaces(true).get();
    // R's write.table puts a backslash before a quote, where CSV doubles it.
    backslashed = doubled.builder().setEscape('\\').get();
  }

  char delimiter() {
    return delimiter;
  }

  /** The cells, or null when the quotes do not pair up. */
  String @Nullable [] split(String row) {
    String[] strict = splitStrictly(row);
    return strict != null ? strict : parse(row, backslashed);
  }

  /** The same, but a quote in a quoted cell must be doubled, as RFC 4180 has it. */
  String @Nullable [] splitStrictly(String row) {
    cells.clear();
    int start = 0;
    while (start <= row.length()) {
      while (start < row.length() && row.charAt(start) == ' ') {
        start++;
      }
      if (delimiter == ' ' && start == row.length()) {
        break;
      }
      int end;
      if (start < row.length() && row.charAt(start) == '"') {
        end = row.indexOf('"', start + 1) + 1;
        if (end == 0 || (end < row.length() && row.charAt(end) != delimiter)) {
          return parse(row, doubled);
        }
        cells.add(Cells.trim(row, start + 1, end - 1));
      } else {
        end = row.indexOf(delimiter, start);
        end = end < 0 ? row.length() : end;
        cells.add(Cells.trim(row, start, end));
      }
      start = end + 1;
    }
    return cells.toArray(new String[0]);
  }

  private String @Nullable [] parse(String row, CSVFormat quoting) {
    List<CSVRecord> records = records(row, quoting);
    return records.size() != 1
        ? null
        : Arrays.stream(records.get(0).values())
            .filter(cell -> delimiter != ' ' || !cell.isEmpty())
            .map(Cells::trim)
            .toArray(String[]::new);
  }

  private static List<CSVRecord> records(String row, CSVFormat quoting) {
    try (CSVParser parser = CSVParser.parse(row, quoting)) {
      return parser.getRecords();
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }
}
