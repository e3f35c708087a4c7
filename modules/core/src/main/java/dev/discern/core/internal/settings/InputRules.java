package dev.discern.core.internal.settings;

import dev.discern.core.InputException;
import java.util.List;

/**
 * What the records of the two inputs mean for each other.
 *
 * @param oneTopic whether one topic holds both observations and labels
 * @param uniqueIds the setting {@code id.unique}
 */
public record InputRules(boolean oneTopic, boolean uniqueIds) {
  /** Throws {@link InputException} for settings that contradict each other. */
  public static InputRules of(Settings settings) {
    boolean oneTopic =
        PipelineSettings.topic(settings, PipelineSettings.LABELS)
            .equals(PipelineSettings.topic(settings, PipelineSettings.OBSERVATIONS));
    for (Setting<String> setting :
        List.of(RecordSettings.LABEL_CONSTANT, RecordSettings.LABEL_ID_FIELD)) {
      if (oneTopic && !settings.get(setting).isEmpty()) {
        throw new InputException(
            "Setting "
                + setting.key()
                + " is for a topic of labels alone, but topic.labels is also topic.observations");
      }
    }
    return new InputRules(oneTopic, settings.get(RecordSettings.ID_UNIQUE));
  }

  /** Whether several records may be about one row, so that some of them say nothing new. */
  public boolean tracksRows() {
    return oneTopic || uniqueIds;
  }

  /**
   * Whether a record is one state of a table's row. Such a row is scored once, when it first comes
   * without a label.
   */
  public boolean isTableRow(boolean changeEvent) {
    return oneTopic || (uniqueIds && changeEvent);
  }

  /** Whether a record's id names one thing, as the key of a table does. */
  public boolean hasUniqueId(boolean changeEvent) {
    return uniqueIds || (oneTopic && changeEvent);
  }
}
