package dev.discern.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The guarantees under faults. docs/operations.md has the commands for the long runs. */
class FaultsIT {
  private static final long SEED = Long.getLong("faults.seed", 1);
  private static final String EXACTLY_ONCE = "exactly_once_v2";

  static Stream<String> runs() {
    String chosen = System.getProperty("faults", "short");
    return chosen.equals("long") ? Stream.of("narrow", "wide", "at-least-once") : Stream.of(chosen);
  }

  @ParameterizedTest
  @MethodSource("runs")
  void theGuaranteesHoldAndWithoutTransactionsTheCheckerObjects(String run) throws Exception {
    if (run.equals("at-least-once")) {
      assertThat(Harness.run(Scenario.narrow(SEED, 9, 0), "at_least_once").violations())
          .containsKey("doubled prediction");
      return;
    }
    Scenario scenario =
        switch (run) {
          case "short" -> Scenario.brief(SEED);
          case "narrow" -> Scenario.narrow(SEED, 50, 1_000_000);
          case "wide" -> Scenario.wide(SEED);
          default ->
              throw new IllegalArgumentException(
                  "-Dfaults is short, long, narrow, wide or at-least-once");
        };
    assertThat(Harness.run(scenario, EXACTLY_ONCE).violations()).isEmpty();
  }
}
