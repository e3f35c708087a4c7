package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.IgnoredLabels;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.text.Names;
import java.util.HashMap;
import java.util.Map;

/** Turns the cells of a file's label column into classes. */
final class LabelColumn {
  private static final int MOST_REMEMBERED = 10_000;

  private final DataFile file;
  private final int column;
  private final Numbers numbers;
  private final LabelAliases aliases;
  private final IgnoredLabels ignored;
  private final Map<String, String> byCell = new HashMap<>();
  private final Map<String, String> byFoldedName = new HashMap<>();
  private boolean warned;

  /** For labels as they are written, which the pipeline will give their aliases. */
  LabelColumn(DataFile file, int column, Numbers numbers, Settings settings) {
    this(file, column, numbers, settings, LabelAliases.NONE);
  }

  /** For the classes as a model has them, after their aliases. */
  static LabelColumn ofClasses(DataFile file, Settings settings) {
    return new LabelColumn(
        file,
        file.labelColumn,
        file.prevailingNumbers(),
        settings,
        settings.get(RecordSettings.LABEL_ALIASES));
  }

  private LabelColumn(
      DataFile file, int column, Numbers numbers, Settings settings, LabelAliases aliases) {
    this.file = file;
    this.column = column;
    this.numbers = numbers;
    this.aliases = aliases;
    ignored = settings.get(RecordSettings.LABEL_IGNORE);
  }

  /** Stops the warning of labels that look alike, for a caller that reports them itself. */
  LabelColumn withoutWarning() {
    warned = true;
    return this;
  }

  /** As {@link #read}, but the empty text for a row that has no label. */
  String readIfAny(Table.Row row) {
    try {
      return read(row);
    } catch (Rejection e) {
      if (e.reason().equals(Rejection.NO_LABEL)) {
        return "";
      }
      throw e;
    }
  }

  /** The row's class, or a {@link Rejection}. */
  String read(Table.Row row) {
    String cell = row.cell(column);
    String label = byCell.get(cell);
    if (label == null) {
      String name = file.table.columns().get(column);
      if (!cell.isEmpty() && file.lacksValue(column, cell)) {
        throw new Rejection(
            Rejection.NO_LABEL, "label '" + name + "' is '" + cell + "', which means missing");
      }
      if (ignored.contains(numbers.withPoint(cell))) {
        throw new Rejection(
            Rejection.NO_LABEL, "label '" + name + "' is '" + cell + "', which label.ignore lists");
      }
      label =
          Labels.among(
              aliases.apply(Labels.canonical(name, numbers.withPoint(cell))), byCell.values());
      if (byCell.size() < MOST_REMEMBERED) {
        byCell.put(cell, label);
        warnOfTwin(file.place(row), label);
      }
    }
    return label;
  }

  /** Classes a and A may well differ, so they are kept apart; but a typing slip is likelier. */
  private void warnOfTwin(String place, String label) {
    String twin = byFoldedName.putIfAbsent(Names.fold(label).replaceFirst("\\.$", ""), label);
    if (twin != null && !twin.equals(label) && !warned) {
      warned = true;
      file.note(
          "The label %s on %s looks like %s, but counts as a class of its own; label.aliases merges them."
              .formatted(Rejection.quote(label), place, Rejection.quote(twin)));
    }
  }
}
