package dev.discern.core.internal.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.quality.DriftEvent.Fall;
import dev.discern.core.internal.quality.DriftEvent.Measure;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DriftMonitorTest {
  private final Random random = new Random(1);
  private DriftMonitor monitor = new DriftMonitor();

  private void add(String actual, String predicted) {
    Confusion one = new Confusion();
    one.add(actual, predicted, 1);
    monitor.addOutcomes(one, 0);
    monitor.addError(!actual.equals(predicted), 0);
  }

  private void run(int rows, double share, double recall, double falsePositiveRate) {
    for (int i = 0; i < rows; i++) {
      boolean fraud = random.nextDouble() < share;
      add(
          fraud ? "fraud" : "ok",
          random.nextDouble() < (fraud ? recall : falsePositiveRate) ? "fraud" : "ok");
    }
  }

  @Test
  void aRareClassThatMovesIsNamedThoughTheErrorRateHardlyChanges() {
    Features features = Features.numbers(List.of("a", "b"));
    TestThenTrain stream = new TestThenTrain(LearningPlan.of(features, FitOptions.LDA), 200, 0);
    for (int i = 0; i < 34_000; i++) {
      boolean rare = random.nextDouble() < 0.005;
      double centre = !rare ? 0 : i < 28_000 ? 6 : -6;
      stream.add(
          rare ? "fraud" : "ok",
          Row.of(features, centre + random.nextGaussian(), random.nextGaussian()));
    }
    assertThat(stream.drifts()).hasSize(1);
    DriftEvent event = stream.drifts().get(0);
    assertThat(event.timeMs()).isGreaterThan(28_000);
    assertThat(event.errorRateRose()).isFalse();
    assertThat(event.falls())
        .singleElement()
        .returns("fraud", Fall::label)
        .returns(Measure.RECALL, Fall::measure);
  }

  @Test
  void aFallInPrecisionIsFoundAcrossARestart() {
    run(40_000, 0.01, 0.9, 0.001);
    ByteWriter out = new ByteWriter(2);
    monitor.writeDetectors(out);
    monitor = new DriftMonitor();
    monitor.readDetectors(new ByteReader(out.toBytes(), "detectors", 2));
    run(10_000, 0.01, 0.9, 0.012);
    assertThat(monitor.events()).hasSize(1);
    Fall fall = monitor.events().get(0).falls().get(0);
    assertThat(fall).returns("fraud", Fall::label).returns(Measure.PRECISION, Fall::measure);
    assertThat(fall.before()).isCloseTo(0.9, within(0.05));
  }

  @Test
  void oneChangeThatShowsEverywhereIsOneEvent() {
    run(3000, 0.5, 0.95, 0.05);
    run(3000, 0.5, 0.5, 0.5);
    assertThat(monitor.events()).singleElement().returns(true, DriftEvent::errorRateRose);
    assertThat(monitor.events().get(0).falls()).map(Fall::label).contains("fraud", "ok");
  }

  @Test
  void labelsThatComeSortedByClassAreNoFallInPrecision() {
    for (int round = 0; round < 30; round++) {
      run(900, 0, 0.95, 0.05);
      run(100, 1, 0.95, 0.05);
    }
    assertThat(monitor.events()).isEmpty();
  }

  @Test
  void aRunOfCorrectionsIsAFallInTheRecallOfTheirClassAlone() {
    run(4000, 0.03, 0.85, 0.002);
    Confusion corrections = new Confusion();
    corrections.add("ok", "ok", -40);
    corrections.add("fraud", "ok", 40);
    corrections.add("ok", "ok", 42);

    monitor.addOutcomes(corrections, 0);

    assertThat(monitor.events()).hasSize(1);
    assertThat(monitor.events().get(0).falls())
        .singleElement()
        .returns("fraud", Fall::label)
        .returns(Measure.RECALL, Fall::measure);
  }

  @Test
  void aMillionSteadyOutcomesOfTwentyClassesRaiseNoAlarm() {
    List<String> classes = IntStream.range(0, 20).mapToObj(k -> "c" + k).toList();
    for (int round = 0; round < 10_000; round++) {
      Confusion report = new Confusion();
      for (int i = 0; i < 100; i++) {
        int k = (int) (20 * Math.pow(random.nextDouble(), 3));
        report.add(
            classes.get(k), classes.get(random.nextDouble() < 0.3 ? random.nextInt(20) : k), 1);
      }
      monitor.addOutcomes(report, 0);
    }
    assertThat(monitor.events()).isEmpty();
  }
}
