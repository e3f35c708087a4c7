package dev.discern.formats.internal.survey;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.ExampleFile;
import java.io.ByteArrayInputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;

/** What a survey of some text chose and said, and how many rows those settings can then read. */
record Surveyed(Map<String, String> settings, String note, int usableRows) {
  static final int ROWS = 1500;

  /** Makes the cell of one row, whose class is {@code row % 3 == 0}. */
  interface Cells {
    Object of(int row, Random random);
  }

  /** A table of a measurement x, one other column and the label. */
  static Surveyed column(String name, Cells cells, String... given) {
    return lines(
        "x," + name + ",label\n",
        (row, random) ->
            "%s,%s,%s".formatted(random.nextGaussian(), cells.of(row, random), label(row)),
        given);
  }

  /** JSON Lines of a measurement x, the label, and whatever other members a row has. */
  static Surveyed json(Cells members, String... given) {
    return lines(
        "",
        (row, random) ->
            "{'x':%s,'label':'%s'%s}"
                .formatted(random.nextGaussian(), label(row), members.of(row, random))
                .replace('\'', '"'),
        given);
  }

  private static String label(int row) {
    return row % 3 == 0 ? "yes" : "no";
  }

  static Surveyed lines(String header, Cells line, String... given) {
    Random random = new Random(7);
    return of(
        IntStream.range(0, ROWS)
            .mapToObj(row -> line.of(row, random) + "\n")
            .collect(joining("", header, "")),
        given);
  }

  static Settings given(String... entries) {
    Map<String, String> values = new HashMap<>();
    for (String entry : entries) {
      values.put(entry.substring(0, entry.indexOf('=')), entry.substring(entry.indexOf('=') + 1));
    }
    return Settings.of(values);
  }

  static Surveyed of(String text, String... given) {
    Survey survey = Survey.of(source(text), given(given), true);
    int usable = 0;
    try (ExampleFile file = ExampleFile.open(source(text), survey.settings(), true)) {
      while (file.next()) {
        usable++;
      }
    }
    return new Surveyed(survey.settings().given(), Objects.toString(survey.note(), ""), usable);
  }

  static DataSource source(String text) {
    return DataSource.of("rows", new ByteArrayInputStream(text.getBytes(UTF_8)));
  }

  /** The settings as key=value, without the one that every survey adds. */
  List<String> choices() {
    return settings.entrySet().stream()
        .map(Object::toString)
        .filter(line -> !line.equals("features.missing=learn"))
        .toList();
  }
}
