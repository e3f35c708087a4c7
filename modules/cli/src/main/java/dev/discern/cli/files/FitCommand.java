package dev.discern.cli.files;

import dev.discern.cli.command.BaseCommand;
import dev.discern.cli.command.DataOptions;
import dev.discern.core.InputException;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.features.BooleanLabels;
import dev.discern.core.internal.learn.BatchLearner;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.settings.AliasAdvice;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.table.ExampleFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "fit", description = "Fits a model to a data file, with no broker.")
public final class FitCommand extends BaseCommand {
  @Mixin private DataOptions data = new DataOptions();

  @Option(
      names = "--out",
      required = true,
      paramLabel = "MODEL",
      description = "The model file to write, or - for standard output.")
  private String target = "";

  @Override
  protected void run(Settings given) throws IOException {
    Path out = Path.of(target).toAbsolutePath();
    if (out.getParent() == null || !Files.isDirectory(out.getParent())) {
      throw new InputException("Cannot write " + target + ": there is no such folder");
    }
    if (data.isFile(out)) {
      throw new InputException("--out names the data file, which would be lost");
    }
    try (ExampleFile file = data.open(ModelSettings.forBatch(given), true)) {
      LearningPlan plan = ModelSettings.planForFile(file.settings());
      BatchLearner batch = new BatchLearner(plan);
      ClassLimit limit = new ClassLimit(file.settings(), plan);
      while (file.next()) {
        limit.admit(file.label(), batch.statistics());
        batch.add(file.label(), file.row(), file.time());
      }
      say(file.skippedNote());
      TrainedModel model =
          TrainedModel.fit(1, batch.statistics(), batch.candidateScores(), file.settings(), null);
      if (target.equals("-")) {
        out().println(ModelFile.json(model).toPrettyString());
      } else {
        ModelFile.write(model, Path.of(target));
      }
      model.notes().forEach(this::say);
      AliasAdvice.of(
              given.get(RecordSettings.LABEL_ALIASES),
              BooleanLabels.aliases(model.classifier().classes()))
          .ifPresent(advice -> say("Warning: " + advice));
      model.candidateScores().stream()
          .filter(CandidateScore::candidate)
          .max(Comparator.comparingDouble(CandidateScore::weight))
          .ifPresent(
              leader -> say("Cross-validation gives the most weight to " + leader.name() + "."));
      say(
          "Fitted %s to %d rows of %d classes and wrote %s"
              .formatted(
                  model.kind(),
                  model.examples(),
                  model.classifier().classes().size(),
                  target.equals("-") ? "the model" : target));
    }
  }
}
