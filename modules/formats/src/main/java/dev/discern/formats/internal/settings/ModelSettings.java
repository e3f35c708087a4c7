package dev.discern.formats.internal.settings;

import dev.discern.core.internal.fit.FitOptions;
import java.util.List;
import java.util.Optional;

/** How a model is fitted. */
public final class ModelSettings {
  private static final Setting<String> KIND =
      Setting.choice(
          "model.kind",
          List.of("lda", "qda"),
          "`lda` shares one covariance among the classes; `qda` gives each its own.");
  private static final Setting<Optional<Double>> SHRINKAGE =
      new Setting<>(
          "model.shrinkage",
          "auto",
          "How far covariances are pulled toward their diagonal: `0` (the textbook estimate) to `1`. `auto` uses oracle approximating shrinkage on the correlations, and lets each QDA class borrow p rows of the pooled covariance.",
          value ->
              value.equals("auto") ? Optional.empty() : Optional.of(Setting.parseFraction(value)));
  static final List<Setting<?>> ALL = List.of(KIND, SHRINKAGE);

  private ModelSettings() {}

  public static FitOptions options(Settings settings) {
    return new FitOptions(settings.get(KIND).equals("qda"), settings.get(SHRINKAGE).orElse(null));
  }
}
