package dev.discern.core.internal.settings;

import static java.util.stream.Collectors.joining;

import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.NameList;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Words the warning about labels that are one class, with the line of settings that merges them.
 */
public final class AliasAdvice {
  private AliasAdvice() {}

  /**
   * @param wanted the aliases to add to the present ones; with none there is no warning
   */
  public static Optional<String> of(LabelAliases present, Map<String, String> wanted) {
    if (wanted.isEmpty()) {
      return Optional.empty();
    }
    SortedMap<String, String> aliases = new TreeMap<>(wanted);
    aliases.putAll(present.targets());
    return Optional.of(
        "Some labels seem to mean the same, but count as different classes. To merge them, set "
            + PropertyLines.of(
                RecordSettings.LABEL_ALIASES.key(),
                aliases.entrySet().stream()
                    .map(alias -> escape(alias.getKey()) + ":" + escape(alias.getValue()))
                    .collect(joining(","))));
  }

  private static String escape(String label) {
    return NameList.escape(label).replace(":", "\\:");
  }
}
