package dev.discern.system.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The guarantees under faults. docs/operations.md has the commands for the long runs. */
class FaultsIT {
  private static final long SEED = Long.getLong("faults.seed", 1);
  private static final int COUNT = Integer.getInteger("faults.count", 50);

  static Stream<Named<Scenario>> scenarios() {
    Stream<Scenario> scenarios =
        switch (System.getProperty("faults", "short")) {
          case "short" -> Stream.of(Scenario.brief(SEED));
          case "narrow" -> Stream.of(Scenario.narrow(SEED, COUNT, 1_000_000));
          case "wide" -> Stream.of(Scenario.wide(SEED));
          case "cluster" -> Stream.of(Scenario.cluster(SEED, "lda", COUNT));
          case "raw" -> Stream.of(Scenario.cluster(SEED, "auto", COUNT));
          case "at-least-once" -> Stream.of(Scenario.narrow(SEED, 9, 0));
          case "long" ->
              IntStream.range(0, 4)
                  .mapToObj(i -> Scenario.cluster(SEED + i, i % 2 == 0 ? "lda" : "auto", COUNT));
          default ->
              throw new IllegalArgumentException(
                  "-Dfaults is short, long, narrow, wide, cluster, raw or at-least-once");
        };
    return scenarios.map(one -> Named.of(one.name() + ", seed " + one.seed(), one));
  }

  @ParameterizedTest
  @MethodSource("scenarios")
  void theGuaranteesHoldAndWithoutTransactionsTheCheckerObjects(Scenario scenario)
      throws Exception {
    if ("at-least-once".equals(System.getProperty("faults"))) {
      assertThat(Harness.run(scenario, "at_least_once").violations())
          .containsKey("doubled prediction");
    } else {
      assertThat(Harness.run(scenario, "exactly_once_v2").violations()).isEmpty();
    }
  }
}
