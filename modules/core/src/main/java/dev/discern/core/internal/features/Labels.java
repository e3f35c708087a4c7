package dev.discern.core.internal.features;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Locale;
import java.util.regex.Pattern;

/** One spelling for each class or level, alike in records and files. */
public final class Labels {
  private static final int LONGEST = 256;

  /** With neither a point nor a signed exponent, text such as 1E5 is more likely a code. */
  private static final Pattern DECIMAL =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+([eE][-+]?\\d{1,2})?|[eE]\\+\\d{1,2})");

  private Labels() {}

  /** The class that the text names, or a {@link Rejection}. */
  public static String canonical(String field, String text) {
    String label = spelling(text);
    if (label.isEmpty()) {
      throw new Rejection(Rejection.NO_LABEL, "label '" + field + "' is missing or empty");
    }
    if (label.length() > LONGEST) {
      throw new Rejection(
          Rejection.BAD_LABEL, "label '" + field + "' is longer than " + LONGEST + " characters");
    }
    // Half a surrogate pair would not survive being stored as UTF-8, and the class would split.
    if (!isAscii(label) && !StandardCharsets.UTF_8.newEncoder().canEncode(label)) {
      throw new Rejection(Rejection.BAD_LABEL, "label '" + field + "' is not valid Unicode");
    }
    return label;
  }

  /**
   * The text without outer spaces, in Unicode's composed form, and with line breaks as a text
   * file's cells have them. A whole number loses its decimals; codes such as 007 and 1.10 stay as
   * they are.
   */
  public static String spelling(String text) {
    String label = ValueText.trim(text, 0, text.length());
    if (label.indexOf('\r') >= 0) {
      label = label.replace("\r\n", "\n").replace('\r', '\n');
    }
    if (label.isEmpty() || label.length() > LONGEST) {
      return label;
    }
    if ((label.indexOf('.') > 0 || label.indexOf('+') > 0) && DECIMAL.matcher(label).matches()) {
      BigDecimal number = new BigDecimal(label).stripTrailingZeros();
      return number.scale() <= 0 ? number.toPlainString() : label;
    }
    return isAscii(label) ? label : Normalizer.normalize(label, Normalizer.Form.NFC);
  }

  /** Whether the text is true or false, in any letter case. */
  public static boolean isBoolean(String text) {
    return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
  }

  /**
   * The label as the known ones spell it. Python writes True, spreadsheets TRUE and JSON true, and
   * all mean the same; any other label stays as it is.
   */
  public static String among(String label, Collection<String> known) {
    if (isBoolean(label) && !known.contains(label)) {
      for (String other : known) {
        if (other.equalsIgnoreCase(label)) {
          return other;
        }
      }
    }
    return label;
  }

  /** Equal for names that differ only in the case or width of their letters. */
  public static String fold(String name) {
    return (isAscii(name) ? name : Normalizer.normalize(name, Normalizer.Form.NFKC))
        .toLowerCase(Locale.ROOT);
  }

  /**
   * The text as it comes back from UTF-8, in which half a surrogate pair becomes a question mark.
   */
  static String storable(String text) {
    return isAscii(text)
        ? text
        : new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
  }

  private static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return false;
      }
    }
    return true;
  }
}
