package dev.discern.cli.report;

import java.util.List;
import java.util.Locale;

/** Numbers and lists as people read them. What is not defined is a dash. */
final class Words {
  private static final int MOST_NAMES = 8;

  private Words() {}

  /** Four significant digits, or every digit before the point. */
  static String number(double value) {
    double size = Math.abs(value);
    if (!Double.isFinite(value) || value == 0) {
      return value == 0 ? "0" : "-";
    }
    return String.format(
        Locale.ROOT,
        size < 1e-4 || size >= 1e12 ? "%.2e" : size >= 999.95 ? "%.0f" : "%.4g",
        value);
  }

  static String fixed(double value) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%.3f", value) : "-";
  }

  static String percent(double share) {
    return Double.isFinite(share) ? String.format(Locale.ROOT, "%.1f%%", 100 * share) : "-";
  }

  static String p(double p) {
    if (Double.isNaN(p)) {
      return "-";
    }
    return p < 1e-300 ? "< 1e-300" : p < 0.001 ? String.format(Locale.ROOT, "%.1e", p) : fixed(p);
  }

  /** As in "p = 0.020". */
  static String pIs(double p) {
    return (p < 1e-300 ? "p " : "p = ") + p(p);
  }

  static String freedom(double df) {
    return String.format(Locale.ROOT, Math.abs(df - Math.rint(df)) < 1e-6 ? "%.0f" : "%.1f", df);
  }

  static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** As in "a, b and c", or "a, b and 20 more". */
  static String list(List<String> items) {
    if (items.size() < 2) {
      return String.join("", items);
    }
    int shown = Math.min(items.size() - 1, MOST_NAMES);
    int rest = items.size() - shown;
    return String.join(", ", items.subList(0, shown))
        + " and "
        + (rest == 1 ? items.get(shown) : rest + " more");
  }

  /** The text with a stand-in for each character that would steer a terminal or break a line. */
  static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069]", "\uFFFD");
  }

  /** At most this many characters. */
  static String shorten(String text, int most) {
    return text.codePointCount(0, text.length()) <= most
        ? text
        : text.substring(0, text.offsetByCodePoints(0, most - 1)) + "…";
  }

  static String html(String text) {
    return printable(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
