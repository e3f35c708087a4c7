package dev.discern.formats.internal.settings;

import java.util.List;

/** Which fields of a record are its features, label and id. */
public final class RecordSettings {
  public static final Setting<String> FEATURES =
      Setting.text("features", "", "Comma-separated field names.");
  public static final Setting<String> LABEL_FIELD =
      Setting.text("label.field", "label", "The field that holds the class.");
  public static final Setting<String> ID_FIELD =
      Setting.text(
          "id.field", "id", "The field that holds the id. Without it, the record key is the id.");
  static final List<Setting<?>> ALL = List.of(FEATURES, LABEL_FIELD, ID_FIELD);

  private RecordSettings() {}
}
