package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.ValueText;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Recognises a column that gives the label away, as one does that is filled in after the outcome.
 */
final class Leaks {
  /** The share of rows that may be out of line. The best measurement of an iris leaves 7%. */
  private static final double TOLERANCE = 0.02;

  /** Fewer rows than this may fall in line by chance. */
  private static final int FEWEST_ROWS = 10;

  private Leaks() {}

  static Optional<Finding> of(SurveyedColumn column, Choice choice) {
    if (byGaps(column, choice)) {
      return Optional.of(Finding.LEAK_BY_GAPS);
    }
    boolean leaks =
        switch (choice.type()) {
          case NUMBER -> byNumbers(column.numbers(List.of()));
          case CATEGORY, DECLARED_CATEGORY -> byLevels(column);
          case TIME -> false;
        };
    return leaks ? Optional.of(Finding.LEAK) : Optional.empty();
  }

  /** Whether having a value, or having none, marks out one class. */
  private static boolean byGaps(SurveyedColumn column, Choice choice) {
    ClassCounts all = ClassCounts.of(column.classes());
    Predicate<String> marker =
        choice.type() == Feature.Type.CATEGORY ? ValueText::lacksValue : ValueText::lacksNumber;
    // One side alone is enough: only frauds have a chargeback date, though not all of them do.
    return column
        .groups(cell -> marker.test(cell) || choice.missing().contains(cell))
        .values()
        .stream()
        .anyMatch(
            group ->
                marksClass(
                    group,
                    all,
                    2 * all.count(group.majority()) <= all.rows() ? 0.5 : 1 - TOLERANCE));
  }

  /** Whether one level marks out a class, or the levels together tell every row's class. */
  private static boolean byLevels(SurveyedColumn column) {
    ClassCounts all = ClassCounts.of(column.classes());
    Collection<ClassCounts> groups = column.groups(cell -> cell).values();
    // A level of one row is right about that row, and would be no better than a guess for another.
    double guess = (double) all.minority() / all.rows();
    return groups.stream().anyMatch(group -> marksClass(group, all, 1 - TOLERANCE))
        || isNearlyPerfect(
            groups.stream().mapToDouble(one -> one.rows() == 1 ? guess : one.minority()).sum(),
            all);
  }

  /** Whether each class has a range of the numbers to itself. */
  private static boolean byNumbers(NumberSample sample) {
    ClassCounts all = ClassCounts.of(sample.classes());
    List<ClassCounts> groups = List.copyOf(sample.byValue().values());
    long changes =
        IntStream.range(1, groups.size())
            .filter(i -> groups.get(i).majority() != groups.get(i - 1).majority())
            .count();
    // A row in another class's range makes two changes.
    double strays = (double) Math.max(0, changes - (all.classes() - 1)) / 2;
    return isNearlyPerfect(strays + groups.stream().mapToInt(ClassCounts::minority).sum(), all);
  }

  private static boolean isNearlyPerfect(double errors, ClassCounts all) {
    return all.minority() >= FEWEST_ROWS && errors <= TOLERANCE * all.minority();
  }

  /** Whether the group is of one class, has that share of it, and leaves out the other classes. */
  private static boolean marksClass(ClassCounts group, ClassCounts all, double share) {
    int label = group.majority();
    int others = all.rows() - all.count(label);
    return Math.min(group.rows(), others) >= FEWEST_ROWS
        && group.minority() <= TOLERANCE * Math.min(group.rows(), others)
        && group.count(label) >= share * all.count(label);
  }
}
