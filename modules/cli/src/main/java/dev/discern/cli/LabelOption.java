package dev.discern.cli;

import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that names a file's label column. */
public final class LabelOption {
  @Option(
      names = "--label",
      paramLabel = "COL",
      description = "The column that holds the class; the same as --set label.field=COL.")
  private @Nullable String column;

  public Settings apply(Settings settings) {
    return column == null ? settings : settings.with(RecordSettings.LABEL_FIELD, column);
  }
}
