package dev.discern.cli.demo;

import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.cli.command.BaseCommand;
import dev.discern.cli.command.Lifetime;
import dev.discern.cli.command.Ports;
import dev.discern.cli.live.Sender;
import dev.discern.cli.live.Watcher;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Durations;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.HttpServer;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "Streams satellite data with late labels and drift, or generated payments with fraud, through a broker, a pipeline and a dashboard of its own.")
public final class DemoCommand extends BaseCommand {
  private static final Duration LONGEST_WARM_UP = Duration.ofSeconds(30);

  enum Name {
    SATELLITE,
    FRAUD
  }

  @Option(names = "--scenario", paramLabel = "satellite|fraud", description = "Default: satellite.")
  private Name name = Name.SATELLITE;

  @Option(names = "--port", paramLabel = "P", description = "The HTTP port.")
  private @Nullable String port;

  @Option(names = "--duration", paramLabel = "D", description = "Stop after this long, as in 30s.")
  private String duration = "36500d";

  @Override
  protected void run(Settings given) throws Exception {
    Duration length = length();
    Settings wanted = port == null ? given : given.with(HttpSettings.HTTP_PORT, port);
    Ports.checkHttp(wanted);
    Scenario scenario =
        switch (name) {
          case SATELLITE -> new SatelliteScenario(wanted);
          case FRAUD -> new FraudScenario(wanted);
        };
    try (Lifetime life = new Lifetime()) {
      Path folder = Files.createTempDirectory("discern-demo");
      say("Starting Kafka and the pipeline...");
      try (EmbeddedBroker broker = EmbeddedBroker.start(0, folder.resolve("broker"))) {
        Settings settings =
            broker.connect(scenario.settings().with(PipelineSettings.STATE_DIR, folder.toString()));
        serve(settings, scenario, life, length);
      } finally {
        Utils.delete(folder.toFile());
      }
    }
  }

  private Duration length() {
    try {
      return Durations.parse(duration);
    } catch (IllegalArgumentException e) {
      throw new InputException("--duration must be " + e.getMessage(), e);
    }
  }

  private void serve(Settings settings, Scenario scenario, Lifetime life, Duration length)
      throws Exception {
    TopicSetup.ensure(settings);
    try (Sender sender = new Sender(settings);
        Watcher predictions = new Watcher(settings, Topics.of(settings).predictions())) {
      Scenario.Run run = scenario.start(sender::send, this::say, out());
      int examples = run.warmUp();
      try (Pipeline pipeline = Pipeline.start(settings);
          HttpServer http = new HttpServer(settings, pipeline)) {
        say(
            "Kafka is on %s; the dashboard is at %s"
                .formatted(Clients.config(settings).get("bootstrap.servers"), http.address()));
        say(run.introduction());
        awaitWarmUp(pipeline, examples, life);
        long start = System.nanoTime();
        for (long millis = 0;
            millis < length.toMillis() && life.lasts(pipeline.stopped());
            millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start)) {
          run.advance(millis);
          for (ConsumerRecord<String, String> record : predictions.poll()) {
            run.predicted(record.key(), record.value());
          }
        }
      }
    }
  }

  /** A model of the first few rows would open the error chart with a peak that is no drift. */
  private static void awaitWarmUp(Pipeline pipeline, int examples, Lifetime life)
      throws InterruptedException {
    Instant latest = Instant.now().plus(LONGEST_WARM_UP);
    while (life.lasts(pipeline.stopped()) && Instant.now().isBefore(latest)) {
      TrainedModel model = pipeline.model();
      if (model != null && model.examples() >= examples) {
        return;
      }
      Thread.sleep(100);
    }
  }
}
