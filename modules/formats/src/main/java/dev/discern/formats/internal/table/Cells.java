package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.ValueText;

/** What the text of a single cell means, whatever its column. */
final class Cells {

  private Cells() {}

  static String trim(String text, int from, int to) {
    return ValueText.trim(text, from, to);
  }

  static String trim(String text) {
    return trim(text, 0, text.length());
  }

  /** The fence around a table that was copied from a chat or a README. */
  static boolean isFence(String line) {
    return line.startsWith("```");
  }
}
