package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.ValueText;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What one pass over some rows keeps: a profile of each column and a sample of the rows. */
final class Scan {
  /** A row with a value in fewer than one in this many cells is nearly blank. */
  private static final int SPARSEST_ROW = 3;

  private final CellFile file;
  private final LabelAliases aliases;
  private final List<ColumnProfile> profiles = new ArrayList<>();
  private final RowSample sample = new RowSample();
  private final RowSample open = new RowSample();
  private final LabelSpellings labels = new LabelSpellings();
  private int @Nullable [] classes;
  private long rows;

  Scan(CellFile file, LabelAliases aliases) {
    this.file = file;
    this.aliases = aliases;
  }

  /**
   * @param written the label, which is empty if the row has none
   */
  void add(@Nullable String[] cells, String written) {
    rows++;
    for (int i = 0; i < cells.length; i++) {
      String cell = cells[i];
      if (cell != null) {
        profile(i).add(cell, file.number(i, cell), file.lacksValue(i, cell));
      }
    }
    String label = aliases.apply(written);
    labels.add(label);
    sample.add(cells, Labels.fold(label));
    classes = null;
  }

  /**
   * Keeps a row as it is while it waits for its label, to set against the labelled ones. A line
   * that is nearly blank, such as a total, is no such row.
   */
  void addOpen(Table.Row row) {
    List<String> cells =
        IntStream.range(0, row.cells().length)
            .filter(i -> i != file.idColumn() && i != file.labelColumn() && row.cells()[i] != null)
            .mapToObj(row::cell)
            .toList();
    long filled = cells.stream().filter(cell -> !ValueText.lacksValue(cell)).count();
    if (filled > 0 && filled * SPARSEST_ROW >= cells.size()) {
      open.add(row.cells(), "");
    }
  }

  ColumnProfile profile(int column) {
    while (profiles.size() <= column) {
      profiles.add(new ColumnProfile());
    }
    return profiles.get(column);
  }

  SurveyedColumn column(int index) {
    if (classes == null) {
      classes = sample.classes();
    }
    return new SurveyedColumn(file, index, profile(index), rows, sample.cells(index), classes);
  }

  /** The cells of a sample of the rows that had no label yet. */
  List<String> openCells(int column) {
    return open.cells(column);
  }

  LabelSpellings labels() {
    return labels;
  }
}
