package dev.discern.core.internal.settings;

import dev.discern.core.internal.features.IgnoredLabels;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** How records are read, and which of their fields are the label, id and time. */
public final class RecordSettings {
  /** How the bytes of a record key become an id. */
  public enum KeyFormat {
    AUTO,
    STRING,
    INT,
    LONG
  }

  public static final Setting<String> LABEL_FIELD =
      Setting.text("label.field", "label", "The field that holds the class.");
  public static final Setting<LabelAliases> LABEL_ALIASES =
      new Setting<>(
          "label.aliases",
          "",
          "A list of `old:new`, which [renames or merges classes](features.md#classes), those already learned too.",
          RecordSettings::parseAliases);
  public static final Setting<IgnoredLabels> LABEL_IGNORE =
      new Setting<>(
          "label.ignore",
          "",
          "Values of the label that mean \"not known yet\", such as `open,pending`. They count as no label.",
          value -> IgnoredLabels.of(Setting.parseList(value)));
  public static final Setting<String> LABEL_CONSTANT =
      new Setting<>(
          "label.constant",
          "",
          "The class of every record on the labels topic, for a topic that has no field for it.",
          DefaultLabel::parseName);
  public static final Setting<String> LABEL_ID_FIELD =
      Setting.text(
          "label.id-field",
          "",
          "The field of the labels topic that holds the observation's id, where that is not `id.field`.");
  public static final Setting<String> TIME_FIELD =
      Setting.text(
          "time.field",
          "",
          "The field that holds a row's [event time](features.md#event-time), by which it ages under a half-life. Without it, the record's timestamp is used.");
  public static final Setting<String> ID_FIELD =
      Setting.text(
          "id.field", "id", "The field that holds the id. Without it, the record key is the id.");
  public static final Setting<Boolean> ID_UNIQUE =
      Setting.flag(
          "id.unique",
          "Whether an id names one thing. Only the first observation with an id is then counted and learned, with the features that were scored.");
  public static final Setting<KeyFormat> KEY_FORMAT =
      new Setting<>(
          "key.format",
          "auto",
          "How a [record key](records.md#keys) becomes an id: `auto`, `string`, `int` or `long`.",
          RecordSettings::parseKeyFormat);
  public static final Setting<List<String>> INCLUDE =
      new Setting<>(
          "output.include",
          "",
          "Comma-separated fields of an observation to copy to its prediction.",
          RecordSettings::parseIncluded);
  static final List<Setting<?>> ALL =
      List.of(
          LABEL_FIELD,
          LABEL_ALIASES,
          LABEL_IGNORE,
          LABEL_CONSTANT,
          LABEL_ID_FIELD,
          TIME_FIELD,
          ID_FIELD,
          ID_UNIQUE,
          KEY_FORMAT,
          INCLUDE);

  private static final List<String> PREDICTION_FIELDS =
      List.of(
          "id",
          "class",
          "posteriors",
          "model",
          "abstained",
          "distances",
          "outlierProbability",
          "fisher");

  private RecordSettings() {}

  /** The field in which a record of the labels topic has its observation's id. */
  public static String idFieldOfLabels(Settings settings) {
    String own = settings.get(LABEL_ID_FIELD);
    return own.isEmpty() ? settings.get(ID_FIELD) : own;
  }

  /** A backslash makes a comma or colon part of a label. */
  private static LabelAliases parseAliases(String value) {
    Map<String, String> pairs = new HashMap<>();
    for (String item : Setting.parseList(value)) {
      List<String> labels =
          Arrays.stream(item.split("(?<!\\\\):", -1))
              .map(label -> Labels.spelling(label.replace("\\:", ":")))
              .toList();
      if (labels.size() != 2
          || labels.contains("")
          || pairs.put(labels.get(0), labels.get(1)) != null) {
        throw new IllegalArgumentException(
            "a list such as Fraud:fraud,chargeback:fraud, with each old name once");
      }
    }
    return LabelAliases.of(pairs);
  }

  private static KeyFormat parseKeyFormat(String value) {
    try {
      return KeyFormat.valueOf(value.toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("one of auto, string, int, long", e);
    }
  }

  private static List<String> parseIncluded(String value) {
    List<String> names = Setting.parseList(value).stream().distinct().toList();
    for (String name : names) {
      if (PREDICTION_FIELDS.contains(name)) {
        throw new IllegalArgumentException(
            "a list without '" + name + "', which is a field of the prediction itself");
      }
    }
    return names;
  }
}
