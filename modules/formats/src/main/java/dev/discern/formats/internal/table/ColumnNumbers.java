package dev.discern.formats.internal.table;

import dev.discern.formats.internal.table.Table.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides how each column of a file spells its numbers. The column's own cells come first, then
 * what the user stated, then the other columns.
 */
final class ColumnNumbers {
  /** Cells that are outnumbered this many times may be typing slips. */
  private static final int SLIP_RATIO = 20;

  /**
   * One in ten numbers with three decimals ends in 0, which is usually dropped. So this many
   * decimals rarely all show three digits.
   */
  private static final int CONVINCING = 30;

  private static final Pattern HUNDREDS = Pattern.compile("\\D*[1-9]\\d\\d\\D*");
  private static final Pattern ENDS_IN_ZERO = Pattern.compile(".*0\\D*");

  /** Currencies that are written before the amount only where a point marks decimals. */
  private static final Pattern POINT_CURRENCY = Pattern.compile("[-(]?[$£¥₹].*");

  /** What the first cells of one column show. */
  private static final class Evidence {
    /** The counts of cells that only one spelling reads, such as 81.5 and 1.234,5. */
    int points;

    int commas;

    /** The rows whose cell has two readings, such as 1,234 and 1.234. */
    final List<Row> ambiguous = new ArrayList<>();

    /** How many of those have a point. */
    int ambiguousPoints;

    /** Whether a cell surely has a thousands mark, as 1.234,5 does. That is no typing slip. */
    boolean grouped;

    Numbers shown() {
      return commas > points ? Numbers.COMMA : points > 0 ? Numbers.POINT : Numbers.UNDECIDED;
    }

    /** A rare cell such as 5,1 among many such as 1.234 must not make thousands of them all. */
    boolean decides() {
      int contradicted =
          shown() == Numbers.COMMA ? ambiguousPoints : ambiguous.size() - ambiguousPoints;
      return shown() != Numbers.UNDECIDED
          && (grouped || SLIP_RATIO * Math.max(points, commas) >= contradicted);
    }
  }

  private final DataFile file;
  private final Map<Integer, Numbers> stated = new HashMap<>();
  private final @Nullable Numbers fallback;
  private final Map<Integer, Evidence> evidence = new HashMap<>();
  private final Map<Integer, Numbers> decided = new HashMap<>();
  private @Nullable Numbers prevailing;

  ColumnNumbers(DataFile file, DecimalMarks marks) {
    this.file = file;
    fallback = marks.fallback();
    marks
        .byColumn()
        .forEach((name, mark) -> stated.put(file.require(name, "--decimal-mark names it"), mark));
  }

  Numbers of(int column) {
    return decided.computeIfAbsent(column, this::decide);
  }

  private Numbers decide(int column) {
    if (stated.containsKey(column)) {
      return stated.get(column);
    }
    if (isStored(column)) {
      return Numbers.POINT;
    }
    Evidence cells = evidence(column);
    if (cells.decides()) {
      return cells.shown();
    }
    if (prevailing() != Numbers.UNDECIDED) {
      return prevailing();
    }
    return cells.shown() == Numbers.POINT || commasMarkThousands(column)
        ? Numbers.POINT
        : Numbers.UNDECIDED;
  }

  /**
   * Whether the column holds real numbers, which come with a point whatever text is beside them.
   * Whole numbers do not count beside text such as 1,5, which a spreadsheet failed to convert.
   */
  private boolean isStored(int column) {
    return file.table.storesNumbers(column)
        && (!anyCell(column, cell -> cell.contains(","))
            || anyCell(column, cell -> cell.contains(".") && !cell.contains(",")));
  }

  private boolean anyCell(int column, Predicate<String> test) {
    return file.sample.stream().map(row -> row.cell(column)).anyMatch(test);
  }

  /** The spelling that the user stated, or else that of over two thirds of the columns with one. */
  Numbers prevailing() {
    if (prevailing == null) {
      prevailing = fallback != null ? fallback : vote();
    }
    return prevailing;
  }

