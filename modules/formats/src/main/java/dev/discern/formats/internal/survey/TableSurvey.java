package dev.discern.formats.internal.survey;

import static java.util.stream.Collectors.joining;

import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.NameList;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.records.Change;
import dev.discern.formats.internal.survey.RowHistories.History;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.Table;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the settings for records that hold one table, whose rows get their labels later. */
final class TableSurvey {
  /** Whole examples may lack their label in fewer than one in this many rows. */
  private static final int STRAY = 100;

  private final CellFile file;
  private final RowHistories histories;
  private final List<String> shownOpen;
  private final List<String> namedOpen;
  private final List<String> open;

  private TableSurvey(CellFile file, RowHistories histories, Settings given) {
    this.file = file;
    this.histories = histories;
    boolean guesses = !given.isGiven(RecordSettings.LABEL_IGNORE);
    LabelChanges labels = histories.labels();
    shownOpen = guesses ? labels.shownOpen() : List.of();
    namedOpen = guesses ? labels.namedOpen(shownOpen, histories.hasChangeEvents()) : List.of();
    open = Stream.concat(shownOpen.stream(), namedOpen.stream()).sorted().toList();
  }

  /** Null unless the records are those of such a table. */
  static @Nullable TableSurvey of(CellFile file, RowHistories histories, Settings given) {
    if (histories.hasChangeEvents() && histories.all().isEmpty()) {
      file.note(
          "Warning: no column is named like an id, so each change event counts as a row. Name the"
              + " table's key with --set id.field=COL.");
    }
    TableSurvey survey = new TableSurvey(file, histories, given);
    return survey.isTable() ? survey : null;
  }

  private boolean isTable() {
    LabelChanges labels = histories.labels();
    if (!histories.ids().certain() && !labels.goOneWay(this::isOpen)) {
      return false;
    }
    if (histories.hasChangeEvents()) {
      List<History> inserts =
          histories.all().stream()
              .filter(row -> row.first.event().change() == Change.CREATE)
              .toList();
      return inserts.isEmpty()
          ? histories.all().stream().anyMatch(row -> isOpen(row.firstLabel))
          : oftenComeOpen(inserts) || oftenComeOpen(histories.all());
    }
    // A file in which no row comes again is an export, whose rows without a label are just unused.
    return oftenComeOpen(histories.all()) && (file.isTopic() || labels.labelled(this::isOpen) > 0);
  }

  private boolean oftenComeOpen(Collection<History> rows) {
    long count = rows.stream().filter(row -> isOpen(row.firstLabel)).count();
    return count > 0 && count * STRAY >= rows.size();
  }

  private boolean isOpen(String label) {
    return label.isEmpty() || open.contains(label);
  }

  /** One row for each id: its features as they first came, with its last label. */
  Scan scan(LabelAliases aliases) {
    Scan scan = new Scan(file, aliases);
    for (History row : histories.all()) {
      if (hasFeatures(row.first)) {
        scan.add(row.first.cells(), isOpen(row.label) ? "" : row.label);
      }
      if (isOpen(row.firstLabel)) {
        scan.addOpen(row.first);
      }
    }
    return scan;
  }

  private boolean hasFeatures(Table.Row row) {
    return IntStream.range(0, row.cells().length)
        .anyMatch(i -> i != idColumn() && i != file.labelColumn() && !row.cell(i).isEmpty());
  }

  /** The column that holds the id, or -1 if only the record key does. */
  int idColumn() {
    return histories.ids().column();
  }

  Set<Integer> changedWithLabel() {
    return histories.changedWithLabel(this::isOpen);
  }

  /** The settings with those of the id and the label, of which the file's notes then tell. */
  Settings describe(Settings given) {
    file.excuseRowsWithoutLabels();
    file.note(
        "The records hold one table, whose rows get their labels later. Surveyed %d rows as they first came, of which %d have a label by now."
            .formatted(
                histories.all().size(),
                histories.all().stream().filter(row -> !isOpen(row.label)).count()));
    Settings settings = given.withDefault(RecordSettings.ID_UNIQUE, "true");
    if (!given.isGiven(RecordSettings.ID_FIELD)) {
      settings = withId(settings);
    }
    if (!open.isEmpty()) {
      settings =
          settings.with(
              RecordSettings.LABEL_IGNORE,
              open.stream().map(NameList::escape).collect(joining(",")));
    }
    if (!shownOpen.isEmpty()) {
      file.note(
          "Labels that mean \"not known yet\" (label.ignore), as new rows have them and lose them later: %s."
              .formatted(quote(shownOpen)));
    }
    if (!namedOpen.isEmpty()) {
      file.note(
          "Warning: label.ignore has %s only because such words tend to mean \"not known yet\". Take out any that is a class."
              .formatted(quote(namedOpen)));
    }
    List<String> classes = histories.labels().classes(open);
    if (classes.size() == 1 && !given.isGiven(PipelineSettings.DEFAULT_LABEL)) {
      file.note(
          "Warning: the only class so far is %s. If the other rows never get a label, name their class in feedback.default-label."
              .formatted(quote(classes)));
    }
    return settings;
  }

  private Settings withId(Settings settings) {
    if (idColumn() >= 0) {
      file.note("The id is %s.".formatted(file.list(List.of(idColumn()))));
      return settings.with(RecordSettings.ID_FIELD, file.names().get(idColumn()));
    }
    file.note("The id is the record key.");
    // By default a column that is named id would win over the key.
    return histories.all().stream().allMatch(row -> row.first.cell(file.idColumn()).isEmpty())
        ? settings
        : settings.with(RecordSettings.ID_FIELD, "");
  }

  private static String quote(List<String> labels) {
    return labels.stream().map(Rejection::quote).collect(joining(", "));
  }

  /**
   * The settings with a window that outlasts the rows' changes.
   *
   * @param lateColumns those that are set with the label, of which some may tell when
   */
  Settings withWindow(Settings settings, List<Integer> lateColumns) {
    Delays delays = new Delays(file, settings, lateColumns);
    histories.all().forEach(row -> delays.add(row, !isOpen(row.label)));
    return delays.withWindow(settings);
  }
}
