package dev.discern.formats.internal.survey;

import static java.util.stream.Collectors.joining;

import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.NameList;
import dev.discern.core.internal.features.Times.DateOrder;
import dev.discern.core.internal.settings.AliasAdvice;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Setting;
import dev.discern.core.internal.settings.SettingSources;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.Table;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a whole file to find the settings that fit it. Settings that are given stay as they are.
 */
public final class Survey {
  private final CellFile file;
  private final Scan scan;
  private final IdRepeats repeats;

  /** Null unless the records hold one table, whose rows get their labels later. */
  private final @Nullable TableSurvey table;

  private Settings settings;

  private Survey(CellFile file, Settings given, boolean labelled) {
    this.file = file;
    LabelAliases aliases = given.get(RecordSettings.LABEL_ALIASES);

    Scan records = new Scan(file, aliases);
    RowHistories histories = new RowHistories(RowIds.of(file, given), file.labelColumn());
    repeats = new IdRepeats(file);
    read(labelled, records, histories);
    table = TableSurvey.of(file, histories, given);
    if (table == null) {
      file.requireUsableRow();
    }
    scan = table == null ? records : table.scan(aliases);
    boolean open = given.get(FeatureSettings.FEATURES).isEmpty();
    settings = open ? SettingSources.respell(given, file.names()) : given;
    settings = settings.withDefault(FeatureSettings.MISSING, "learn");
    int id = table == null ? idColumn() : table.idColumn();
    if (table != null) {
      settings = table.describe(settings);
    } else if (!file.isTopic() && !histories.hasChangeEvents()) {
      // On a topic of whole examples, a later record with an id is there to replace the earlier.
      declareUnique(id);
    }
    spellAsColumn(RecordSettings.LABEL_FIELD, file.labelColumn());
    spellAsColumn(RecordSettings.ID_FIELD, id);
    if (settings.isGiven(RecordSettings.TIME_FIELD)) {
      spellAsColumn(RecordSettings.TIME_FIELD, file.find(settings.get(RecordSettings.TIME_FIELD)));
    }
    chooseDateOrder();
    FeatureSurvey features = new FeatureSurvey(file, scan, new LateColumns(scan, table), settings);
    if (open) {
      features.choose(candidates().filter(i -> i != id).boxed().toList());
    } else {
      features.describeGiven();
    }
    settings = settings.with(features.chosen());
    FeatureSettings.features(settings); // Refuses given settings that contradict the file.
    features.tell();
    chooseEventTime(features.times());
    if (table != null) {
      settings = table.withWindow(settings, features.lateColumns());
    } else {
      warnOfOpenLabels();
    }
    warnOfLabelSpellings();
  }

  /**
   * @param labelled whether the rows have labels, against which the columns are then checked
   */
  public static Survey of(DataSource source, Settings given, boolean labelled) {
    try (CellFile file = CellFile.open(source, given, labelled)) {
      return new Survey(file, given, labelled);
    }
  }

  /**
   * Feeds both views, since only the end shows which is right, and a pipe can be read only once.
   */
  private void read(boolean labelled, Scan records, RowHistories histories) {
    while (file.next()) {
      Table.Row row = file.row();
      repeats.add(row);
      if (labelled && file.isJson()) {
        histories.add(row, file.label());
      }
      if (labelled && file.label().isEmpty()) {
        records.addOpen(row);
      } else {
        records.add(row.cells(), file.label());
      }
    }
  }

  private IntStream candidates() {
    return IntStream.range(0, file.names().size())
        .filter(i -> i != file.labelColumn() && i != file.idColumn());
  }

  /** Records, unlike files, are matched letter for letter. */
  private void spellAsColumn(Setting<String> field, int column) {
    if (column >= 0 && !file.names().get(column).equals(settings.get(field))) {
      settings = settings.with(field, file.names().get(column));
    }
  }

  /** The column that id.field names, or else one that is named like an id and never repeats. */
  private int idColumn() {
    if (settings.isGiven(RecordSettings.ID_FIELD)
        || (file.idColumn() >= 0 && scan.profile(file.idColumn()).present() > 0)) {
      return file.idColumn();
    }
    int found =
        candidates()
            .filter(i -> repeats.isUnique(i) && scan.profile(i).filled() == scan.column(i).rows())
            .findFirst()
            .orElse(-1);
    if (found >= 0) {
      file.note("The id is %s, as %s.".formatted(file.list(List.of(found)), repeats.extent()));
    }
    return found;
  }

  private void declareUnique(int id) {
    if (repeats.isUnique(id)
        && scan.profile(id).filled() > 1
        && !settings.isGiven(RecordSettings.ID_UNIQUE)) {
      settings = settings.with(RecordSettings.ID_UNIQUE, "true");
      if (id == file.idColumn()) {
        file.note(
            "The id %s is taken for unique, as %s."
                .formatted(file.list(List.of(id)), repeats.extent()));
      }
    }
  }

  private void chooseDateOrder() {
    if (FeatureSettings.dateOrder(settings) != DateOrder.AUTO) {
      return;
    }
    DateOrderChoice choice =
        DateOrderChoice.of(
            candidates().filter(i -> scan.profile(i).holdsTimes()).mapToObj(scan::column).toList());
    if (choice.order() != DateOrder.AUTO && !settings.isGiven(FeatureSettings.DATE_ORDER)) {
      settings = FeatureSettings.withDateOrder(settings, choice.order());
      file.note(choice.sentence());
    }
  }

  private void chooseEventTime(List<SurveyedColumn> times) {
    if (!settings.isGiven(RecordSettings.TIME_FIELD)) {
      EventTimes.choose(times, FeatureSettings.dateOrder(settings))
          .ifPresent(
              column -> {
                settings = settings.with(RecordSettings.TIME_FIELD, column.name());
                file.note(
                    "The event time is %s, judging by its name or the order of the rows."
                        .formatted(file.list(List.of(column.index()))));
              });
    }
  }

  private void warnOfOpenLabels() {
    List<String> open = scan.labels().namedOpen();
    if (!open.isEmpty() && !settings.isGiven(RecordSettings.LABEL_IGNORE)) {
      file.note(
          "Warning: some labels count as classes, but may mean \"not known yet\". If so, run init again with --set label.ignore="
              + open.stream().map(NameList::escape).collect(joining(",")));
    }
  }

  private void warnOfLabelSpellings() {
    AliasAdvice.of(settings.get(RecordSettings.LABEL_ALIASES), scan.labels().aliases())
        .ifPresent(advice -> file.note("Warning: " + advice));
  }

  /** The settings given, with those that were chosen. */
  public Settings settings() {
    return settings;
  }

  /** Whether the records hold one table, whose rows come first and get their labels later. */
  public boolean isTable() {
    return table != null;
  }

  /** What was chosen and why, and which rows are of no use; null if there is nothing to tell. */
  public @Nullable String note() {
    return file.report();
  }
}
