package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import dev.discern.cli.Main;
import dev.discern.cli.live.Sender;
import dev.discern.cli.live.Watcher;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.quality.TestThenTrain;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.table.ExampleFile;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Project;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The trees in the live pipeline, on four partitions with labels by id. */
class FlexibleIT extends OnBroker {
  private static final int BLOCK = 500;
  private static final int ROWS = Integer.getInteger("flexible.rows", 4000);

  /**
   * Trees that are grown again fit their own rows differently, so they are judged on later ones.
   */
  private static final int HELD_OUT_ROWS = 12_000;

  private final List<Map.Entry<String, Row>> heldOut = new ArrayList<>();
  private final List<Row> rows = new ArrayList<>();
  private final List<String> labels = new ArrayList<>();
  private final List<byte[]> observations = new ArrayList<>();

  /** Reads the file with the settings that {@code init} gives it. */
  private Traffic load(String name, Path file) throws IOException {
    StringWriter printed = new StringWriter();
    Main.run(
        new PrintWriter(printed),
        new PrintWriter(new StringWriter()),
        "init",
        file.toString(),
        "--label",
        "class");
    Properties chosen = new Properties();
    chosen.load(new StringReader(printed.toString()));
    Map<String, String> values =
        new HashMap<>(Map.of("refit.interval", "20ms", "kafka.commit.interval.ms", "20"));
    chosen.stringPropertyNames().forEach(key -> values.put(key, chosen.getProperty(key)));
    values.keySet().removeAll(List.of("name", "label.field", "time.field", "id.field"));
    Settings settings = settings(name, Blobs.draw(new Random(1), 1, 2, 0)).with(values);
    try (ExampleFile examples =
        ExampleFile.open(file.toString(), settings.with(Map.of("label.field", "class")), true)) {
      while (rows.size() < ROWS && examples.next()) {
        rows.add(examples.row().copy());
        labels.add(examples.label());
        observations.add(examples.json(List.of()));
      }
      while (heldOut.size() < HELD_OUT_ROWS && examples.next()) {
        heldOut.add(Map.entry(examples.label(), examples.row().copy()));
      }
    }
    return new Traffic(settings);
  }

  @ParameterizedTest
  @CsvSource({"magic,streams/magic.csv.gz,false", "hotel,tables/hotel.csv.gz,true"})
  void theLivePipelineKeepsUpWithEvaluate(String name, String file, boolean restart)
      throws Exception {
    Traffic traffic = load(name, Project.shared(file));
    TestThenTrain offline = new TestThenTrain(ModelSettings.plan(traffic.settings), BLOCK, 0);
    IntStream.range(0, rows.size()).forEach(i -> offline.add(labels.get(i), rows.get(i)));

    TrainedModel last;
    try (Pipeline pipeline = Pipeline.start(traffic.settings);
        Sender sender = new Sender(traffic.settings);
        Watcher predictions = new Watcher(traffic.settings, traffic.topics.predictions())) {
      AtomicInteger predicted = new AtomicInteger();
      for (int from = 0; from < rows.size(); from += BLOCK) {
        int to = Math.min(rows.size(), from + BLOCK);
        for (int i = from; i < to; i++) {
          sender.send(traffic.topics.observations(), "" + i, observations.get(i));
        }
        // The first block waits for a model, which needs its labels.
        int due = from == 0 ? 0 : to;
        await()
            .atMost(Traffic.PATIENCE)
            .pollInSameThread()
            .pollInterval(Duration.ofMillis(1))
            .until(
                () -> {
                  predictions.poll().forEach(record -> predicted.incrementAndGet());
                  return predicted.get() >= due;
                });
        for (int i = from; i < to; i++) {
          sender.send(
              traffic.topics.labels(),
              "" + i,
              traffic.label(i, labels.get(i)).value().getBytes(UTF_8));
        }
        Traffic.model(pipeline, to);
      }
      double live = 1 - errorsAfterFirstBlock(traffic) / (rows.size() - BLOCK);
      double evaluated = offline.tally().confusion().accuracy();
      System.out.printf(
          "%s in blocks of %d: live %.4f, evaluate %.4f%n", name, BLOCK, live, evaluated);
      // The pipeline also refits within a block, which can put it ahead.
      assertThat(live).isGreaterThan(evaluated - 0.01);
      last = pipeline.model();
      assertThat(ModelFile.summary(last).at("/flexible/trees").asInt()).isPositive();

      Path exported = folder.resolve(name + ".json");
      assertThat(traffic.command("model", "export", "--out", exported).exit()).isZero();
      assertThat(accuracy(ModelFile.read(exported))).isCloseTo(accuracy(last), within(0.02));
    }
    if (restart) {
      try (Pipeline pipeline = Pipeline.start(elsewhere(traffic.settings));
          Sender sender = new Sender(traffic.settings)) {
        sender.send(traffic.topics.observations(), "more", observations.get(0));
        traffic.send(List.of(traffic.label("more", labels.get(0))));
        assertThat(accuracy(withoutRecentFrequencies(Traffic.model(pipeline, rows.size() + 1))))
            .isGreaterThan(accuracy(withoutRecentFrequencies(last)) - 0.01);

        assertThat(traffic.command("model", "pin", last.version()).exit()).isZero();
        assertThat(accuracy(Traffic.model(pipeline, model -> model.version() == last.version())))
            .isEqualTo(accuracy(last));
      }
    }
  }

  private double errorsAfterFirstBlock(Traffic traffic) throws Exception {
    int errors = 0;
    for (var record : traffic.read(traffic.topics.predictions(), rows.size())) {
      int i = Integer.parseInt(record.key());
      errors +=
          i >= BLOCK && !Traffic.parse(record).get("class").asText().equals(labels.get(i)) ? 1 : 0;
    }
    return errors;
  }

  /** One more label can turn the recent frequencies of the classes around. */
  private static TrainedModel withoutRecentFrequencies(TrainedModel model) {
    List<CandidateScore> steady =
        model.candidateScores().stream()
            .map(
                one ->
                    new CandidateScore(
                        one.name(),
                        one.candidate(),
                        one.name().startsWith("Class frequencies, half-life") ? 0 : one.weight(),
                        one.judged(),
                        one.right()))
            .toList();
    return TrainedModel.fit(model.version(), model.statistics(), steady, model.settings(), null);
  }

  private double accuracy(TrainedModel model) {
    Scorer scorer = model.classifier().scorer();
    int right = 0;
    for (Map.Entry<String, Row> example : heldOut) {
      scorer.score(example.getValue());
      right += scorer.label().equals(example.getKey()) ? 1 : 0;
    }
    return (double) right / heldOut.size();
  }
}
