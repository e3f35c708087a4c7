package dev.discern.formats.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A table of nested rows, whose columns such as {@code a.b} and {@code e[0]} appear as it is read.
 */
public abstract class FlattenedTable implements Table {
  /** Bounds memory when keys are data, as in a map by user name. */
  protected static final int MOST_COLUMNS = 25_000;

  private final List<String> names = new ArrayList<>();
  private final Map<String, Integer> places = new HashMap<>();
  private final BitSet numeric = new BitSet();
  private String[] cells = new String[0];

  @Override
  public final List<String> columns() {
    return Collections.unmodifiableList(names);
  }

  @Override
  public final int reserve(String name) {
    Integer place = places.get(name);
    if (place == null) {
      place = names.size();
      places.put(name, place);
      names.add(name);
    }
    return place;
  }

  @Override
  public final boolean storesNumbers(int column) {
    return column >= 0 && numeric.get(column);
  }

  @Override
  public boolean isNested(int column) {
    return true;
  }

  protected final void startRow() {
    cells = new String[names.size()];
  }

  protected final boolean isFilled(String name) {
    Integer place = places.get(name);
    return place != null && place < cells.length && cells[place] != null;
  }

  /**
   * Fills a cell of the current row.
   *
   * @param number whether the file stores it as a number
   */
  protected final void put(String name, String text, boolean number) {
    if (names.size() >= MOST_COLUMNS && !places.containsKey(name)) {
      return;
    }
    int place = reserve(name);
    if (place >= cells.length) {
      cells = Arrays.copyOf(cells, 2 * place + 1);
    }
    cells[place] = Cells.trim(text);
    if (number) {
      numeric.set(place);
    }
  }

  protected final Row finishRow(long line) {
    return new Row(
        line, cells.length > names.size() ? Arrays.copyOf(cells, names.size()) : cells, null);
  }
}
