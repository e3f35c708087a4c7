package dev.discern.formats.internal.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A table with more columns for the JSON objects that its cells hold as text: {@code attrs.items}
 * beside {@code attrs}. Where the table has a column of that very name, its value wins.
 */
final class JsonCells implements Table {
  private record Field(String text, boolean number) {}

  private final Table table;
  private final Predicate<String> opens;
  private final List<String> names = new ArrayList<>();
  private final Map<String, Integer> places = new HashMap<>();

  /** For each column of the table, its place here. */
  private final List<Integer> outer = new ArrayList<>();

  /** For each place here, the column of the table; the fields of objects have none. */
  private final Map<Integer, Integer> inner = new HashMap<>();

  private final BitSet opened = new BitSet();
  private final BitSet numeric = new BitSet();
  private final Map<Integer, Long> objects = new HashMap<>();

  /**
   * @param opens tells by its name whether a column is looked into
   */
  JsonCells(Table table, Predicate<String> opens) {
    this.table = table;
    this.opens = opens;
    adoptColumns();
  }

  private void adoptColumns() {
    List<String> columns = table.columns();
    for (int i = outer.size(); i < columns.size(); i++) {
      Integer field = places.get(columns.get(i));
      int place = field == null || inner.containsKey(field) ? add(columns.get(i)) : field;
      outer.add(place);
      inner.put(place, i);
      opened.set(place, opens.test(columns.get(i)));
    }
  }

  private int add(String name) {
    places.putIfAbsent(name, names.size());
    names.add(name);
    return names.size() - 1;
  }

  private int placeOf(String field) {
    Integer place = places.get(field);
    return place == null ? add(field) : place;
  }

  @Override
  public @Nullable Row next() throws IOException {
    Row row = table.next();
    adoptColumns();
    if (row == null || row.problem() != null) {
      return row;
    }
    int width = Math.min(row.cells().length, outer.size());
    Map<Integer, String> fields = new HashMap<>();
    for (int i = 0; i < width; i++) {
      if (row.cell(i).startsWith("{") && opened.get(outer.get(i))) {
        open(outer.get(i), row.cell(i), fields);
      }
    }
    if (names.size() == outer.size() && objects.isEmpty()) {
      return row;
    }
    String[] cells = new String[names.size()];
    for (int i = 0; i < width; i++) {
      cells[outer.get(i)] = row.cells()[i];
    }
    fields.forEach((place, text) -> cells[place] = cells[place] == null ? text : cells[place]);
    return new Row(row.line(), cells, null, row.event());
  }

  private void open(int column, String cell, Map<Integer, String> cells) throws IOException {
    Map<String, Field> fields = new LinkedHashMap<>();
    try {
      if (!JsonFields.read(
          cell,
          (name, text, number, nested) -> {
            if (!nested || !fields.containsKey(name)) {
              fields.put(name, new Field(Cells.trim(text), number));
            }
          })) {
        return;
      }
    } catch (JsonProcessingException onlyText) {
      return;
    }
    objects.merge(column, 1L, Long::sum);
    fields.forEach(
        (key, field) -> {
          String name = names.get(column) + "." + key;
          if (names.size() < FlattenedTable.MOST_COLUMNS || places.containsKey(name)) {
            int place = placeOf(name);
            cells.put(place, field.text);
            numeric.set(place, numeric.get(place) || field.number);
          }
        });
  }

  @Override
  public long objectsIn(int column) {
    return objects.getOrDefault(column, 0L);
  }

  @Override
  public List<String> columns() {
    return Collections.unmodifiableList(names);
  }

  @Override
  public int reserve(String name) {
    int column = table.reserve(name);
    adoptColumns();
    if (column >= 0) {
      return outer.get(column);
    }
    return opened.stream().anyMatch(place -> name.startsWith(names.get(place) + "."))
        ? placeOf(name)
        : -1;
  }

  @Override
  public String place(Row row) {
    return table.place(row);
  }

  @Override
  public boolean isJson() {
    return table.isJson();
  }

  @Override
  public boolean mayOmit(int column) {
    return ask(column, table::mayOmit);
  }

  @Override
  public boolean isNested(int column) {
    return !inner.containsKey(column) || ask(column, table::isNested);
  }

  @Override
  public List<String> levels(int column) {
    Integer own = inner.get(column);
    return own == null ? List.of() : table.levels(own);
  }

  @Override
  public boolean storesNumbers(int column) {
    return (column >= 0 && numeric.get(column)) || ask(column, table::storesNumbers);
  }

  @Override
  public boolean isTyped() {
    return table.isTyped();
  }

  @Override
  public boolean isText(int column) {
    return ask(column, table::isText);
  }

  /** What the table says of one of its own columns; false for a field of an object. */
  private boolean ask(int column, IntPredicate question) {
    Integer own = inner.get(column);
    return own != null && question.test(own);
  }
}
