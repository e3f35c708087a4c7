package dev.discern.formats.internal.survey;

import static java.util.stream.Collectors.joining;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.NameList;
import dev.discern.core.internal.features.Times.DateOrder;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.Setting;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.CellFile;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Chooses the features and the settings of each, and keeps the reasons. */
final class FeatureSurvey {
  /** What Debezium's flattening adds to a row. */
  private static final Pattern CONNECTOR_FIELD =
      Pattern.compile("__(deleted|op|db|schema|table|lsn|txId|snapshot|ts_[mun]s|source_.+)");

  private final CellFile file;
  private final Scan scan;
  private final Settings given;
  private final DateOrder order;
  private final LateColumns late;
  private final List<Integer> lateColumns = new ArrayList<>();
  private final Map<String, Feature.Type> statedTypes = new HashMap<>();
  private final Map<String, String> chosen = new HashMap<>();
  private final Map<Finding, List<Integer>> findings = new EnumMap<>(Finding.class);
  private final List<SurveyedColumn> times = new ArrayList<>();
  private final List<Integer> unreadable = new ArrayList<>();
  private String firstUnreadable = "";

  FeatureSurvey(CellFile file, Scan scan, LateColumns late, Settings given) {
    this.late = late;
    this.file = file;
    this.scan = scan;
    this.given = given;
    order = FeatureSettings.dateOrder(given);
    given
        .family(FeatureSettings.TRANSFORM)
        .keySet()
        .forEach(name -> statedTypes.put(name, Feature.Type.NUMBER));
    given
        .family(FeatureSettings.LEVELS)
        .keySet()
        .forEach(name -> statedTypes.put(name, Feature.Type.DECLARED_CATEGORY));
    given
        .family(FeatureSettings.TYPE)
        .forEach(
            (name, type) ->
                statedTypes.put(name, Feature.Type.valueOf(type.toUpperCase(Locale.ROOT))));
  }

  /** Fills in the settings of the features that the user has named. */
  void describeGiven() {
    for (Feature feature : FeatureSettings.features(given).all()) {
      if (feature.array()) {
        file.require(feature.numberName(0), "it is a feature");
        useArray(ArrayColumns.find(file, feature.name()));
      } else {
        SurveyedColumn column = scan.column(file.require(feature.name(), "it is a feature"));
        use(feature.name(), column, choice(feature.name(), column));
      }
    }
  }

  /** Picks the features among the given columns. */
  void choose(List<Integer> candidates) {
    List<String> declarations = new ArrayList<>();
    Set<String> lists = new HashSet<>();
    Set<Integer> inVectors = new HashSet<>();
    for (int index : candidates) {
      String name = file.names().get(index);
      String list = ArrayColumns.listOf(name);
      if (list != null && lists.add(list)) {
        ArrayColumns array = ArrayColumns.find(file, list);
        if (array.isVector(scan::profile)
            && array.columns().stream().allMatch(i -> late.objection(i) == null)) {
          inVectors.addAll(array.columns());
          useArray(array);
          declarations.add(array.declaration());
        }
      }
      if (inVectors.contains(index)) {
        continue;
      }
      // A record's field can be a whole array of numbers, but not one element of a list.
      if (list != null && file.isNested(index)) {
        find(Objects.requireNonNullElse(late.objection(index), Finding.LISTS), index);
      } else if (consider(name, scan.column(index))) {
        declarations.add(NameList.escape(name));
      }
    }
    if (declarations.isEmpty()) {
      tell();
      throw file.refusal("has no column to use as a feature");
    }
    chosen.put(FeatureSettings.FEATURES.key(), String.join(",", declarations));
  }

  private Choice choice(String name, SurveyedColumn column) {
    Choice choice = new ColumnRules(column, order).choose(statedTypes.get(name));
    if (choice.objection() == Finding.JSON) {
      return choice;
    }
    if (file.isJson() && CONNECTOR_FIELD.matcher(name).matches()) {
      return choice.leftOut(Finding.CONNECTOR);
    }
    Finding objection = late.objection(column.index());
    if (objection == null) {
      return choice;
    }
    lateColumns.add(column.index());
    return choice.leftOut(objection);
  }

  private boolean consider(String name, SurveyedColumn column) {
    Choice choice = choice(name, column);
    boolean wanted =
        statedTypes.containsKey(name)
            || isGiven(FeatureSettings.DEFAULT, name)
            || isGiven(FeatureSettings.SENTINELS, name);
    if (choice.objection() != null && !wanted) {
      find(choice.objection(), column.index());
      return false;
    }
    file.require(name, "it is a feature"); // Refuses a name that two columns have.
    use(name, column, choice);
    return true;
  }

