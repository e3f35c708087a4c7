package dev.discern.streams.internal.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.processor.Gauge;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When the join gets on, what it shows while it cannot, and what it sends while it is idle. */
class JoinProgressTest {
  private static final String[] DEFAULT_LABEL = {
    "feedback.default-label", "ok", "feedback.default-after", "5s", "feedback.window", "30s"
  };

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void defaultLabelsKeepPaceWithSparseTrafficOnManyPartitions(boolean probes) {
    SimulatedPipeline pipeline = new SimulatedPipeline(16, 4, probes, DEFAULT_LABEL);
    pipeline.publishModel();
    Random random = new Random(1);
    List<Long> timesMs =
        random.longs(16 * 90, 0, 90_000).sorted().map(ms -> pipeline.nowMs + ms).boxed().toList();
    for (int n = 0; n < timesMs.size(); n++) {
      pipeline.observe(random.nextInt(16), "id" + n, timesMs.get(n), n);
    }
    pipeline.run(89_000);
    assertThat(pipeline.gauge(Gauge.DEFERRED_OBSERVATIONS)).isBetween(16 * 4L, 16 * 7L);
    assertThat(pipeline.gauge(Gauge.REMEMBERED_ENTRIES))
        .as("a window, each with a label")
        .isLessThan(2 * 16 * 45);
    pipeline.run(8000);
    for (int n = 0; n < timesMs.size(); n++) {
      assertThat(pipeline.firstLearnedAtMs.get(n) - timesMs.get(n)).isBetween(5000L, 6000L);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anIdlePipelineIsQuietAndYetEndsEachWaitOnTime(boolean probes) {
    SimulatedPipeline pipeline = new SimulatedPipeline(4, 4, probes, "feedback.window", "42s");
    pipeline.publishModel();
    pipeline.observe(0, "a", pipeline.nowMs, 1);
    pipeline.label(1, "no such id", pipeline.nowMs, "x");
    pipeline.run(5000);
    int before = messages(pipeline);
    pipeline.run(30_000);
    assertThat(messages(pipeline) - before).as("three rounds of progress").isEqualTo(3 * 4 * 2 * 4);
    assertThat(pipeline.gauge(Gauge.EARLY_LABELS)).isEqualTo(1);

    pipeline.label(2, "a", pipeline.nowMs, "x");
    pipeline.run(1000);
    assertThat(pipeline.learned).isEqualTo(Map.of(1, "x"));
    pipeline.label(1, "nor this", pipeline.nowMs, "x");
    pipeline.run(42_000 + 2500);
    assertThat(pipeline.rejects).hasSize(2);
    assertThat(pipeline.health.warnings()).isEmpty();
  }

  private static int messages(SimulatedPipeline pipeline) {
    return pipeline.byId.stream().mapToInt(log -> log.records.size()).sum();
  }

  @Test
  void labelsThatAPartitionHoldsUpAreCountedAcrossARestartAndThePartitionIsNamed() {
    SimulatedPipeline pipeline = new SimulatedPipeline(4, 1, true);
    pipeline.publishModel();
    pipeline.run(1000);
    pipeline.inputs.get(Input.OBSERVATIONS).get(2).pausedUntilMs = pipeline.nowMs + 30_000;
    for (int n = 0; n < 3000; n++) {
      pipeline.observe(2, "id" + n, pipeline.nowMs + 1 + n, n);
      pipeline.label(n % 4, "id" + n, pipeline.nowMs + 1 + n, "x");
    }
    pipeline.run(4000);
    assertThat(pipeline.gauge(Gauge.HELD_LABELS)).isEqualTo(3000);
    pipeline.restartJoin(0);
    pipeline.run(25_000);
    assertThat(pipeline.gauge(Gauge.HELD_LABELS)).isEqualTo(3000);
    assertThat(pipeline.gauge(Gauge.OBSERVATIONS_WATERMARK_AGE_MS)).isEqualTo(29_000);
    assertThat(pipeline.health.warnings())
        .singleElement()
        .asString()
        .contains("partition 2 of the observations", "observations-2");

    pipeline.run(20_000);
    assertThat(pipeline.learned).hasSize(3000);
    assertThat(pipeline.gauge(Gauge.HELD_LABELS)).isZero();
    assertThat(pipeline.health.warnings()).isEmpty();
  }

  @Test
  void aPartitionOfTheLabelsThatStandsStillIsNamed() {
    SimulatedPipeline pipeline = new SimulatedPipeline(2, 1, true);
    pipeline.inputs.get(Input.LABELS).get(1).pausedUntilMs = Long.MAX_VALUE;
    pipeline.label(1, "a", pipeline.nowMs + 1000, "x");
    pipeline.run(25_000);
    assertThat(pipeline.health.warnings())
        .singleElement()
        .asString()
        .contains("partition 1 of the labels");
  }

  @Test
  void aProbeThatNeverAnswersIsNamedAsTheCause() {
    SimulatedPipeline pipeline = new SimulatedPipeline(2, 1, true);
    pipeline.probeFails = true;
    pipeline.label(0, "a", pipeline.nowMs, "x");
    pipeline.run(25_000);
    assertThat(pipeline.gauge(Gauge.HELD_LABELS)).isEqualTo(1);
    assertThat(pipeline.gauge(Gauge.OBSERVATIONS_WATERMARK_AGE_MS)).isEqualTo(25_000);
    assertThat(pipeline.health.warnings())
        .singleElement()
        .asString()
        .contains("partition 0 of the observations", "where the input topics end");
  }
}
