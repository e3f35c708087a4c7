package dev.discern.streams.internal.feedback;

import static dev.discern.streams.internal.feedback.SimulatedPipeline.START_MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.feedback.ReferenceJoin.Label;
import dev.discern.streams.internal.feedback.ReferenceJoin.Observation;
import dev.discern.streams.internal.processor.Gauge;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the real join to the {@link ReferenceJoin}, on random traffic. */
class JoinPropertyTest {
  private static final long WINDOW_MS = 20_000;
  private static final long DEFAULT_AFTER_MS = 5000;
  private static final long TRAFFIC_MS = 120_000;
  private static final int LONGEST_PAUSE_MS = 6000;

  /** More than pauses and idle intervals can add to the time until a record takes effect. */
  private static final long LATENESS_MS = 25_000;

  private static final List<String> NAMES = Arrays.asList("ok", "fraud", "fraud", "refund", null);

  static Stream<Arguments> cases() {
    return IntStream.range(0, Integer.getInteger("seeds", 12))
        .boxed()
        .flatMap(seed -> Stream.of(Arguments.of(seed, "run"), Arguments.of(seed, "library")));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void learnsAndCountsWhatTheReferenceDoes(int seed, String as) {
    Random random = new Random(seed);
    boolean probes = as.equals("run");
    String defaultLabel = seed % 2 == 0 ? "ok" : null;
    int partitions = List.of(1, 3, 16).get(seed % 3);
    List<String> settings = new ArrayList<>(List.of("feedback.window", WINDOW_MS + "ms"));
    if (defaultLabel != null) {
      settings.addAll(
          List.of(
              "feedback.default-label",
              defaultLabel,
              "feedback.default-after",
              DEFAULT_AFTER_MS + "ms"));
    }
    SimulatedPipeline pipeline =
        new SimulatedPipeline(
            partitions, 1 + random.nextInt(4), probes, settings.toArray(String[]::new));
    List<Observation> observations = observations(random);
    List<Label> labels = labels(random, observations, probes);
    // The two topics have different partitioners.
    observations.forEach(
        one ->
            pipeline.observe(
                Math.floorMod(one.id().hashCode(), partitions),
                one.id(),
                one.timeMs(),
                one.number()));
    labels.forEach(
        one ->
            pipeline.label(
                Math.floorMod(one.id().hashCode() / 7, partitions),
                one.id(),
                one.timeMs(),
                one.name()));

    int firstModelAt = random.nextInt(15);
    for (int second = 0; second < (TRAFFIC_MS + WINDOW_MS) / 1000; second++) {
      if (second == firstModelAt) {
        pipeline.publishModel();
      }
      disturb(pipeline, random, probes);
      pipeline.run(1000);
    }
    pipeline.run(WINDOW_MS + 2 * LATENESS_MS);

    ReferenceJoin reference = new ReferenceJoin(WINDOW_MS, defaultLabel, observations, labels);
    assertThat(pipeline.learned).isNotEmpty().isEqualTo(reference.learned());
    assertThat(pipeline.rejects).hasSize(reference.rejects()).allMatch("no-observation"::equals);
    assertThat(pipeline.outcomes.confusion().outcomes()).isEqualTo(reference.learned().size());
    for (Gauge buffer : Gauge.BUFFERS) {
      assertThat(pipeline.gauge(buffer)).as("%s in the end", buffer).isZero();
    }
    if (defaultLabel != null) {
      observations.forEach(
          one ->
              assertThat(pipeline.firstLearnedAtMs.get(one.number()) - one.timeMs())
                  .as("the wait of %s", one)
                  .isBetween(DEFAULT_AFTER_MS, DEFAULT_AFTER_MS + LATENESS_MS));
    }
  }

  /** Bursts and silences, in which a few ids come often and most come once. */
  private static List<Observation> observations(Random random) {
    List<Observation> all = new ArrayList<>();
    int gapMs = 100;
    for (long timeMs = START_MS + 1;
        timeMs < START_MS + TRAFFIC_MS;
        timeMs += 1 + random.nextInt(gapMs)) {
      String id = "id" + random.nextInt(random.nextBoolean() ? 15 : 5000);
      all.add(new Observation(id, timeMs, all.size()));
      if (random.nextInt(40) == 0) {
        gapMs = List.of(3, 100, 1000).get(random.nextInt(3));
        timeMs += random.nextInt(3) == 0 ? random.nextInt(25_000) : 0;
      }
    }
    return all;
  }

  /** Early, late and repeated labels, corrections, retractions, and some with no observation. */
  private static List<Label> labels(Random random, List<Observation> observations, boolean probes) {
    List<Label> all = new ArrayList<>();
    for (Observation observation : observations) {
      for (int left = random.nextInt(4); left > 0; left--) {
        long delayMs =
            random.nextBoolean() ? random.nextInt(5) : random.nextLong(-WINDOW_MS / 2, WINDOW_MS);
        all.add(
            new Label(
                random.nextInt(30) == 0 ? "unknown" + all.size() : observation.id(),
                Math.max(START_MS, observation.timeMs() + delayMs),
                NAMES.get(random.nextInt(NAMES.size()))));
      }
    }
    all.removeIf(
        label -> observations.stream().anyMatch(one -> dependsOnTiming(label, one, probes)));
    all.sort(Comparator.comparingLong(Label::timeMs));
    return all;
  }

  /**
   * Records that are read within the window join whatever their timestamps, and without known ends
   * a label can overtake an observation that was written just before it.
   */
  private static boolean dependsOnTiming(Label label, Observation observation, boolean probes) {
    long apartMs = Math.abs(label.timeMs() - observation.timeMs());
    return label.id().equals(observation.id())
        && ((apartMs > WINDOW_MS && apartMs < WINDOW_MS + LATENESS_MS)
            || (!probes && apartMs < 2 * SimulatedPipeline.STEP_MS));
  }

  /** A guess takes silence for the end, so only known ends are tried with pauses of the inputs. */
  private static void disturb(SimulatedPipeline pipeline, Random random, boolean probes) {
    List<SimulatedPipeline.Log> logs = new ArrayList<>(pipeline.byId);
    if (probes) {
      pipeline.inputs.values().forEach(logs::addAll);
    }
    SimulatedPipeline.Log log = logs.get(random.nextInt(logs.size()));
    if (random.nextInt(3) == 0 && log.pausedUntilMs < pipeline.nowMs - 1000) {
      log.pausedUntilMs = pipeline.nowMs + random.nextInt(LONGEST_PAUSE_MS);
    }
    switch (random.nextInt(30)) {
      case 0 -> pipeline.restart();
      case 1 -> pipeline.restartJoin(random.nextInt(pipeline.byId.size()));
      case 2 -> pipeline.restartReader(random.nextInt(pipeline.inputs.get(Input.LABELS).size()));
      default -> {}
    }
  }
}
