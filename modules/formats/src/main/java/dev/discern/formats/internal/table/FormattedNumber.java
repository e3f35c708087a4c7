package dev.discern.formats.internal.table;

import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a number as a spreadsheet shows it: grouped, in brackets, with a currency or a percent. */
final class FormattedNumber {
  /** Longer text is no number that a person would read. */
  private static final int LONGEST = 64;

  /** The typographic minus, dash and apostrophe, and what a keyboard has for each. */
  private static final String VARIANTS = "\u2212\u2013\u2019";

  private static final String USUAL = "--'";

  private static final Pattern WITH_POINT = number("\\.", ",");
  private static final Pattern WITH_COMMA = number(",", "\\.");

  /** Dollars of other countries have letters before the sign, as in R$ and US$. */
  private static final Pattern CURRENCY = Pattern.compile("[A-Z]{0,2}\\$|\\p{Sc}");

  /** The accounting format shows zero as a dash beside the currency. */
  private static final Pattern ACCOUNTING_ZERO = Pattern.compile("\\p{Sc} *-|- *\\p{Sc}");

  private FormattedNumber() {}

  /** Digits are grouped in threes, or in India in twos before the last three. */
  private static Pattern number(String decimalMark, String groupMark) {
    String whole =
        "[1-9]\\d{0,2}(?<mark>[ '%1$s])\\d{3}(?:\\k<mark>\\d{3})*|[1-9]\\d?(?:%1$s\\d\\d)+%1$s\\d{3}|\\d*"
            .formatted(groupMark);
    return Pattern.compile(
        "(?<before>[^\\d.,]*+)(?<whole>%s)(?:%s(?<fraction>\\d+))?(?:[eE](?<exponent>[-+]?\\d{1,3}))?(?<after>[^\\d.,]*)"
            .formatted(whole, decimalMark));
  }

  /** The number, of which 12% is 0.12 and (12) is -12, or NaN. */
  static double parse(String cell, char decimalMark) {
    if (!mayBeNumber(cell)) {
      return Double.NaN;
    }
    // This form has plain spaces for the no-break kinds, and plain digits for the full-width ones.
    String text = Normalizer.normalize(cell, Normalizer.Form.NFKC);
    for (int i = 0; i < VARIANTS.length(); i++) {
      text = text.replace(VARIANTS.charAt(i), USUAL.charAt(i));
    }
    Matcher parts = (decimalMark == '.' ? WITH_POINT : WITH_COMMA).matcher(text);
    if (!parts.matches()) {
      return Double.NaN;
    }
    String whole = parts.group("whole");
    String fraction = parts.group("fraction");
    if (whole.isEmpty() && fraction == null) {
      return ACCOUNTING_ZERO.matcher(text).matches() ? 0 : Double.NaN;
    }
    String frame = (parts.group("before") + "0" + parts.group("after")).replace(" ", "");
    boolean percent = frame.indexOf('%') >= 0;
    String signs = percent ? frame.replaceFirst("%", "") : CURRENCY.matcher(frame).replaceFirst("");
    double sign =
        switch (signs) {
          case "0", "+0" -> 1;
          case "-0", "0-", "(0)" -> -1;
          default -> Double.NaN;
        };
    String exponent = parts.group("exponent");
    // Moving the exponent gives the double nearest to 0.143 for 14.3%, which dividing does not.
    int power = (exponent == null ? 0 : Integer.parseInt(exponent)) - (percent ? 2 : 0);
    return sign
        * Double.parseDouble(
            digits(whole) + "." + (fraction == null ? "" : fraction) + "e" + power);
  }

  /**
   * A quick test that rules out words, dates and times before the pattern is tried. It also keeps
   * 10² from becoming 102.
   */
  private static boolean mayBeNumber(String cell) {
    if (cell.isEmpty() || cell.length() > LONGEST) {
      return false;
    }
    int dashes = 0;
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      boolean word = Character.isLetter(c) && (c | ' ') != 'e' && cell.indexOf('$', i) < 0;
      boolean superscript = c > 0x7f && Character.getType(c) == Character.OTHER_NUMBER;
      if (word || superscript || c == ':' || c == '/' || (c == '-' && ++dashes > 1)) {
        return false;
      }
    }
    return true;
  }

  private static String digits(String grouped) {
    StringBuilder digits = new StringBuilder();
    for (int i = 0; i < grouped.length(); i++) {
      if (Character.isDigit(grouped.charAt(i))) {
        digits.append(grouped.charAt(i));
      }
    }
    return digits.toString();
  }
}
