package dev.discern.formats.internal.table;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the character that separates a table's cells. */
final class Delimiters {
  /** In order of preference: a comma is the likeliest to be part of a cell. */
  private static final String MARKS = "\t;|,";

  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");
  private static final Pattern CELL =
      Pattern.compile("(?<![^\\s;|,])\"(?:[^\"]++|\"\")*+\"(?![^\\s;|,])");
  private static final Pattern MARK = Pattern.compile("[" + MARKS + "]");

  private Delimiters() {}

  /** The delimiter that cuts the lines into the most rows of one width, with the most numbers. */
  static char detect(List<String> lines) {
    char best = ',';
    long most = 0;
    int rows = 0;
    for (int i = 0; i < MARKS.length(); i++) {
      char mark = MARKS.charAt(i);
      List<String[]> table = table(new Splitter(mark), lines);
      // Cutting 5,1;3,5 at its commas also yields numbers, but leaves 1;3 behind.
      long score = table.stream().mapToLong(row -> 1 + numbers(row)).sum();
      if (score > most) {
        most = score;
        best = mark;
        rows = table.size();
      }
    }
    List<String> spaced = lines.stream().filter(Delimiters::isSpaced).toList();
    // Lines of prose above a short table may outnumber its rows.
    long numeric = spaced.stream().filter(line -> numbers(line.split(" +", -1)) > 0).count();
    return 2 * spaced.size() > lines.size() && (rows < 2 || numeric >= rows) ? ' ' : best;
  }

  /** The first rows, each on one line though its quoted cells run over several. */
  static List<String> withCellsWhole(List<String> lines) {
    return CELL.matcher(String.join("\n", lines))
        .replaceAll(cell -> Matcher.quoteReplacement(cell.group().replace('\n', ' ')))
        .lines()
        .limit(Header.ROWS)
        .toList();
  }

  /** Several words, with no other delimiter outside quotes and decimals. */
  private static boolean isSpaced(String line) {
    String[] words = QUOTED.matcher(line).replaceAll("q").strip().split(" +", -1);
    return words.length > 1
        && Arrays.stream(words)
            .noneMatch(
                word ->
                    MARK.matcher(word).find()
                        && (word.endsWith(",") || !Numbers.resemblesNumber(word)));
  }

  /** The lines that the splitter cuts into the commonest number of cells above one. */
  private static List<String[]> table(Splitter splitter, List<String> lines) {
    List<String[]> rows =
        lines.stream()
            .map(splitter::split)
            .filter(Objects::nonNull)
            .filter(row -> row.length > 1)
            .toList();
    int width = commonWidth(rows);
    return rows.stream().filter(row -> row.length == width).toList();
  }

  /** The commonest number of cells above one; 0 if no row has so many. */
  static int width(Splitter splitter, List<String> lines) {
    return commonWidth(table(splitter, lines));
  }

  private static long numbers(String[] cells) {
    return Arrays.stream(cells).filter(Numbers::resemblesNumber).count();
  }

  /** The number of cells that most rows have; of two, the greater. */
  static int commonWidth(List<String[]> rows) {
    return rows.stream().collect(groupingBy(row -> row.length, counting())).entrySet().stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse(0);
  }
}