  private Numbers vote() {
    List<Numbers> shown =
        IntStream.range(0, file.columns.names().size())
            .filter(i -> i != file.labelColumn && i != file.idColumn)
            .filter(i -> !isStored(i) && evidence(i).decides())
            .filter(i -> CellCounts.of(file.sample, i).isNumeric())
            .mapToObj(i -> evidence(i).shown())
            .toList();
    long commas = shown.stream().filter(Numbers.COMMA::equals).count();
    long points = shown.size() - commas;
    return commas > 2 * points
        ? Numbers.COMMA
        : points > 2 * commas ? Numbers.POINT : Numbers.UNDECIDED;
  }

  private Evidence evidence(int column) {
    return evidence.computeIfAbsent(column, this::gather);
  }

  private Evidence gather(int column) {
    Evidence found = new Evidence();
    for (Row row : file.sample) {
      String cell = row.cell(column).replace('\uff0e', '.'); // The full-width point counts too.
      if (cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0) {
        boolean point = !Double.isNaN(Numbers.POINT.value(cell));
        boolean comma = !Double.isNaN(Numbers.COMMA.value(cell));
        if (point && comma) {
          found.ambiguous.add(row);
          found.ambiguousPoints += cell.contains(".") ? 1 : 0;
        } else if (point) {
          found.points++;
          found.grouped |= cell.contains(",");
        } else if (comma) {
          found.commas++;
          found.grouped |= cell.contains(".");
        }
      }
    }
    return found;
  }

  /** A format that drops the decimals of 950 would not keep the zeros of 1,200. */
  private boolean commasMarkThousands(int column) {
    List<String> cells = evidence(column).ambiguous.stream().map(row -> row.cell(column)).toList();
    if (cells.isEmpty() || !cells.stream().allMatch(cell -> cell.contains(","))) {
      return false;
    }
    return cells.stream().allMatch(POINT_CURRENCY.asMatchPredicate())
        || (hasHundreds(column)
            && (cells.size() >= CONVINCING
                || cells.stream().anyMatch(ENDS_IN_ZERO.asMatchPredicate())));
  }

  private boolean hasHundreds(int column) {
    return anyCell(column, HUNDREDS.asMatchPredicate());
  }

  /**
   * Asks for the decimal mark of a feature's column if many of its cells cannot be read without it,
   * and notes a reading that may well be wrong.
   */
  void check(int column) {
    if (fallback != null || stated.containsKey(column) || isStored(column)) {
      return;
    }
    Evidence cells = evidence(column);
    if (cells.decides() || cells.ambiguous.isEmpty()) {
      return;
    }
    String name = file.table.columns().get(column);
    List<Row> unread =
        cells.ambiguous.stream()
            .filter(row -> Double.isNaN(of(column).value(row.cell(column))))
            .toList();
    if (SLIP_RATIO * unread.size() > file.sample.size()) {
      Row row = unread.get(0);
      String cell = row.cell(column);
      throw file.refusal(
          "has '%s' in column '%s' (%s), and nothing shows whether that is %s or %s; %s"
              .formatted(
                  cell,
                  name,
                  file.place(row),
                  Numbers.POINT.value(cell),
                  Numbers.COMMA.value(cell),
                  DecimalMarks.HOW_TO_CHOOSE));
    }
    Row row = cells.ambiguous.get(0);
    String cell = row.cell(column);
    double value = of(column).value(cell);
    boolean asThousands = Math.abs(value) >= Math.abs(otherReading(column, cell));
    // Programs write 1.234 for a fraction far more often than for a thousand.
    boolean doubtful =
        asThousands ? cell.contains(".") && !hasHundreds(column) : hasHundreds(column);
    if (doubtful && !Double.isNaN(value)) {
      file.note(
          "Column '%s' is '%s' on %s, which was read as %s; if that is wrong, %s."
              .formatted(name, cell, file.place(row), value, DecimalMarks.HOW_TO_CHOOSE));
    }
  }

  private double otherReading(int column, String cell) {
    return (of(column) == Numbers.COMMA ? Numbers.POINT : Numbers.COMMA).value(cell);
  }
}
