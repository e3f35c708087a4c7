package dev.discern.core.internal.features;

import dev.discern.core.InputException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The fields that make up a row, in order, with their transforms. Immutable. */
public final class Features {
  private static final int MOST_COLUMNS = 20_000;
  private static final Pattern ARRAY = Pattern.compile("(?s)(.*[^\\\\])\\[(\\d{1,9})]");

  /** A number, or an array of them, that fills {@code width} columns from {@code offset}. */
  public record Field(String name, boolean array, int offset, int width, Transform transform) {
    /** The field as the list of features spells it. */
    public String declaration() {
      return escape(name) + (array ? "[" + width + "]" : "");
    }
  }

  private final List<Field> fields;
  private final List<String> columns;
  private final Transform[] transforms;

  private Features(List<Field> fields) {
    List<String> names = new ArrayList<>();
    List<Transform> byColumn = new ArrayList<>();
    for (Field field : fields) {
      for (int i = 0; i < field.width(); i++) {
        names.add(field.array() ? field.name() + "[" + i + "]" : field.name());
        byColumn.add(field.transform());
      }
    }
    this.fields = List.copyOf(fields);
    this.columns = List.copyOf(names);
    this.transforms = byColumn.toArray(Transform[]::new);
  }

  /**
   * Reads a comma-separated list, in which a backslash makes a comma or bracket part of a name.
   *
   * @param transforms by field name; that of an array applies to each element
   */
  public static Features parse(String list, Map<String, Transform> transforms) {
    List<Field> fields = new ArrayList<>();
    Set<String> names = new HashSet<>();
    int offset = 0;
    for (String item : split(list)) {
      Matcher matcher = ARRAY.matcher(item);
      boolean array = matcher.matches();
      String name = (array ? matcher.group(1) : item).replaceAll("\\\\([,\\[\\\\])", "$1");
      int width = array ? Integer.parseInt(matcher.group(2)) : 1;
      if (name.isEmpty() || width == 0) {
        throw new InputException("Setting features has an empty name or array: '" + list + "'");
      }
      if (!names.add(name)) {
        throw new InputException("Setting features names '" + name + "' twice; list it once");
      }
      fields.add(
          new Field(name, array, offset, width, transforms.getOrDefault(name, Transform.NONE)));
      offset += width;
      if (offset > MOST_COLUMNS) {
        throw new InputException("There are more than " + MOST_COLUMNS + " features; use fewer");
      }
    }
    for (String name : transforms.keySet()) {
      if (!names.contains(name)) {
        throw new InputException(
            "Setting feature.%s.transform names no feature; the features are %s"
                .formatted(name, list));
      }
    }
    return new Features(fields);
  }

  private static List<String> split(String list) {
    List<String> items = new ArrayList<>();
    int start = 0;
    for (int i = 0; i < list.length(); i++) {
      if (list.charAt(i) == '\\') {
        i++;
      } else if (list.charAt(i) == ',') {
        items.add(list.substring(start, i).strip());
        start = i + 1;
      }
    }
    items.add(list.substring(start).strip());
    return items;
  }

  /** A field name as {@link #parse} takes it. */
  public static String escape(String name) {
    return name.replaceAll("[,\\\\]|\\[(?=\\d+]$)", "\\\\$0");
  }

  public List<Field> fields() {
    return fields;
  }

  /**
   * A name for each element of a row; an array's are {@code name[0]}, {@code name[1]} and so on.
   */
  public List<String> columns() {
    return columns;
  }

  public int dimension() {
    return transforms.length;
  }

  public Transform transform(int column) {
    return transforms[column];
  }

  /** Canonical text of all that moments depend on: they may be mixed only when it is the same. */
  public String signature() {
    return fields.stream()
        .map(f -> f.declaration() + (f.transform().isNone() ? "" : " (" + f.transform() + ")"))
        .collect(Collectors.joining(","));
  }
}
