package dev.discern.cli.demo;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.cli.BaseCommand;
import dev.discern.cli.Lifetime;
import dev.discern.cli.Ports;
import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.cli.live.Sender;
import dev.discern.cli.live.Watcher;
import dev.discern.core.InputException;
import dev.discern.formats.internal.settings.Durations;
import dev.discern.formats.internal.settings.HttpSettings;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.formats.internal.table.ExampleFile;
import dev.discern.server.HttpServer;
import dev.discern.streams.internal.Pipeline;
import dev.discern.streams.internal.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Streams satellite data through a broker and a pipeline of its own.")
public final class DemoCommand extends BaseCommand {
  private static final int WARM_UP_ROWS = 100;
  private static final int ROWS_A_POLL = 10;
  private static final ObjectMapper JSON = new ObjectMapper();

  private record Example(String label, byte[] observation, byte[] labelled) {}

  @Option(names = "--port", paramLabel = "P", description = "The HTTP port.")
  private @Nullable String port;

  @Option(names = "--duration", paramLabel = "D", description = "Stop after this long, as in 30s.")
  private String duration = "36500d";

  @Override
  protected void run(Settings given) throws Exception {
    Duration length;
    try {
      length = Durations.parse(duration);
    } catch (IllegalArgumentException e) {
      throw new InputException("--duration must be " + e.getMessage(), e);
    }
    Settings settings = port == null ? given : given.with(HttpSettings.HTTP_PORT, port);
    Ports.checkHttp(settings);
    try (Lifetime life = new Lifetime()) {
      Path folder = Files.createTempDirectory("discern-demo");
      try {
        List<Example> examples = new ArrayList<>();
        settings =
            load(folder, settings, examples).with(PipelineSettings.STATE_DIR, folder.toString());
        say("Starting Kafka and the pipeline...");
        try (EmbeddedBroker broker = EmbeddedBroker.start(0, folder.resolve("broker"));
            Pipeline pipeline = Pipeline.start(broker.connect(settings));
            HttpServer http = new HttpServer(settings, pipeline)) {
          say(
              "Kafka is on %s; the model is at http://%s:%d/api/model. Ctrl-C stops."
                  .formatted(
                      broker.bootstrapServers(),
                      settings.get(HttpSettings.HTTP_HOST),
                      http.port()));
          Instant end = Instant.now().plus(length);
          stream(
              broker.connect(settings),
              examples,
              () -> life.lasts(pipeline.stopped()) && Instant.now().isBefore(end));
        }
      } finally {
        Utils.delete(folder.toFile());
      }
    }
  }

  private static Settings load(Path folder, Settings settings, List<Example> examples)
      throws IOException {
    Path copy = folder.resolve("satellite.csv");
    try (var data =
        new java.util.zip.GZIPInputStream(
            requireNonNull(DemoCommand.class.getResourceAsStream("satellite.csv.gz")))) {
      Files.copy(data, copy);
    }
    try (ExampleFile file =
        ExampleFile.open(
            copy.toString(), settings.with(RecordSettings.LABEL_FIELD, "class"), true)) {
      while (file.next()) {
        examples.add(new Example(file.label(), file.json(false), file.json(true)));
      }
      Collections.shuffle(examples, new Random(1));
      return file.settings();
    }
  }

  /** Sends each row as an observation, and as an example only once it has been predicted. */
  private void stream(
      Settings settings, List<Example> examples, java.util.function.BooleanSupplier going)
      throws IOException {
    Topics topics = Topics.of(settings);
    try (Sender sender = new Sender(settings);
        Watcher predictions = new Watcher(settings, topics.predictions())) {
      int next = 0;
      for (; next < WARM_UP_ROWS; next++) {
        sender.send(topics.labels(), String.valueOf(next), examples.get(next).labelled());
      }
      long scored = 0;
      long errors = 0;
      while (going.getAsBoolean()) {
        for (int i = 0; i < ROWS_A_POLL; i++, next = (next + 1) % examples.size()) {
          sender.send(
              topics.observations(), String.valueOf(next), examples.get(next).observation());
        }
        for (ConsumerRecord<String, String> record : predictions.poll()) {
          if (record.key() == null
              || !record.key().matches("\\d{1,9}")
              || Integer.parseInt(record.key()) >= examples.size()) {
            continue; // The user sent this one.
          }
          Example truth = examples.get(Integer.parseInt(record.key()));
          JsonNode prediction = JSON.readTree(record.value());
          String predicted = prediction.path("class").asText();
          errors += predicted.equals(truth.label()) ? 0 : 1;
          if (scored++ % 50 == 0) {
            out()
                .printf(
                    Locale.ROOT,
                    "model %-4d predicted %-20s p=%.3f  actual %-20s error rate %.1f%% of %d%n",
                    prediction.path("model").asLong(),
                    predicted,
                    prediction.path("posteriors").path(predicted).asDouble(),
                    truth.label(),
                    100.0 * errors / scored,
                    scored);
            out().flush();
          }
          sender.send(topics.labels(), record.key(), truth.labelled());
        }
      }
    }
  }
}
