package dev.discern.core.internal.features;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Finds labels that spell yes and no in more than one way, as true/false and 1/0 do. */
public final class BooleanLabels {
  /** Each pair is yes and no. The first spelling that occurs is the one to keep. */
  private static final List<String> SPELLINGS =
      List.of("true", "false", "yes", "no", "t", "f", "y", "n", "1", "0");

  private BooleanLabels() {}

  /** The aliases that leave two classes; none if any label is something else, such as 2. */
  public static SortedMap<String, String> aliases(Collection<String> labels) {
    SortedMap<String, String> aliases = new TreeMap<>();
    if (labels.stream().allMatch(label -> rank(label) >= 0)) {
      Map<Integer, String> kept = new HashMap<>();
      for (String label :
          labels.stream().sorted().sorted(Comparator.comparingInt(BooleanLabels::rank)).toList()) {
        String twin = kept.putIfAbsent(rank(label) % 2, label);
        if (twin != null && rank(twin) != rank(label)) {
          aliases.put(label, twin);
        }
      }
    }
    return aliases;
  }

  private static int rank(String label) {
    return SPELLINGS.indexOf(Labels.fold(label));
  }
}
