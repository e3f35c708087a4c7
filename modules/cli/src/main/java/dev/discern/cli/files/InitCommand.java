package dev.discern.cli.files;

import dev.discern.cli.BaseCommand;
import dev.discern.cli.DataOptions;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Setting;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.formats.internal.table.ExampleFile;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "init", description = "Prints settings that fit a data file.")
public final class InitCommand extends BaseCommand {
  @Mixin private DataOptions data = new DataOptions();

  @Override
  protected void run(Settings settings) {
    try (ExampleFile file = data.open(settings, true)) {
      for (Setting<String> setting :
          List.of(PipelineSettings.NAME, RecordSettings.FEATURES, RecordSettings.LABEL_FIELD)) {
        out()
            .println(
                setting.key()
                    + "="
                    + file.settings()
                        .get(setting)
                        .replace("\\", "\\\\")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r"));
      }
      say(file.skippedNote());
    }
  }
}
