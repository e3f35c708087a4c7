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

/** The fields that make up a row, in order, with their transforms and levels. Immutable. */
public final class Features {
  private static final int MOST_COLUMNS = 20_000;
  private static final Pattern ARRAY = Pattern.compile("(?s)(.*)\\[(\\d{1,9})]");

  /**
   * A number, an array of them or a category, that fills {@code width} columns from {@code offset}.
   *
   * @param levels empty for numbers. The first is the baseline, and each other has an indicator
   *     column, as in R's treatment coding.
   */
  public record Field(
      String name, boolean array, int offset, int width, Transform transform, List<String> levels) {
    public Field {
      levels = List.copyOf(levels);
    }

    public boolean categorical() {
      return !levels.isEmpty();
    }

    /** The field as the list of features spells it. */
    public String declaration() {
      return escape(name) + (array ? "[" + width + "]" : "");
    }

    private String column(int i) {
      if (categorical()) {
        return name + "=" + levels.get(i + 1);
      }
      return array ? name + "[" + i + "]" : name;
    }

    private String signature() {
      if (categorical()) {
        return levels.stream()
            .map(Features::escape)
            .collect(Collectors.joining(",", declaration() + " (levels ", ")"));
      }
      return declaration() + (transform.isNone() ? "" : " (" + transform + ")");
    }
  }

  private final List<Field> fields;
  private final List<String> columns;
  private final Transform[] transforms;
  private final boolean transformed;
  private final boolean marginalises;

  private Features(List<Field> fields, boolean marginalises) {
    List<String> names = new ArrayList<>();
    List<Transform> byColumn = new ArrayList<>();
    for (Field field : fields) {
      for (int i = 0; i < field.width(); i++) {
        names.add(field.column(i));
        byColumn.add(field.transform());
      }
    }
    this.fields = List.copyOf(fields);
    this.columns = List.copyOf(names);
    this.transforms = byColumn.toArray(Transform[]::new);
    this.transformed = !byColumn.stream().allMatch(Transform::isNone);
    this.marginalises = marginalises;
  }

  /** Numeric features, all of which every row must have. */
  public static Features parse(String list, Map<String, Transform> transforms) {
    return parse(list, transforms, Map.of(), false);
  }

  /**
   * Reads a comma-separated list, in which a backslash makes a comma or bracket part of a name.
   *
   * @param transforms by field name; that of an array applies to each element
   * @param levels by the name of each categorical field
   */
  public static Features parse(
      String list,
      Map<String, Transform> transforms,
      Map<String, List<String>> levels,
      boolean marginalises) {
    List<Field> fields = new ArrayList<>();
    Set<String> names = new HashSet<>();
    int offset = 0;
    for (String item : split(list)) {
      Matcher matcher = ARRAY.matcher(item);
      boolean array = matcher.matches() && !endsInEscape(matcher.group(1));
      String name = unescape(array ? matcher.group(1) : item);
      int width = array ? Integer.parseInt(matcher.group(2)) : 1;
      if (name.isEmpty() || width == 0) {
        throw new InputException("Setting features has an empty name or array: '" + list + "'");
      }
      if (!names.add(name)) {
        throw new InputException("Setting features names '" + name + "' twice; list it once");
      }
      Field field =
          new Field(
              name, array, offset, width, transforms.getOrDefault(name, Transform.NONE), List.of());
      List<String> ownLevels = levels.get(name);
      if (ownLevels != null) {
        field = withLevels(field, ownLevels);
      }
      fields.add(field);
      offset += field.width();
      if (offset > MOST_COLUMNS) {
        throw new InputException("There are more than " + MOST_COLUMNS + " features; use fewer");
      }
    }
    requireFeatures(transforms.keySet(), "transform", names, list);
    requireFeatures(levels.keySet(), "levels", names, list);
    return new Features(fields, marginalises);
  }

  private static Field withLevels(Field field, List<String> levels) {
    String setting = "Setting feature." + field.name() + ".levels ";
    if (field.array()) {
      throw new InputException(setting + "names an array, which can hold only numbers");
    }
    if (!field.transform().isNone()) {
      throw new InputException(setting + "makes a category, which cannot have a transform");
    }
    if (levels.size() < 2) {
      throw new InputException(setting + "needs at least two levels");
    }
    Set<String> seen = new HashSet<>();
    for (String level : levels) {
      if (!seen.add(level)) {
        throw new InputException(setting + "names '" + level + "' twice; list it once");
      }
    }
    return new Field(
        field.name(), false, field.offset(), levels.size() - 1, Transform.NONE, levels);
  }

  private static void requireFeatures(
      Set<String> named, String property, Set<String> features, String list) {
    for (String name : named) {
      if (!features.contains(name)) {
        throw new InputException(
            "Setting feature.%s.%s names no feature; the features are %s"
                .formatted(name, property, list));
      }
    }
  }

  /** The items of a comma-separated list whose escapes are those of {@link #escape}. */
  public static List<String> items(String list) {
    return split(list).stream().map(Features::unescape).toList();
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

  private static boolean endsInEscape(String text) {
    int start = text.length();
    while (start > 0 && text.charAt(start - 1) == '\\') {
      start--;
    }
    return (text.length() - start) % 2 == 1;
  }

  private static String unescape(String item) {
    return item.replaceAll("\\\\([,\\[\\\\])", "$1");
  }

  /** A field name or level as {@link #parse} and {@link #items} take it. */
  public static String escape(String name) {
    return name.replaceAll("[,\\\\]|\\[(?=\\d+]$)", "\\\\$0");
  }

  public List<Field> fields() {
    return fields;
  }

  /**
   * A name for each element of a row; an array's are {@code name[0]}, {@code name[1]} and so on,
   * and a category's are {@code name=level}.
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

  /** Whether any column has a transform. */
  public boolean transforms() {
    return transformed;
  }

  /** Whether an observation that lacks some features is scored on the others. */
  public boolean marginalises() {
    return marginalises;
  }

  /** Canonical text of all that moments depend on: they may be mixed only when it is the same. */
  public String signature() {
    return fields.stream().map(Field::signature).collect(Collectors.joining(","));
  }
}
