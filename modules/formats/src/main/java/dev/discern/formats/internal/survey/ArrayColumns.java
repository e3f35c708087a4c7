package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.NameList;
import dev.discern.formats.internal.table.CellFile;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns {@code name[0]}, {@code name[1]} and so on, which are one feature or none.
 *
 * @param columns the place of each element among the file's columns
 */
record ArrayColumns(String name, List<Integer> columns) {
  private static final Pattern ELEMENT = Pattern.compile("(?s)(.+?)\\[\\d+].*");

  /** The list that a column belongs to, at whatever depth; null if there is none. */
  static @Nullable String listOf(String column) {
    Matcher element = ELEMENT.matcher(column);
    return element.matches() ? element.group(1) : null;
  }

  /** The array of that name, which has no columns if the file has no {@code name[0]}. */
  static ArrayColumns find(CellFile file, String name) {
    return new ArrayColumns(
        name,
        IntStream.iterate(0, i -> i + 1)
            .map(i -> file.find(name + "[" + i + "]"))
            .takeWhile(column -> column >= 0)
            .boxed()
            .toList());
  }

  /** Whether it holds only numbers, and equally many in each row that has it. */
  boolean isVector(IntFunction<ColumnProfile> profiles) {
    List<ColumnProfile> elements = columns.stream().map(profiles::apply).toList();
    return elements.stream().anyMatch(element -> element.numbers().count() > 0)
        && elements.stream()
            .allMatch(
                element ->
                    element.present() == elements.get(0).present()
                        && element.words().cells() <= element.numbers().count());
  }

  /** As the setting {@code features} has it. */
  String declaration() {
    return NameList.escape(name) + "[" + columns.size() + "]";
  }
}
