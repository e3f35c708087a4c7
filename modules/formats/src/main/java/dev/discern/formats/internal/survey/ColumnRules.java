package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Times.DateOrder;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.ColumnName;
import dev.discern.formats.internal.table.Epochs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides what one column is: a number, a category, a time, or of no use. */
final class ColumnRules {
  /** Up to this many numbers among common words are levels, as in 0, 1, 2 and "3 or more". */
  private static final int MOST_NUMBERED_LEVELS = 10;

  /** Words count as common if at least one in this many cells has one. */
  private static final int COMMON = 50;

  /** A column with a value in fewer than one in this many rows is nearly empty. */
  private static final int SPARSEST = 1000;

  /** Fewer rows than this, such as one example record, do not show that a column is constant. */
  private static final int FEWEST_ROWS = 10;

  /** Names of products and places have fewer words than this. */
  private static final int SENTENCE_WORDS = 4;

  /** What spreadsheets and Debezium write for the dates of recent decades: a count of days. */
  private static final double FIRST_DAY_COUNT = 10_000;

  private static final double LAST_DAY_COUNT = 60_000;
  private static final Pattern COMPACT_DATE =
      Pattern.compile("(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])");

  private final SurveyedColumn column;
  private final ColumnProfile profile;
  private final ColumnName name;
  private final DateOrder order;

  ColumnRules(SurveyedColumn column, DateOrder order) {
    this.column = column;
    this.order = order;
    profile = column.profile();
    name = column.hints();
  }

  /**
   * @param stated the type that the user's settings give the column, if any
   */
  Choice choose(Feature.@Nullable Type stated) {
    Choice choice =
        switch (stated != null ? stated : type()) {
          case NUMBER -> stated != null ? measurement(Sentinels.of(column)) : numbers();
          case TIME -> time();
          case CATEGORY, DECLARED_CATEGORY -> text();
        };
    Finding objection = objectionToAnyType();
    return objection == null ? choice : choice.leftOut(objection);
  }

  private @Nullable Finding objectionToAnyType() {
    if (2 * column.file().objectsIn(column.index()) > profile.filled()) {
      return Finding.JSON;
    }
    if (profile.filled() * SPARSEST < column.rows()) {
      return Finding.EMPTY;
    }
    if (!profile.varies() && profile.filled() == column.rows() && column.rows() >= FEWEST_ROWS) {
      return Finding.CONSTANT;
    }
    // The first rows of a large file may all be of different customers.
    boolean comesAgain = name.isCode() && column.repeats();
    return column.file().numbersRows(column.index()) && !comesAgain ? Finding.ROW_NAMES : null;
  }

  private Feature.Type type() {
    if (column.file().declaresLevels(column.index())) {
      return Feature.Type.CATEGORY;
    }
    if (profile.holdsTimes() && !name.isVersion()) {
      return Feature.Type.TIME;
    }
    if (column.file().declaresText(column.index()) || !holdsNumbers()) {
      return Feature.Type.CATEGORY;
    }
    return holdsEpochs() ? Feature.Type.TIME : Feature.Type.NUMBER;
  }

  private boolean holdsNumbers() {
    long numbers = profile.numbers().count() + profile.misspeltNumbers();
    StrayWords words = profile.words();
    if (numbers == 0 || words.cells() == 0) {
      return numbers > 0 || profile.filled() == 0;
    }
    long different = column.levels().keySet().stream().filter(CellFile::resemblesNumber).count();
    // With no digits among them, the numbers are t and f, which beside a word such as m are
    // letters.
    if (different == 0 || Codes.haveLetters(column)) {
      return false;
    }
    if (words.cells() * COMMON < numbers) {
      return true;
    }
    return words.isComplete()
        && (different > MOST_NUMBERED_LEVELS
            || (numbers > words.cells() && !(profile.numbers().isWhole() && column.repeats())));
  }

  /** Among epochs, 0 and -1 mean "never". */
  private boolean holdsEpochs() {
    Double least = profile.numbers().lowest().higherKey(0.0);
    return least != null
        && profile.words().isComplete()
        && Epochs.fill(name, least, profile.numbers().highest().firstKey());
  }

