package dev.discern.formats.internal.table;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.discern.formats.internal.records.Rejection;
import java.util.List;
import java.util.regex.Pattern;

/** How a file spells its numbers. One spelling holds for the whole file. */
enum Numbers {
  POINT('.', "5.1"),
  COMMA(',', "5,1");

  private static final Pattern MISSING = Pattern.compile("(?i)|[-?.]|#?n/?a|null|none");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)[-+]?(nan|inf|infinity)");
  private static final Pattern MAYBE_THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}");
  private static final Pattern DECORATED =
      Pattern.compile(
          "[-+(\u2212]?\\p{Sc}? ?(\\d{1,3}([,.' \u202f]\\d{3})++|\\d+)([.,]\\d+)? ?[%)\\p{Sc}]?");

  private final char separator;
  private final String example;

  Numbers(char separator, String example) {
    this.separator = separator;
    this.example = example;
  }

  /**
   * Decimal commas, if they outnumber points and are not all like 1,234, which has two readings.
   */
  static Numbers detect(List<String> cells) {
    int lead = 0;
    boolean certain = false;
    for (String cell : cells) {
      if (cell.indexOf(',') >= 0 && !Double.isNaN(COMMA.value(cell))) {
        lead++;
        certain |= !MAYBE_THOUSANDS.matcher(cell).matches();
      } else if (cell.indexOf('.') >= 0 && !Double.isNaN(POINT.value(cell))) {
        lead--;
      }
    }
    return certain && lead > 0 ? COMMA : POINT;
  }

  /** Whether a person would call the cell a number, even in a spelling that is not read. */
  static boolean resemblesNumber(String cell) {
    return !Double.isNaN(POINT.value(cell))
        || !Double.isNaN(COMMA.value(cell))
        || DECORATED.matcher(cell).matches();
  }

  static boolean isAbsent(String cell) {
    return MISSING.matcher(cell).matches() || NOT_FINITE.matcher(cell).matches();
  }

  /** The cell's value, or a {@link Rejection}. */
  double parse(String column, String cell) {
    double value = value(cell);
    if (!Double.isNaN(value)) {
      return value;
    }
    String start =
        "column '" + column + "' is " + (cell.isEmpty() ? "empty" : Rejection.quote(cell));
    if (MISSING.matcher(cell).matches()) {
      throw new Rejection(Rejection.MISSING_FEATURE, start);
    }
    if (NOT_FINITE.matcher(cell).matches()) {
      throw new Rejection(Rejection.NOT_FINITE, start + ", not a finite number");
    }
    throw new Rejection(Rejection.NOT_NUMERIC, start + ", not a plain number such as " + example);
  }

  /** The cell with a decimal point, if it is a number. */
  String withPoint(String cell) {
    return this == POINT || Double.isNaN(value(cell)) ? cell : cell.replace(separator, '.');
  }

  /** NaN unless the cell is plain decimal: Java's own parser also takes 1f, 2d and hexadecimal. */
  private double value(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if ((c < '0' || c > '9') && c != separator && "+-eE".indexOf(c) < 0) {
        return Double.NaN;
      }
    }
    try {
      return cell.isEmpty()
          ? Double.NaN
          : NumberInput.parseDouble(cell.replace(separator, '.'), true);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
