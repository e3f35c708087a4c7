package dev.discern.formats.internal.settings;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Transform;
import java.util.List;

/** Which fields of a record are its features, label and id. */
public final class RecordSettings {
  public static final Setting<String> FEATURES =
      Setting.text(
          "features",
          "",
          "Comma-separated field names; `a.b` reaches into an object and `embedding[512]` is an"
              + " array. Required for `run`; for files, every numeric column but label and id.");
  public static final Setting<Transform> TRANSFORM =
      new Setting<>(
          "feature.*.transform",
          "none",
          "Applied to the named feature: `log`, `sqrt`, `boxcox:LAMBDA` or `standardise:MEAN,SD`.",
          Transform::parse);
  public static final Setting<String> LABEL_FIELD =
      Setting.text("label.field", "label", "The field that holds the class.");
  public static final Setting<String> ID_FIELD =
      Setting.text(
          "id.field", "id", "The field that holds the id. Without it, the record key is the id.");
  static final List<Setting<?>> ALL = List.of(FEATURES, TRANSFORM, LABEL_FIELD, ID_FIELD);

  private RecordSettings() {}

  /** The features with their transforms; throws {@link InputException} if they are not set. */
  public static Features features(Settings settings) {
    String list = settings.get(FEATURES);
    if (list.isEmpty()) {
      throw new InputException(
          "Setting features is required: give --set features=a,b,c, or let"
              + " 'discern init DATA --label COL' write the settings");
    }
    Features features = Features.parse(list, settings.family(TRANSFORM));
    String label = settings.get(LABEL_FIELD);
    if (features.fields().stream().anyMatch(field -> field.name().equals(label))) {
      throw new InputException(
          "'" + label + "' is both the label and a feature; take it out of the setting features");
    }
    return features;
  }
}
