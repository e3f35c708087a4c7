package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.BooleanLabels;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.text.Names;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Finds labels that are one class in two spellings, and those that seem to be no class. */
final class LabelSpellings {
  private static final int MOST_LABELS = 10_000;

  private final Map<String, Long> counts = new LinkedHashMap<>();

  void add(String label) {
    if (!label.isEmpty() && (counts.size() < MOST_LABELS || counts.containsKey(label))) {
      counts.merge(label, 1L, Long::sum);
    }
  }

  /** Each rarer spelling with the commonest one. True and true are one class as they are. */
  SortedMap<String, String> aliases() {
    Map<String, String> commonest = new HashMap<>();
    SortedMap<String, String> aliases = new TreeMap<>();
    counts.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .forEach(
            label -> {
              String twin =
                  commonest.putIfAbsent(Names.fold(label).replaceFirst("\\.$", ""), label);
              if (twin != null && !(Labels.isBoolean(label) && Labels.isBoolean(twin))) {
                aliases.put(label, twin);
              }
            });
    aliases.putAll(BooleanLabels.aliases(commonest.values()));
    return aliases;
  }

  /** The labels whose names suggest "not known yet", if two others are left. */
  List<String> namedOpen() {
    List<String> open = counts.keySet().stream().filter(LabelChanges::isNamedOpen).toList();
    return counts.size() - open.size() >= 2 ? open : List.of();
  }
}
