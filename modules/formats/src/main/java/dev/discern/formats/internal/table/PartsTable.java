package dev.discern.formats.internal.table;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.discern.core.internal.text.TextInput;
import dev.discern.formats.internal.table.Parts.Part;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of a folder as one table. One is open at a time, and columns are matched by name. */
final class PartsTable extends FlattenedTable {
  interface Opener {
    Table open(Path file) throws IOException;
  }

  /** A part's name, and its word for a line. */
  private record Place(String part, String unit) {}

  private final Iterator<Part> parts;
  private final Opener opener;
  private final Closeable resources;
  private final String firstName;
  private final Set<String> firstColumns;

  /** Lines are numbered on through the parts; this has each part by the lines before it. */
  private final NavigableMap<Long, Place> places = new TreeMap<>();

  private Part part;
  private Table table;
  private long linesBefore;
  private long lastLine;

  /**
   * @param resources closes all that the opener has opened so far
   */
  PartsTable(Path folder, Opener opener, Closeable resources) throws IOException {
    this.opener = opener;
    this.resources = resources;
    parts = Parts.in(folder).iterator();
    part = parts.next();
    table = open();
    firstName = part.name();
    firstColumns = declared();
    table.columns().forEach(this::reserve);
  }

  private Table open() throws IOException {
    try {
      Table opened = opener.open(part.file());
      places.put(linesBefore, new Place(part.name(), opened.unit()));
      return opened;
    } catch (IOException e) {
      throw inPart(e);
    }
  }

  private IOException inPart(IOException e) {
    return new IOException("in its part " + part.name() + ", " + TextInput.cause(e), e);
  }

  private Set<String> declared() throws IOException {
    Set<String> names = new LinkedHashSet<>();
    for (String name : table.declaredColumns()) {
      if (!names.add(name)) {
        throw new IOException(
            "its part %s has two columns named '%s'".formatted(part.name(), name));
      }
    }
    names.addAll(part.cells().keySet());
    return names;
  }

  @Override
  public @Nullable Row next() throws IOException {
    Row row = read();
    while (row == null && parts.hasNext()) {
      resources.close();
      linesBefore = lastLine;
      part = parts.next();
      table = open();
      requireSameColumns();
      row = read();
    }
    if (row == null) {
      return null;
    }
    lastLine = linesBefore + row.line();
    if (row.problem() != null) {
      return new Row(lastLine, row.cells(), row.problem());
    }
    startRow();
    part.cells().forEach((name, cell) -> put(name, cell, false));
    List<String> names = table.columns();
    for (int i = 0; i < Math.min(names.size(), row.cells().length); i++) {
      if (row.cells()[i] != null) {
        put(names.get(i), row.cell(i), table.storesNumbers(i));
      }
    }
    return new Row(lastLine, finishRow(lastLine).cells(), null, row.event());
  }

  private @Nullable Row read() throws IOException {
    try {
      return table.next();
    } catch (IOException e) {
      throw inPart(e);
    }
  }

  private void requireSameColumns() throws IOException {
    Set<String> columns = declared();
    if (!columns.equals(firstColumns)) {
      throw new IOException(
          "its parts have different columns: "
              + Stream.of(
                      only(firstName, firstColumns, columns),
                      only(part.name(), columns, firstColumns))
                  .filter(text -> !text.isEmpty())
                  .collect(joining(", and ")));
    }
  }

  private String only(String owner, Set<String> columns, Set<String> others) {
    List<String> extra = columns.stream().filter(name -> !others.contains(name)).toList();
    String other = owner.equals(firstName) ? part.name() : firstName;
    return extra.isEmpty()
        ? ""
        : "%s has %s, which %s lacks".formatted(owner, Columns.list(extra), other);
  }

  @Override
  public String place(Row row) {
    Map.Entry<Long, Place> place = requireNonNull(places.lowerEntry(row.line()));
    return "%s %d of %s"
        .formatted(place.getValue().unit, row.line() - place.getKey(), place.getValue().part);
  }

  @Override
  public boolean isTyped() {
    return table.isTyped();
  }

  @Override
  public boolean isJson() {
    return table.isJson();
  }

  @Override
  public boolean isNested(int column) {
    return table instanceof FlattenedTable;
  }
}
