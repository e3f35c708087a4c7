package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.cli.live.Sender;
import dev.discern.cli.live.Watcher;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.quality.TestThenTrain;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import dev.discern.testing.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** Forgetting, the blend and pins in the live pipeline. */
class DriftIT extends OnBroker {
  @Test
  void aHalfLifeInTimeIsExactAcrossPartitionsOrderAndCorrections() {
    Random random = new Random(3);
    Csv data = Blobs.draw(random, 3, 3, 3000);
    Traffic traffic =
        new Traffic(
            settings(
                "decay",
                data,
                "model.kind",
                "qda",
                "model.shrinkage",
                "0",
                "model.half-life",
                "10m"));
    long start = System.currentTimeMillis() - 3_600_000;
    MomentSet weighted = new MomentSet(3);
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    List<ProducerRecord<String, String>> labels = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      long time = start + 1000L * i;
      weighted.add(data.labels().get(i), data.rows().get(i), Math.pow(2, i / 600.0));
      if (i % 10 == 0) {
        records.add(
            new ProducerRecord<>(
                traffic.topics.observations(),
                null,
                time,
                "" + i,
                Traffic.json(data, i).toString()));
        labels.add(traffic.label(i, "wrong"));
      } else {
        records.add(
            new ProducerRecord<>(
                traffic.topics.labels(), random.nextInt(4), time, null, Traffic.example(data, i)));
      }
    }
    Collections.shuffle(records, random);
    traffic.send(records);
    traffic.send(labels);
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      Traffic.model(pipeline, 3000);
      traffic.send(
          labels.stream()
              .map(
                  label ->
                      traffic.label(label.key(), data.labels().get(Integer.parseInt(label.key()))))
              .toList());
      TrainedModel model =
          Traffic.model(
              pipeline,
              found -> found.classifier().classes().size() == 3 && found.examples() == 3000);
      Traffic.assertSamePosteriors(
          model,
          TrainedModel.fit(1, weighted, traffic.settings.with(Map.of("model.half-life", "off"))),
          data.rows());
    }
  }

  @Test
  void theLiveBlendKeepsUpWithEvaluateAndSurvivesARestart() throws Exception {
    Csv whole = Csv.labelled(Project.shared("streams/weather.csv"));
    Traffic traffic =
        new Traffic(
            settings(
                "weather",
                whole,
                "model.kind",
                "auto",
                "model.half-life",
                "auto",
                "refit.interval",
                "20ms",
                "kafka.commit.interval.ms",
                "20"));
    TestThenTrain offline = new TestThenTrain(ModelSettings.plan(traffic.settings), 100, 0);
    int rows = whole.rows().size();
    List<Row> typed = whole.typedRows();
    IntStream.range(0, rows).forEach(i -> offline.add(whole.labels().get(i), typed.get(i)));
    List<CandidateScore> candidateScores;
    JsonNode total;
    try (Pipeline pipeline = Pipeline.start(traffic.settings);
        Sender sender = new Sender(traffic.settings);
        Watcher predictions = new Watcher(traffic.settings, traffic.topics.predictions())) {
      traffic.train(slice(whole, 0, 100));
      Traffic.model(pipeline, 100);
      AtomicInteger predicted = new AtomicInteger(100);
      for (int from = 100; from < rows; from += 100) {
        int to = Math.min(rows, from + 100);
        IntStream.range(from, to)
            .forEach(
                i ->
                    sender.send(
                        traffic.topics.observations(),
                        "" + i,
                        Traffic.json(whole, i).toString().getBytes(UTF_8)));
        await()
            .atMost(Traffic.PATIENCE)
            .pollInSameThread()
            .pollInterval(Duration.ofMillis(1))
            .until(
                () -> {
                  predictions.poll().forEach(record -> predicted.incrementAndGet());
                  return predicted.get() == to;
                });
        IntStream.range(from, to)
            .forEach(
                i ->
                    sender.send(
                        traffic.topics.labels(),
                        "" + i,
                        traffic.label(i, whole.labels().get(i)).value().getBytes(UTF_8)));
        Traffic.model(pipeline, to);
      }
      long newest = pipeline.model().version();
      assertThat(pipeline.models().chunks().history())
          .extracting(ModelCodec.Heading::version)
          .hasSizeLessThan(50)
          .contains(newest - 5, 128L)
          .doesNotContain(1L);
      total = Traffic.total(pipeline, "labels", rows);
      candidateScores = pipeline.model().candidateScores();
    }
    double live = (total.get("outcomes").asDouble() - total.get("errors").asDouble()) / rows;
    System.out.printf(
        "weather in blocks of 100: live %.4f, evaluate %.4f%n", live, offline.accuracy());
    assertThat(live).isCloseTo(offline.accuracy(), within(0.015));
    assertThat(candidateScores).allMatch(standing -> standing.judged() > 900);

    try (Pipeline pipeline = Pipeline.start(elsewhere(traffic.settings))) {
      traffic.train(slice(whole, 0, 1));
      List<CandidateScore> after = Traffic.model(pipeline, rows + 1).candidateScores();
      for (int i = 0; i < after.size(); i++) {
        assertThat(after.get(i).weight()).isCloseTo(candidateScores.get(i).weight(), within(0.15));
        assertThat(after.get(i).judged()).isGreaterThan(candidateScores.get(i).judged() - 1e-6);
      }
      assertThat(Traffic.total(pipeline, "labels", rows + 1).get("outcomes").asLong())
          .isEqualTo(total.get("outcomes").asLong() + 1);
    }
  }

  @Test
  void aDriftRaisesAnEventAndAPinHoldsOnEveryInstanceAndAcrossRestarts() throws Exception {
    Csv data = Blobs.draw(new Random(4), 4, 2, 800);
    Csv swapped =
        new Csv(
            data.columns(),
            data.rows(),
            data.labels().stream().map(label -> label.equals("c0") ? "c1" : "c0").toList());
    Traffic traffic = new Traffic(settings("pin", data));
    assertThat(traffic.command("model", "show").err()).contains("no model");
    TrainedModel good;
    try (Pipeline one = Pipeline.start(traffic.settings);
        Pipeline two = Pipeline.start(elsewhere(traffic.settings))) {
      traffic.train(data);
      Traffic.model(one, 800);
      Traffic.model(two, 800);
      traffic.train(data);
      good = Traffic.model(one, 1600);
      assertThat(Traffic.total(one, "labels", 1600).get("driftEvents").asInt()).isZero();
      traffic.train(swapped);
      Traffic.model(one, 2400);
      await()
          .atMost(Traffic.PATIENCE)
          .until(() -> two.quality().whole().at("/drifts/0/errorRateAfter").asDouble() > 0.2);

      assertThat(traffic.command("model", "pin", 9999).err()).contains("Model 9999 is not kept");
      assertThat(traffic.command("model", "pin", good.version()).exit()).isZero();
      Traffic.model(one, 1600);
      Traffic.model(two, 1600);
      assertThat(traffic.command("model", "list").out())
          .containsPattern(" " + good.version() + " .* lda +2 +1600  pinned");
    }
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      assertThat(pipeline.model().version()).isEqualTo(good.version());
      traffic.train(data);
      await().atMost(Traffic.PATIENCE).until(() -> pipeline.models().newest().examples() == 3200);
      traffic.observe(slice(data, 0, 1));
      assertThat(
              Traffic.parse(traffic.read(traffic.topics.predictions(), 1).get(0))
                  .get("model")
                  .asLong())
          .isEqualTo(good.version());

      Path file = folder.resolve("exported.json");
      assertThat(traffic.command("model", "export", "--out", file).exit()).isZero();
      Traffic.assertSamePosteriors(ModelFile.read(file), good, data.rows());
      assertThat(traffic.command("model", "export", "--format", "pmml").out())
          .contains("<RegressionModel");
      assertThat(traffic.command("model", "show", file).out()).contains("\"examples\" : 1600");

      assertThat(traffic.command("model", "unpin").exit()).isZero();
      Traffic.model(pipeline, 3200);
    }
  }
}