  private void use(String name, SurveyedColumn column, Choice choice) {
    int index = column.index();
    if (choice.type() != Feature.Type.NUMBER && !statedTypes.containsKey(name)) {
      chosen.put(key(FeatureSettings.TYPE, name), choice.type().name().toLowerCase(Locale.ROOT));
      Stream.of(Finding.TEXT, Finding.CODES, Finding.TIMES)
          .filter(choice.reasons()::contains)
          .forEach(why -> find(why, index));
    }
    suggestMissing(name, choice.missing(), index);
    if (choice.type() == Feature.Type.CATEGORY
        && !column.profile().markers().isEmpty()
        && !isGiven(FeatureSettings.SENTINELS, name)) {
      String levels =
          column.profile().markers().stream().map(NameList::escape).collect(joining(","));
      suggest(FeatureSettings.LEVELS, name, levels, Finding.MARKER_LEVELS, index);
    }
    if (choice.reasons().contains(Finding.HEAVY_TAIL)) {
      suggest(FeatureSettings.TRANSFORM, name, "log1p", Finding.HEAVY_TAIL, index);
    }
    if (choice.reasons().contains(Finding.OMITTED_ZEROS)) {
      suggest(FeatureSettings.DEFAULT, name, "0", Finding.OMITTED_ZEROS, index);
    } else if (column.profile().filled() < column.rows()
        && learnsGaps()
        && !isGiven(FeatureSettings.DEFAULT, name)) {
      find(Finding.GAPS, index);
    }
    if (choice.type() == Feature.Type.NUMBER) {
      checkNumbers(index);
    } else if (choice.type() == Feature.Type.TIME
        && choice.missing().isEmpty()
        && choice.objection() == null) {
      times.add(column);
    }
    if (lateColumns.contains(index)) {
      find(Finding.LATE_BUT_WANTED, index);
    } else {
      Leaks.of(column.labelled(), choice).ifPresent(leak -> find(leak, index));
    }
  }

  private boolean learnsGaps() {
    return given.get(FeatureSettings.MISSING).equals("learn");
  }

  private void useArray(ArrayColumns array) {
    array.columns().forEach(this::checkNumbers);
    List<String> words =
        array.columns().stream()
            .flatMap(i -> scan.profile(i).words().words().stream())
            .distinct()
            .toList();
    suggestMissing(array.name(), words, array.columns().get(0));
  }

  private void checkNumbers(int index) {
    file.checkNumbers(index);
    ColumnProfile profile = scan.profile(index);
    String cell = profile.firstUnreadable();
    if (cell != null) {
      firstUnreadable = unreadable.isEmpty() ? file.whyNoNumber(index, cell) : firstUnreadable;
      unreadable.add(index);
    }
  }

  private void suggestMissing(String name, List<String> values, int index) {
    if (!values.isEmpty()) {
      String list = values.stream().map(NameList::escape).collect(joining(","));
      suggest(FeatureSettings.SENTINELS, name, list, Finding.SENTINELS, index);
    }
  }

  private void suggest(Setting<?> family, String name, String value, Finding why, int index) {
    if (!isGiven(family, name)) {
      chosen.put(key(family, name), value);
      find(why, index);
    }
  }

  private boolean isGiven(Setting<?> family, String name) {
    return given.given().containsKey(key(family, name));
  }

  private static String key(Setting<?> family, String name) {
    return family.key().replace("*", name);
  }

  private void find(Finding finding, int index) {
    findings.computeIfAbsent(finding, unused -> new ArrayList<>()).add(index);
  }

  /** The settings to add to those given. */
  Map<String, String> chosen() {
    return chosen;
  }

  /** The columns that were found to be set with the label. */
  List<Integer> lateColumns() {
    return lateColumns;
  }

  /** The features in which every value is a time. */
  List<SurveyedColumn> times() {
    return times;
  }

  /** Adds a line for each kind of finding to the file's notes. */
  void tell() {
    findings.forEach((finding, columns) -> file.note(finding.about(file.list(columns))));
    if (!unreadable.isEmpty()) {
      file.note(
          "Warning: rows will be skipped for cells that cannot be read in %s; for example, %s."
              .formatted(file.list(unreadable), firstUnreadable));
    }
  }
}