  private Choice time() {
    List<String> missing = new ArrayList<>(profile.times().strays().words());
    // Beside dates in text, a number is no epoch.
    NavigableMap<Double, Long> lowest = profile.numbers().lowest();
    Map<Double, Long> none = profile.holdsTimes() ? lowest : lowest.headMap(0.0, true);
    none.keySet().forEach(value -> missing.add(Sentinels.spell(value)));
    return Choice.of(Feature.Type.TIME, missing)
        .because(Finding.TIMES, true)
        .leftOutIf(
            Finding.UNREADABLE_DATES,
            !profile.times().strays().isComplete()
                || profile.misspeltNumbers() > 0
                || profile.times().contradictions(order) > 0);
  }

  private Choice text() {
    Choice category = Choice.of(Feature.Type.CATEGORY, List.of()).because(Finding.TEXT, true);
    return column.file().declaresLevels(column.index())
        ? category
        : category
            .leftOutIf(Finding.FREE_TEXT, isFreeText())
            .leftOutIf(Finding.ROW_NAMES, !column.repeats());
  }

  /** Most values are sentences that occur once, however often a stock phrase comes between. */
  private boolean isFreeText() {
    Map<String, Long> levels = column.levels();
    long sentences =
        levels.entrySet().stream()
            .filter(level -> level.getValue() == 1)
            .filter(level -> level.getKey().split("\\s+", -1).length >= SENTENCE_WORDS)
            .count();
    return sentences > MOST_NUMBERED_LEVELS && 2 * sentences > levels.size();
  }

  private Choice numbers() {
    List<Double> sentinels = Sentinels.of(column);
    NumberSample sample = column.numbers(sentinels);
    if (holdsNumberedDates(sample)) {
      return measurement(sentinels, sample).leftOutIf(Finding.UNREADABLE_DATES, true);
    }
    if (Codes.fill(column, sample)) {
      return Choice.of(Feature.Type.CATEGORY, List.of())
          .because(Finding.CODES, true)
          .leftOutIf(Finding.ROW_NAMES, !column.repeats());
    }
    return measurement(sentinels, sample).leftOutIf(Finding.TREND, Trends.fill(name, sample));
  }

  private boolean holdsNumberedDates(NumberSample sample) {
    NavigableSet<Double> values = sample.byValue().navigableKeySet();
    return values.size() > 1
        && ((name.isDate() && values.first() >= FIRST_DAY_COUNT && values.last() <= LAST_DAY_COUNT)
            || (!name.isCode()
                && values.stream()
                    .map(Sentinels::spell)
                    .allMatch(COMPACT_DATE.asMatchPredicate())));
  }

  private Choice measurement(List<Double> sentinels) {
    return measurement(sentinels, column.numbers(sentinels));
  }

  private Choice measurement(List<Double> sentinels, NumberSample sample) {
    List<String> missing = new ArrayList<>(profile.words().words());
    sentinels.forEach(value -> missing.add(Sentinels.spell(value)));
    return Choice.of(Feature.Type.NUMBER, missing)
        .because(Finding.OMITTED_ZEROS, omitsZeros())
        .because(Finding.HEAVY_TAIL, HeavyTails.needLog(sample));
  }

  /**
   * Protobuf and Go leave out a field that is 0 or false. The sign of that is a count whose least
   * value is 1, which is natural only for a rating. A writer that uses null would not omit a gap.
   */
  private boolean omitsZeros() {
    NavigableMap<Double, Long> lowest = profile.numbers().lowest();
    return column.file().mayOmit(column.index())
        && profile.present() < column.rows()
        && profile.present() == profile.numbers().count()
        && profile.numbers().isWhole()
        && !lowest.isEmpty()
        && lowest.firstKey() == 1
        && lowest.getOrDefault(1.0, 0L) >= Collections.max(lowest.values()) / 3
        && !name.isScale();
  }
}
