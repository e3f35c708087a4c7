package dev.discern.formats.internal.records;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A place in a record, with the keys that lead from it toward a wanted field. */
final class FieldPath {
  private final Map<String, FieldPath> children = new HashMap<>();

  /** The index of the name that ends here, or -1. */
  private int slot = -1;

  private FieldPath() {}

  /** The root, from which a dotted name is reached by any mix of nested and literal keys. */
  static FieldPath of(List<String> names) {
    FieldPath root = new FieldPath();
    Map<String, FieldPath> places = new HashMap<>();
    for (int slot = names.size() - 1; slot >= 0; slot--) {
      String name = names.get(slot);
      Map<Integer, FieldPath> ancestorsByNextIndex = new HashMap<>(Map.of(0, root));
      for (int end = 0; end <= name.length(); end++) {
        if (end == name.length() || name.charAt(end) == '.') {
          String prefix = name.substring(0, end);
          FieldPath place = places.computeIfAbsent(prefix, unused -> new FieldPath());
          ancestorsByNextIndex.forEach(
              (start, ancestor) -> ancestor.children.put(prefix.substring(start), place));
          ancestorsByNextIndex.put(end + 1, place);
          if (end == name.length()) {
            place.slot = slot;
          }
        }
      }
    }
    return root;
  }

  @Nullable FieldPath child(String key) {
    return children.get(key);
  }

  boolean hasChildren() {
    return !children.isEmpty();
  }

  int slot() {
    return slot;
  }
}
