package dev.discern.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.cli.BaseCommand;
import dev.discern.core.InputException;
import dev.discern.core.internal.model.Scorer;
import dev.discern.formats.internal.model.ModelFile;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.records.PredictionWriter;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.formats.internal.table.ExampleFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "predict",
    description = "Prints one prediction for each usable row of a data file.")
public final class PredictCommand extends BaseCommand {
  enum Format {
    JSON,
    CSV
  }

  @Parameters(index = "0", paramLabel = "MODEL", description = "A model file.")
  private String source = "";

  @Parameters(
      index = "1",
      paramLabel = "DATA",
      description = "A data file, or - for standard input.")
  private String data = "";

  @Option(names = "--format", paramLabel = "json|csv", description = "Default: json.")
  private Format format = Format.JSON;

  @Override
  protected void run(Settings given) {
    TrainedModel stored = ModelFile.read(Path.of(source));
    Settings settings = Settings.of(stored.settings()).with(given.given());
    if (!RecordSettings.features(settings).signature().equals(stored.features().signature())) {
      throw new InputException(
          "The model was fitted on the features '"
              + stored.features().signature()
              + "'; to change them, fit it again");
    }
    Scorer scorer =
        TrainedModel.fit(stored.version(), stored.moments(), settings).classifier().scorer();
    PredictionWriter writer = new PredictionWriter();
    try (ExampleFile file = ExampleFile.open(data, settings, false)) {
      if (format == Format.CSV) {
        csv("id", "class", scorer.classes().stream().map(PredictCommand::text));
      }
      while (file.next()) {
        scorer.score(file.row());
        if (format == Format.CSV) {
          csv(
              file.id(),
              scorer.label(),
              Arrays.stream(scorer.posteriors()).mapToObj(Double::toString));
        } else {
          out().println(new String(writer.write(file.id(), scorer, stored.version()), UTF_8));
        }
      }
      say(file.skippedNote());
    }
  }

  private void csv(String id, String label, Stream<String> rest) {
    out()
        .println(
            CSVFormat.DEFAULT.format(
                Stream.concat(Stream.of(text(id), text(label)), rest).toArray()));
  }

  /** Keeps a spreadsheet from taking the text for a formula. */
  private static String text(String cell) {
    return cell.matches("(?s)[=+\\-@\t\r].*") && !cell.matches("-[\\d.]+") ? "'" + cell : cell;
  }
}
