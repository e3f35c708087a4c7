package dev.discern.system.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The paths that occur in some JSON documents, and the types that each path was seen to hold. */
final class JsonShape {
  private static final String WHOLE = "whole number";
  private static final String FRACTION = "fraction";

  private final Map<String, Set<String>> typesByPath = new TreeMap<>();

  /** Adds a document whose paths start with the name. */
  JsonShape add(String name, JsonNode node) {
    Set<String> types = typesByPath.computeIfAbsent(name, path -> new TreeSet<>());
    if (node.isNumber()) {
      types.add(node.isIntegralNumber() ? WHOLE : FRACTION);
    } else if (!node.isNull()) {
      types.add(node.getNodeType().name().toLowerCase(Locale.ROOT));
    }
    if (node.isArray()) {
      node.forEach(element -> add(name + "[]", element));
    }
    // Which classes are keys, as in a confusion matrix, depends on the predictions.
    node.forEachEntry(
        (key, value) -> add(name + "." + (Order.CLASSES.contains(key) ? "*" : key), value));
    return this;
  }

  Set<String> paths() {
    return typesByPath.keySet();
  }

  /** What would break a reader that was written for the released shape. New fields do not. */
  List<String> breaksFrom(JsonShape released) {
    List<String> breaks = new ArrayList<>();
    released.typesByPath.forEach(
        (path, expected) -> {
          Set<String> found = typesByPath.get(path);
          if (found == null) {
            breaks.add(path + " is gone");
          } else if (!expected.isEmpty() && !isReadableAs(expected, found)) {
            breaks.add(path + " was " + expected + " and is " + (found.isEmpty() ? "null" : found));
          }
        });
    return breaks;
  }

  private static boolean isReadableAs(Set<String> expected, Set<String> found) {
    return !found.isEmpty()
        && found.stream()
            .allMatch(
                type ->
                    expected.contains(type) || (type.equals(WHOLE) && expected.contains(FRACTION)));
  }
}
