package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.ValueText;
import dev.discern.core.internal.text.Names;
import java.util.HashMap;
import java.util.Map;

/** Turns the cells of a file's label column into classes. */
final class LabelColumn {
  private static final int MOST_REMEMBERED = 10_000;

  private final DataFile file;
  private final Numbers numbers;
  private final LabelAliases aliases;
  private final Map<String, String> byCell = new HashMap<>();
  private final Map<String, String> byFoldedName = new HashMap<>();
  private boolean warned;

  /** For labels as they are written. */
  LabelColumn(DataFile file, Numbers numbers) {
    this(file, numbers, LabelAliases.NONE);
  }

  LabelColumn(DataFile file, Numbers numbers, LabelAliases aliases) {
    this.aliases = aliases;
    this.file = file;
    this.numbers = numbers;
  }

  /**
   * A column that does not warn of labels that look alike, for a caller that reports them itself.
   */
  static LabelColumn withoutWarning(DataFile file, Numbers numbers) {
    LabelColumn labels = new LabelColumn(file, numbers);
    labels.warned = true;
    return labels;
  }

  /** The row's class, or a {@link Rejection}. */
  String read(Table.Row row) {
    String cell = row.cell(file.labelColumn);
    String label = byCell.get(cell);
    if (label == null) {
      String column = file.columns.names().get(file.labelColumn);
      if (!cell.isEmpty() && ValueText.lacksValue(cell)) {
        throw new Rejection(
            Rejection.NO_LABEL, "label '" + column + "' is '" + cell + "', which means missing");
      }
      label =
          Labels.among(
              aliases.apply(Labels.canonical(column, numbers.withPoint(cell))), byCell.values());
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
