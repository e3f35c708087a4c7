package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.records.Rejection;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Which columns of a table are its features, label and id. */
final class Layout {
  /** What R, readr and pandas call a column of row names. */
  private static final Pattern ROW_NAMES =
      Pattern.compile("|Unnamed: \\d+(\\.\\d+)?|\\.\\.\\.1|row\\.?names");

  private static final int MOST_NAMES_SHOWN = 12;

  final Settings settings;
  final Features features;
  final Numbers numbers;
  final int[] featureColumns;

  /** Each is -1 when there is none. */
  final int labelColumn;

  final int idColumn;

  /** The columns that were passed over in choosing the features, if they had to be chosen. */
  final List<String> leftOut = new ArrayList<>();

  private final String source;
  private final List<String> columns;
  private final List<Table.Row> sample;

  Layout(String source, Table table, Settings given, boolean labelled) {
    this.source = source;
    columns = table.columns();
    sample = table.sample().stream().filter(row -> row.problem() == null).toList();
    String label = given.get(RecordSettings.LABEL_FIELD);
    labelColumn = labelled ? find(label, "name the label with --label") : columns.indexOf(label);
    Settings filled = withIdColumn(given);
    idColumn = columns.indexOf(filled.get(RecordSettings.ID_FIELD));
    if (filled.get(RecordSettings.FEATURES).isEmpty()) {
      if (sample.isEmpty()) {
        throw new InputException(source + " has no usable rows" + firstProblem(table));
      }
      filled = filled.with(RecordSettings.FEATURES, chooseFeatures());
    }
    settings = filled;
    features = RecordSettings.features(settings);
    featureColumns =
        features.columns().stream().mapToInt(name -> find(name, "it is a feature")).toArray();
    numbers =
        Numbers.detect(
            sample.stream()
                .flatMap(row -> Arrays.stream(featureColumns).mapToObj(row.cells()::get))
                .toList());
  }

  private static String firstProblem(Table table) {
    for (Table.Row row : table.sample()) {
      if (row.problem() != null) {
        return "; line " + row.line() + ": " + row.problem().getMessage();
      }
    }
    return "";
  }

  /** A column headed ID or Id is the id too: as a feature it would leak the order of the rows. */
  private Settings withIdColumn(Settings given) {
    String id = given.get(RecordSettings.ID_FIELD);
    if (columns.contains(id)) {
      return given;
    }
    return columns.stream()
        .filter(id::equalsIgnoreCase)
        .findFirst()
        .map(name -> given.with(RecordSettings.ID_FIELD, name))
        .orElse(given);
  }

  private int find(String name, String remedy) {
    int index = columns.indexOf(name);
    if (index < 0) {
      throw new InputException(
          "%s has no column '%s' (%s); its first line names %s"
              .formatted(source, name, remedy, list(columns)));
    }
    if (index != columns.lastIndexOf(name)) {
      throw new InputException(source + " has two columns named '" + name + "'; rename one");
    }
    return index;
  }

  private String chooseFeatures() {
    List<String> names = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      String name = columns.get(i);
      if (i == labelColumn || i == idColumn) {
        continue;
      }
      if (ROW_NAMES.matcher(name).matches() || !isNumeric(i)) {
        leftOut.add(name.isEmpty() ? "column " + (i + 1) : name);
      } else {
        names.add(name);
      }
    }
    if (names.isEmpty()) {
      throw new InputException(
          source + " has no numeric column to use as a feature among " + list(columns));
    }
    return declare(names);
  }

  /** Numeric unless mostly text, so that a bad cell costs its row and not its column. */
  private boolean isNumeric(int column) {
    int numeric = 0;
    int text = 0;
    for (Table.Row row : sample) {
      String cell = row.cells().get(column);
      if (Numbers.resemblesNumber(cell)) {
        numeric++;
      } else if (!Numbers.isAbsent(cell)) {
        text++;
      }
    }
    return numeric > 0 && numeric >= text;
  }

  /** The value of the features setting, in which a run of e[0], e[1], ... is one array. */
  private static String declare(List<String> names) {
    List<String> items = new ArrayList<>();
    int next = 0;
    while (next < names.size()) {
      String stem = names.get(next).replaceFirst("(?<=.)\\[0]$", "");
      int width = 0;
      while (next + width < names.size()
          && names.get(next + width).equals(stem + "[" + width + "]")) {
        width++;
      }
      items.add(Features.escape(stem) + (width > 0 ? "[" + width + "]" : ""));
      next += Math.max(1, width);
    }
    return String.join(",", items);
  }

  static String list(List<String> names) {
    int shown = Math.min(names.size(), MOST_NAMES_SHOWN);
    String more = shown < names.size() ? " and " + (names.size() - shown) + " more" : "";
    return String.join(", ", names.stream().limit(shown).map(Rejection::quote).toList()) + more;
  }
}
