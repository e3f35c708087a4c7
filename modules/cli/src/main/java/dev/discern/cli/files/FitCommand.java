package dev.discern.cli.files;

import dev.discern.cli.BaseCommand;
import dev.discern.cli.LabelOption;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.model.ModelFile;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.formats.internal.table.ExampleFile;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "fit", description = "Fits a model to a data file, with no broker.")
public final class FitCommand extends BaseCommand {
  @Parameters(paramLabel = "DATA", description = "A data file, or - for standard input.")
  private String data = "";

  @Option(
      names = "--out",
      required = true,
      paramLabel = "MODEL",
      description = "The model file to write.")
  private String target = "";

  @Mixin private LabelOption label = new LabelOption();

  @Override
  protected void run(Settings settings) {
    try (ExampleFile file = ExampleFile.open(data, label.apply(settings), true)) {
      MomentSet moments = new MomentSet(file.features().dimension());
      while (file.next()) {
        moments.add(file.label(), file.row());
      }
      say(file.skippedNote());
      TrainedModel model = TrainedModel.fit(1, moments, file.settings());
      ModelFile.write(model, Path.of(target));
      model.classifier().notes().forEach(this::say);
      say(
          "Fitted %s to %d rows of %d classes and wrote %s"
              .formatted(
                  model.classifier().kind(), model.examples(), moments.classes().size(), target));
    }
  }
}
