package dev.discern.core.internal.columns;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.FormatException;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.moments.ColumnMap;
import dev.discern.core.internal.moments.MomentSet;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that a model is fitted on, as an affine map of the stored ones: the design matrix of
 * statistics. Immutable.
 *
 * <p>It holds the features of today's settings, in their order. A missing number is filled with the
 * mean of those that were present. Each category leaves out one level, its baseline: the first that
 * is declared, or else the commonest. A column that Discern made, and not the user, is left out if
 * it says nothing new.
 */
public final class Design {

  private final Features features;
  private final List<String> names;

  /** The stored columns with the means as their fills; null if a row's numbers are the design. */
  private final @Nullable ColumnLayout filled;

  private final double[] means;
  private final int[] kept;
  private final ColumnMap map;

  private Design(
      Features features, @Nullable ColumnLayout filled, double[] means, int[] kept, ColumnMap map) {
    this.features = features;
    this.filled = filled;
    this.means = means;
    this.kept = kept;
    this.map = map;
    names =
        filled == null
            ? features.numberNames()
            : columns().stream().map(column -> column.name(featureOf(column))).toList();
  }

  /** The design of moments whose columns are the numbers of the features' rows. */
  public static Design direct(Features features) {
    return new Design(features, null, new double[0], new int[0], ColumnMap.IDENTITY);
  }

  /**
   * @param all the moments of every row, in the stored layout
   * @param independent whether to leave out made columns that follow from others
   */
  public static Design of(
      Features features, ColumnLayout stored, MomentSet all, boolean independent) {
    if (RowEncoder.isDirect(stored, features)) {
      return direct(features);
    }
    for (Feature feature : features.all()) {
      List<Column> own = stored.columnsOf(feature.key());
      if (!own.isEmpty()
          && own.stream().filter(column -> column.role() == Column.Role.VALUE).count()
              != Column.values(feature)) {
        throw new FormatException("The model is damaged: its columns do not match its features");
      }
    }
    DesignChoice choice = new DesignChoice(features, stored, all);
    ColumnLayout filled = choice.filledLayout();
    ColumnMap map = stored.mapTo(filled);
    int[] kept = choice.columns(map, independent);
    return new Design(features, filled, choice.means(), kept, map.keep(kept));
  }

  /** The features of the settings. */
  public Features features() {
    return features;
  }

  /** A name for each column. */
  public List<String> names() {
    return names;
  }

  public List<Column> columns() {
    ColumnLayout layout = filled;
    if (layout != null) {
      return Arrays.stream(kept).mapToObj(layout.columns()::get).toList();
    }
    return features.all().stream()
        .flatMap(one -> IntStream.range(0, one.width()).mapToObj(i -> Column.value(one.key(), i)))
        .toList();
  }

  public Feature featureOf(Column column) {
    return requireNonNull(features.find(column.feature()));
  }

  /** Whether the stored moments have this column, even if the design leaves it out. */
  public boolean knows(Column column) {
    return filled == null ? column.role() == Column.Role.VALUE : filled.place(column) >= 0;
  }

  /** The levels of a category that were learned with a column of their own, the baseline too. */
  public List<String> ownLevels(Feature category) {
    return filled == null
        ? List.of()
        : filled.columnsOf(category.key()).stream()
            .filter(column -> column.role() == Column.Role.LEVEL)
            .map(Column::level)
            .toList();
  }

  /** Stored moments in these columns: the set itself, if they are the same. */
  public MomentSet moments(MomentSet stored) {
    return filled == null || stored.dimension() == 0 ? stored : map.apply(stored);
  }

  /** An encoder for one thread. */
  public Encoder encoder() {
    return new Encoder();
  }

  /** Writes rows in the design's columns. */
  public final class Encoder {
    private @Nullable RowEncoder stored;
    private final double[] columns = new double[names.size()];
    private boolean unknownGaps;

    private Encoder() {}

    /**
     * The row's columns, which last until the next row and must not be changed. A level that has no
     * column counts as the average level. A kind of gap that was never learned is NaN.
     */
    public double[] encode(Row row) {
      if (filled == null && features.equals(row.features())) {
        unknownGaps = row.hasGaps();
        return row.numbers();
      }
      if (stored == null) {
        stored =
            new RowEncoder(
                filled != null ? filled : new ColumnLayout(columns(), new double[columns.length]),
                filled == null ? null : means);
      }
      double[] all = stored.encode(row);
      unknownGaps = stored.hadUnknownGaps();
      for (int i = 0; i < columns.length; i++) {
        columns[i] = all[filled == null ? i : kept[i]];
      }
      return columns;
    }

    /** Whether the last row may have NaN columns. */
    public boolean hadUnknownGaps() {
      return unknownGaps;
    }
  }
}
