package dev.discern.formats.internal.settings;

import java.util.List;

/** How a model is fitted and how it decides. */
public final class ModelSettings {
  public static final Setting<String> KIND =
      Setting.choice("model.kind", List.of("lda", "qda", "rda", "auto"), "The kind of model.");
  static final List<Setting<?>> ALL = List.of(KIND);

  private ModelSettings() {}
}
