package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.ValueText;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the columns that are set with the label. A labelled row holds other values in them
 * than it held when it was scored, so history would teach what no new row can show.
 */
final class LateColumns {
  /** With fewer open rows than this, an export's may be stray lines. */
  private static final int FEWEST_IN_EXPORT = 10;

  private static final int FEWEST_IN_TABLE = 3;

  /** One in this many open rows may be out of line, as one is whose label was taken back. */
  private static final int EXCEPTIONS = 20;

  private static final double UNLIKELY = 0.001;

  private final Scan scan;
  private final Set<Integer> changed;
  private final boolean ofTable;

  /**
   * @param table null for an export, in which no change can be seen
   */
  LateColumns(Scan scan, @Nullable TableSurvey table) {
    this.scan = scan;
    ofTable = table != null;
    changed = table == null ? Set.of() : table.changedWithLabel();
  }

  /** Why the column is known too late, if it is. */
  @Nullable Finding objection(int index) {
    if (changed.contains(index)) {
      return Finding.CHANGES_WITH_LABEL;
    }
    List<String> open = scan.openCells(index);
    boolean comparable = open.size() >= (ofTable ? FEWEST_IN_TABLE : FEWEST_IN_EXPORT);
    if (!comparable && !ofTable) {
      return null;
    }
    SurveyedColumn labelled = scan.column(index).labelled();
    if (comparable && (isUnsetWhileOpen(labelled, open) || hasValueOfOneClass(labelled, open))) {
      return Finding.SET_WITH_LABEL;
    }
    return labelled.hints().isUpdateTime() ? Finding.UPDATE_TIME : null;
  }

  /** As {@code closed_at} and {@code refund} are: empty, 0 or false until the label comes. */
  private static boolean isUnsetWhileOpen(SurveyedColumn labelled, List<String> open) {
    Predicate<String> isSet =
        cell -> !ValueText.lacksValue(cell) && labelled.file().number(labelled.index(), cell) != 0;
    return isLacking(share(labelled.cells(), isSet), open, isSet);
  }

  /** As an amount has that is set to 0 on a return: most of one class has it, and no open row. */
  private static boolean hasValueOfOneClass(SurveyedColumn labelled, List<String> open) {
    ClassCounts all = ClassCounts.of(labelled.classes());
    return labelled.groups(cell -> cell).entrySet().stream()
        .anyMatch(
            value -> {
              ClassCounts group = value.getValue();
              int ofClass = all.count(group.majority());
              double byChance = group.rows() * (1 - (double) ofClass / all.rows());
              return 2 * group.count(group.majority()) >= ofClass
                  && byChance >= FEWEST_IN_EXPORT
                  && 4 * group.minority() <= byChance
                  && isLacking((double) group.rows() / all.rows(), open, value.getKey()::equals);
            });
  }

  /** Whether the open rows lack what that share of the labelled rows has, and not by chance. */
  private static boolean isLacking(double share, List<String> open, Predicate<String> test) {
    return share(open, test) * EXCEPTIONS <= share && Math.pow(1 - share, open.size()) < UNLIKELY;
  }

  private static double share(List<String> cells, Predicate<String> test) {
    return (double) cells.stream().filter(test).count() / Math.max(1, cells.size());
  }
}
