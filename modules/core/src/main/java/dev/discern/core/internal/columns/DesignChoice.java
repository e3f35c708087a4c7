package dev.discern.core.internal.columns;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.ColumnMap;
import dev.discern.core.internal.moments.Frame;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Works out a {@link Design} from stored moments. */
final class DesignChoice {
  /** The order of one feature's columns, which must not depend on the order of the rows. */
  private static final Comparator<Column> ORDER =
      Comparator.comparing(Column::role)
          .thenComparingInt(Column::element)
          .thenComparing(Column::level);

  private final Features features;
  private final ColumnLayout stored;
  private final MomentSet all;
  private final double rows;
  private final double[] means;

  DesignChoice(Features features, ColumnLayout stored, MomentSet all) {
    this.features = features;
    this.stored = stored;
    this.all = all;
    rows = (double) all.rows();
    means = IntStream.range(0, stored.size()).mapToDouble(j -> meanAbove(0, j)).toArray();
  }

  /** Of each stored column, over all rows. */
  double[] means() {
    return means;
  }

  private double meanAbove(double base, int place) {
    double sum = 0;
    double total = 0;
    for (Moments one : all.classes().values()) {
      sum += one.weight() * ((one.origin()[place] - base) + one.offset()[place]);
      total += one.weight();
    }
    return sum / total;
  }

  /** How many rows have a 1 in an indicator. */
  private long count(Column indicator) {
    int place = stored.place(indicator);
    return place < 0 ? 0 : Math.round(rows * means[place]);
  }

  private long gaps(Column value) {
    return count(Column.gap(value.feature()))
        + count(Column.elementGap(value.feature(), value.element()));
  }

  /** The stored layout with the mean of each column's present values as its fill. */
  ColumnLayout filledLayout() {
    double[] fills = new double[stored.size()];
    for (int j = 0; j < fills.length; j++) {
      Column column = stored.columns().get(j);
      double present = column.role() == Column.Role.VALUE ? rows - (double) gaps(column) : 0;
      double fill = stored.storedFill(j);
      fills[j] = present > 0 ? fill + meanAbove(fill, j) * rows / present : fill;
    }
    return new ColumnLayout(stored.columns(), fills);
  }

  /** The places of the design's columns, in order. */
  int[] columns(ColumnMap filling, boolean independent) {
    List<Column> columns = new ArrayList<>();
    for (Feature feature : features.all()) {
      List<Column> own = new ArrayList<>(stored.columnsOf(feature.key()));
      own.sort(
          Comparator.comparingInt((Column column) -> declaredRank(feature, column))
              .thenComparing(ORDER));
      own.removeIf(column -> column.role() != Column.Role.VALUE && count(column) == 0);
      if (feature.categorical()) {
        own.remove(baseline(feature, own));
      }
      columns.addAll(own);
    }
    if (independent) {
      columns.removeAll(redundant(columns, filling));
    }
    return columns.stream().mapToInt(stored::place).toArray();
  }

  private static int declaredRank(Feature feature, Column column) {
    int rank = column.role() == Column.Role.LEVEL ? feature.levels().indexOf(column.level()) : -1;
    return rank < 0 ? Integer.MAX_VALUE : rank;
  }

  private Column baseline(Feature category, List<Column> own) {
    if (!category.levels().isEmpty()) {
      return Column.ofLevel(category.key(), category.levels().get(0));
    }
    return own.stream()
        .filter(column -> column.role() != Column.Role.GAP)
        .max(Comparator.comparingLong(this::count))
        .orElse(Column.gap(category.key()));
  }

  /**
   * The made columns that are constant or follow from others, as the gaps of two features do that
   * are always missing together. The user's own numbers come first, so none of those is chosen.
   */
  private Set<Column> redundant(List<Column> columns, ColumnMap filling) {
    List<Column> ordered = columns.stream().sorted(Comparator.comparing(this::isMade)).toList();
    MomentSet set = filling.keep(ordered.stream().mapToInt(stored::place).toArray()).apply(all);
    Frame varying = Frame.of(set, false);
    double[] total = Packed.select(set.withinScatter(), varying.columns(), 1);
    double[][] centred = varying.means(set);
    double[] grand = new double[varying.dimension()];
    double[] weights = set.classes().values().stream().mapToDouble(Moments::weight).toArray();
    for (int k = 0; k < weights.length; k++) {
      Packed.addScaled(grand, weights[k] / Arrays.stream(weights).sum(), centred[k]);
    }
    for (int k = 0; k < weights.length; k++) {
      Packed.addScaled(centred[k], -1, grand);
      Kernels.BEST.addOuter(total, weights[k], centred[k], grand.length);
    }
    Set<Column> redundant = ordered.stream().filter(this::isMade).collect(Collectors.toSet());
    Set<Integer> dependent = Set.copyOf(Cholesky.factor(total, grand.length));
    for (int i = 0; i < grand.length; i++) {
      if (!dependent.contains(i)) {
        redundant.remove(ordered.get(varying.columns()[i]));
      }
    }
    return redundant;
  }

  /** Whether Discern made the column. Only a number that no row lacked is the user's own. */
  private boolean isMade(Column column) {
    return column.role() != Column.Role.VALUE
        || requireNonNull(features.find(column.feature())).type() == Feature.Type.TIME
        || gaps(column) > 0;
  }
}
