package dev.discern.formats.internal.records;

import java.math.BigDecimal;
import java.util.regex.Pattern;

/** One spelling for each class, alike in records and files. */
public final class Labels {
  private static final int LONGEST = 256;
  private static final Pattern DECIMAL =
      Pattern.compile("-?(0|[1-9]\\d*)\\.\\d+([eE][-+]?\\d{1,2})?");

  private Labels() {}

  /**
   * The class that the text names, or a {@link Rejection}. A whole number loses its decimals; codes
   * such as 007 and 1.10 stay as they are.
   */
  public static String canonical(String field, String text) {
    String label = text.strip();
    if (label.isEmpty()) {
      throw new Rejection(Rejection.NO_LABEL, "label '" + field + "' is missing or empty");
    }
    if (label.length() > LONGEST) {
      throw new Rejection(
          Rejection.BAD_LABEL, "label '" + field + "' is longer than " + LONGEST + " characters");
    }
    if (label.indexOf('.') > 0 && DECIMAL.matcher(label).matches()) {
      BigDecimal number = new BigDecimal(label).stripTrailingZeros();
      return number.scale() <= 0 ? number.toPlainString() : label;
    }
    return label;
  }

  /** The shortest plain spelling of a JSON number; one with a vast exponent stays as it is. */
  static String ofNumber(String text) {
    return text.matches("-?[\\d.]+([eE][-+]?\\d{1,2})?")
        ? new BigDecimal(text).stripTrailingZeros().toPlainString()
        : text;
  }
}
