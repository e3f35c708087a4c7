package dev.discern.core.internal.settings;

import static java.util.stream.Collectors.joining;

import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.NameList;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Writes the setting {@code label.aliases} for a warning, from which a user can copy it. */
public final class AliasLine {
  private AliasLine() {}

  /** The line of a settings file that has both the present aliases and the new ones. */
  public static String of(LabelAliases present, Map<String, String> more) {
    SortedMap<String, String> aliases = new TreeMap<>(more);
    aliases.putAll(present.targets());
    return PropertyLines.of(
        RecordSettings.LABEL_ALIASES.key(),
        aliases.entrySet().stream()
            .map(alias -> escape(alias.getKey()) + ":" + escape(alias.getValue()))
            .collect(joining(",")));
  }

  private static String escape(String label) {
    return NameList.escape(label).replace(":", "\\:");
  }
}
