package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.Labels;
import dev.discern.formats.internal.records.Change;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * How the labels of a table's rows change, which shows the values that mean "not known yet". The
 * empty text is the label of a row that has none.
 */
final class LabelChanges {
  /** A label column with more values than this holds no classes, and is not followed further. */
  private static final int MOST_LABELS = 1000;

  /** Corrections take fewer than one in this many rows out of a class. */
  private static final int CORRECTED = 5;

  /** A change goes one way if it is this many times as common as the change back. */
  private static final int ONE_WAY = 4;

  private static final int FEWEST_CHANGES = 3;
  private static final double UNLIKELY = 0.01;

  private static final Pattern WAITING =
      Pattern.compile(
          "open|pending|tbd|un(decided|resolved|labell?ed|reviewed)|awaiting.*"
              + "|(in|under)[ _-]?(progress|review)");

  /** These name a class about as often as they name none. */
  private static final Pattern MAYBE_WAITING = Pattern.compile("unknown|new");

  private record Step(String from, String to) {}

  /** Counts for one value of the label. */
  private static final class Counts {
    /** The rows that were first seen with it, and those among them that an insert brought. */
    long first;

    long inserted;
    long entered;
    long left;

    long rows() {
      return first + entered;
    }
  }

  private final Map<String, Counts> labels = new TreeMap<>();
  private final Map<Step, Long> steps = new HashMap<>();

  /** Counts the label with which a row is first seen. */
  void first(String label, Change change) {
    Counts counts = counts(label);
    counts.first++;
    counts.inserted += change == Change.CREATE ? 1 : 0;
  }

  void changed(String from, String to) {
    counts(from).left++;
    counts(to).entered++;
    if (labels.size() < MOST_LABELS) {
      steps.merge(new Step(from, to), 1L, Long::sum);
    }
  }

  private Counts counts(String label) {
    return labels.size() < MOST_LABELS
        ? labels.computeIfAbsent(label, unused -> new Counts())
        : labels.getOrDefault(label, new Counts());
  }

  /** The values that the changes show to be no class. */
  List<String> shownOpen() {
    List<String> left = values().filter(label -> isLeft(counts(label))).toList();
    return values()
        .filter(label -> isOnlyInserted(label) || (left.contains(label) && leavesClasses(left)))
        .toList();
  }

  private static boolean isLeft(Counts counts) {
    return counts.left >= FEWEST_CHANGES
        && counts.left * CORRECTED >= counts.rows()
        && counts.entered * ONE_WAY <= counts.left;
  }

  /** Whether every insert has the value, though so many other rows do not that it is no chance. */
  private boolean isOnlyInserted(String label) {
    Counts counts = counts(label);
    long inserts = sum(one -> one.inserted);
    long others = sum(Counts::rows) - inserts;
    double share = (counts.rows() - counts.inserted + 1.0) / (others + 2.0);
    return counts.inserted == inserts
        && counts.rows() < inserts + others
        && Math.pow(share, (double) inserts) < UNLIKELY;
  }

  /**
   * The values that only their English names mark as no class.
   *
   * @param ofChangeEvents whether the rows are known to be a table's, which lets weaker hints count
   */
  List<String> namedOpen(List<String> shown, boolean ofChangeEvents) {
    boolean unchanged = ofChangeEvents && steps.isEmpty() && sum(one -> one.inserted) == 0;
    List<String> named =
        values()
            .filter(label -> !shown.contains(label))
            .filter(
                label ->
                    isNamedOpen(label)
                        || (unchanged && MAYBE_WAITING.matcher(Labels.fold(label)).matches()))
            .toList();
    boolean spare = leavesClasses(Stream.concat(shown.stream(), named.stream()).toList());
    return named.stream()
        .filter(label -> spare || counts(label).left > ONE_WAY * counts(label).entered)
        .toList();
  }

  static boolean isNamedOpen(String label) {
    return WAITING.matcher(Labels.fold(label)).matches();
  }

  private boolean leavesClasses(List<String> open) {
    return classes(open).size() >= 2;
  }

  List<String> classes(List<String> open) {
    return values().filter(label -> !open.contains(label)).toList();
  }

  /** How often a row that had no class got one. */
  long labelled(Predicate<String> isOpen) {
    return steps(step -> isOpen.test(step.from) && !isOpen.test(step.to));
  }

  /** Whether rows seldom lose their class. Those of an id that names many things often seem to. */
  boolean goOneWay(Predicate<String> isOpen) {
    return ONE_WAY * steps(step -> !isOpen.test(step.from) && isOpen.test(step.to))
        <= labelled(isOpen);
  }

  private long steps(Predicate<Step> test) {
    return steps.entrySet().stream()
        .filter(step -> test.test(step.getKey()))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  private Stream<String> values() {
    return labels.keySet().stream().filter(label -> !label.isEmpty());
  }

  private long sum(ToLongFunction<Counts> count) {
    return labels.values().stream().mapToLong(count).sum();
  }
}
