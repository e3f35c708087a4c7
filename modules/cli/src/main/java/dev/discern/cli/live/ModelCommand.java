package dev.discern.cli.live;

import dev.discern.cli.command.BaseCommand;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.core.internal.text.TextInput;
import dev.discern.formats.internal.pmml.Pmml;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "model",
    description = "Lists, shows, exports and pins the live pipeline's models.",
    subcommands = {
      ModelCommand.ListAll.class,
      ModelCommand.Show.class,
      ModelCommand.Export.class,
      ModelCommand.Pin.class,
      ModelCommand.Unpin.class
    })
public final class ModelCommand {
  private ModelCommand() {}

  /** A model on the topic or in a file. */
  static final class Which {
    @Parameters(
        arity = "0..1",
        paramLabel = "V|FILE",
        description = "A version or a model file; default: the model being served.")
    private @Nullable String name;

    TrainedModel read(Settings settings) {
      if (name != null && !name.matches("\\d{1,18}")) {
        return ModelFile.read(Path.of(name));
      }
      return ModelsTopic.read(settings).model(name == null ? null : Long.valueOf(name));
    }
  }

  @Command(name = "list", description = "Prints the kept models, newest first.")
  static final class ListAll extends BaseCommand {
    @Override
    protected void run(Settings settings) {
      ModelsTopic topic = ModelsTopic.read(settings);
      NavigableMap<Long, ModelCodec.Heading> models = new TreeMap<>(Comparator.reverseOrder());
      Stream.concat(topic.history().stream(), topic.pinned().stream())
          .forEach(model -> models.put(model.version(), model));
      if (models.isEmpty()) {
        say("There is no model yet.");
        return;
      }
      long serving = topic.pinned().map(ModelCodec.Heading::version).orElse(models.firstKey());
      out()
          .printf(
              "%9s  %-20s  %-4s  %7s  %12s%n", "version", "created", "kind", "classes", "examples");
      models.forEach(
          (version, model) ->
              out()
                  .printf(
                      Locale.ROOT,
                      "%9d  %-20s  %-4s  %7d  %12d%s%n",
                      version,
                      model.created().truncatedTo(ChronoUnit.SECONDS),
                      model.settings().get(ModelSettings.KIND),
                      model.classes(),
                      model.examples(),
                      version != serving
                          ? ""
                          : topic.pinned().isPresent() ? "  pinned" : "  serving"));
    }
  }

  @Command(name = "show", description = "Prints a model's summary as JSON.")
  static final class Show extends BaseCommand {
    @Mixin private Which which = new Which();

    @Override
    protected void run(Settings settings) {
      out().println(ModelFile.summary(which.read(settings)).toPrettyString());
    }
  }

  @Command(name = "export", description = "Writes a model file, or PMML for other runtimes.")
  static final class Export extends BaseCommand {
    enum Format {
      JSON,
      PMML
    }

    @Mixin private Which which = new Which();

    @Option(names = "--format", paramLabel = "json|pmml", description = "Default: json.")
    private Format format = Format.JSON;

    @Option(names = "--out", paramLabel = "FILE", description = "Default: standard output.")
    private @Nullable Path target;

    @Override
    protected void run(Settings settings) throws IOException {
      TrainedModel model = which.read(settings);
      StringWriter text = new StringWriter();
      if (format == Format.PMML) {
        Pmml.write(model, text);
      } else {
        text.append(ModelFile.json(model).toPrettyString()).append('\n');
      }
      if (target == null) {
        out().print(text);
        return;
      }
      try {
        Files.writeString(target, text.getBuffer());
      } catch (IOException e) {
        throw new InputException("Cannot write " + target + ": " + TextInput.cause(e), e);
      }
      say("Wrote model " + model.version() + " to " + target);
    }
  }

  @Command(
      name = "pin",
      description = "Has every instance serve a kept model, while learning goes on.")
  static final class Pin extends BaseCommand {
    @Parameters(paramLabel = "V", description = "A version from 'model list'.")
    private long version;

    @Override
    protected void run(Settings settings) {
      ModelsTopic.read(settings).pin(version);
      say("Pinned model " + version + "; 'discern model unpin' returns to the newest.");
    }
  }

  @Command(name = "unpin", description = "Returns to serving the newest model.")
  static final class Unpin extends BaseCommand {
    @Override
    protected void run(Settings settings) {
      ModelsTopic topic = ModelsTopic.read(settings);
      topic.unpin();
      say(
          topic
              .pinned()
              .map(pin -> "Unpinned model " + pin.version() + ".")
              .orElse("No model was pinned."));
    }
  }
}
