package dev.discern.formats.internal.table;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/** Finds the character that separates a table's cells. */
final class Delimiters {
  /** In order of preference: a comma is the likeliest to be part of a cell. */
  private static final String MARKS = "\t;|,";

  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");
  private static final Pattern MARK = Pattern.compile("[" + MARKS + "]");

  private Delimiters() {}

  /** The delimiter that cuts the lines into the most rows of one width, with the most numbers. */
  static char detect(List<String> lines) {
    if (2 * lines.stream().filter(Delimiters::isSpaced).count() > lines.size()) {
      return ' ';
    }
    char best = ',';
    long most = 0;
    for (int i = 0; i < MARKS.length(); i++) {
      long score = score(new Splitter(MARKS.charAt(i)), lines);
      if (score > most) {
        most = score;
        best = MARKS.charAt(i);
      }
    }
    return best;
  }

  /** Several words, with no other delimiter outside quotes and decimals. */
  private static boolean isSpaced(String line) {
    String[] words = QUOTED.matcher(line).replaceAll("q").strip().split(" +", -1);
    return words.length > 1
        && Arrays.stream(words)
            .noneMatch(word -> MARK.matcher(word).find() && !Numbers.resemblesNumber(word));
  }

  private static long score(Splitter splitter, List<String> lines) {
    List<String[]> rows = lines.stream().map(splitter::split).filter(Objects::nonNull).toList();
    int width = commonWidth(rows);
    // Cutting 5,1;3,5 at its commas also yields numbers, but leaves 1;3 behind.
    return width < 2
        ? 0
        : rows.stream()
            .filter(row -> row.length == width)
            .mapToLong(row -> 1 + Arrays.stream(row).filter(Numbers::resemblesNumber).count())
            .sum();
  }

  /** The number of cells that most rows have; of two, the greater. */
  static int commonWidth(List<String[]> rows) {
    return rows.stream().collect(groupingBy(row -> row.length, counting())).entrySet().stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse(0);
  }
}
