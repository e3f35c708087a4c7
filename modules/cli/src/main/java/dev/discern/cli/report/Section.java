package dev.discern.cli.report;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A titled part of the report, which text and HTML each lay out in their own way. */
record Section(String title, List<String> paragraphs, List<Table> tables) {
  /**
   * @param rows each starts with its name
   * @param confusion whether the cells are counts, with the right answers on the diagonal
   */
  record Table(String caption, List<String> head, List<List<String>> rows, boolean confusion) {
    private static final int MOST_ROWS = 30;

    /** The first rows of a table, with a caption that says if there are more. */
    static Table of(String caption, List<String> head, int count, IntFunction<List<String>> row) {
      return new Table(
          count > MOST_ROWS
              ? "%s (the first %d of %d; JSON has all)".formatted(caption, MOST_ROWS, count)
              : caption,
          head,
          IntStream.range(0, Math.min(count, MOST_ROWS)).mapToObj(row).toList(),
          false);
    }
  }

  static List<String> cells(Stream<String> first, Stream<String> rest) {
    return Stream.concat(first, rest).toList();
  }
}
