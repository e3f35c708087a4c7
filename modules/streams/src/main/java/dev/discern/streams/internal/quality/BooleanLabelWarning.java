package dev.discern.streams.internal.quality;

import dev.discern.core.internal.features.BooleanLabels;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.settings.AliasAdvice;
import java.util.Collection;
import java.util.List;

/** Tells when a producer has changed how it spells yes and no, which doubles the classes. */
final class BooleanLabelWarning {
  private BooleanLabelWarning() {}

  /**
   * @param classes those that have been learned
   */
  static List<String> of(Collection<String> classes, LabelAliases present) {
    return AliasAdvice.of(present, BooleanLabels.aliases(classes)).stream().toList();
  }
}
