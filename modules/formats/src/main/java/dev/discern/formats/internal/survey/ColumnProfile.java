package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.ValueText;
import dev.discern.formats.internal.table.CellFile;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What must be known of every cell of a column, since a sample could miss the one that differs. */
final class ColumnProfile {
  /** A row with a larger number is rejected. Such numbers stand for "no value". */
  private static final double LARGEST = 1e30;

  private final NumberProfile numbers = new NumberProfile();
  private final StrayWords words = new StrayWords();
  private final TimeProfile times = new TimeProfile();
  private final SortedSet<String> markers = new TreeSet<>();
  private long present;
  private long filled;
  private long misspeltNumbers;
  private String firstMisspelt = "";
  private @Nullable String first;
  private boolean varies;

  /**
   * @param number the cell as its column spells numbers, or NaN
   */
  void add(String cell, double number, boolean gap) {
    present++;
    if (gap) {
      return;
    }
    if (ValueText.lacksValue(cell)) {
      markers.add(cell);
    }
    filled++;
    first = first == null ? cell : first;
    varies |= !cell.equals(first);
    if (Math.abs(number) <= LARGEST) {
      numbers.add(number);
    } else if (!ValueText.lacksNumber(cell)) {
      addText(cell, Double.isNaN(number));
    }
  }

  private void addText(String cell, boolean unread) {
    if (unread && CellFile.resemblesNumber(cell)) {
      firstMisspelt = misspeltNumbers++ == 0 ? cell : firstMisspelt;
    } else {
      words.add(cell);
      times.add(cell);
    }
  }

  /** How many rows have the field, if only as null. */
  long present() {
    return present;
  }

  /** How many rows have a value. */
  long filled() {
    return filled;
  }

  /** Whether two rows have different values. */
  boolean varies() {
    return varies;
  }

  NumberProfile numbers() {
    return numbers;
  }

  /** The values, such as NA, that would be gaps in a file without real nulls. */
  SortedSet<String> markers() {
    return markers;
  }

  /** The values that are not numbers. */
  StrayWords words() {
    return words;
  }

  TimeProfile times() {
    return times;
  }

  /** How many cells are numbers with another decimal mark than the column's, or an unclear one. */
  long misspeltNumbers() {
    return misspeltNumbers;
  }

  /** A cell that would cost its row in a numeric feature, even with the words listed as missing. */
  @Nullable String firstUnreadable() {
    return misspeltNumbers > 0 ? firstMisspelt : words.firstUnlisted();
  }

  /** Whether most values are dates or times in text. */
  boolean holdsTimes() {
    return times.count() > numbers.count() + misspeltNumbers
        && (times.strays().isComplete()
            ? times.count() >= times.strays().words().size()
            : times.count() > times.strays().cells());
  }
}
