package dev.discern.core.internal.features;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the text of a single value means, alike in files, records and the library. */
public final class ValueText {
  /** What R, pandas, Excel, Weka and databases write for no value. */
  private static final Set<String> NO_VALUE =
      Set.of("", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "?", "\\N");

  /** These can name a class or a level, but not a number or a time. */
  private static final Set<String> NO_NUMBER =
      Set.of("-", ".", "na", "n/a", "nan", "nat", "none", "null", "\u2013", "\u2014");

  /** What a spreadsheet shows for a formula that failed. */
  private static final Set<String> FORMULA_ERRORS =
      Set.of("#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!");

  private static final int LONGEST_MARKER = 4;
  private static final int LONGEST_NUMBER = 1_000;

  /** Stricter than Java, which would also take 0x1p3 and 2d. */
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?+((\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?+\\d++)?+|NaN|Infinity)");

  private ValueText() {}

  /** Part of the text, without the spaces, control characters and byte-order marks around it. */
  public static String trim(String text, int from, int to) {
    while (from < to && isPadding(text.charAt(from))) {
      from++;
    }
    while (to > from && isPadding(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  private static boolean isPadding(char c) {
    return c <= ' ' || (c >= 0xa0 && (Character.isSpaceChar(c) || c == 0xfeff || c == 0x200b));
  }

  public static boolean lacksValue(String text) {
    return text.length() <= LONGEST_MARKER
        ? NO_VALUE.contains(text)
        : text.charAt(0) == '#' && FORMULA_ERRORS.contains(text);
  }

  public static boolean lacksNumber(String text) {
    return lacksValue(text)
        || (text.length() <= LONGEST_MARKER && NO_NUMBER.contains(text.toLowerCase(Locale.ROOT)));
  }

  /** Whether the text is a boolean as PostgreSQL exports it. It may as well be a level. */
  public static boolean isLetterBoolean(String text) {
    return text.equals("t") || text.equals("f");
  }

  /** The number that plain decimal text spells, 1 for true and 0 for false; else null. */
  public static @Nullable Double number(String text) {
    if (Labels.isBoolean(text)) {
      return text.equalsIgnoreCase("true") ? 1.0 : 0.0;
    }
    return text.length() <= LONGEST_NUMBER && NUMBER.matcher(text).matches()
        ? Double.valueOf(text)
        : null;
  }
}
