package dev.discern.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The guarantees under faults. docs/operations.md has the commands for the long runs. */
class FaultsIT {
  private static final long SEED = Long.getLong("faults.seed", 1);
  private static final String EXACTLY_ONCE = "exactly_once_v2";

  @Test
  @DisabledIfSystemProperty(named = "faults", matches = ".+")
  void aShortRunKeepsEveryGuarantee() throws Exception {
    assertThat(Harness.run(Scenario.brief(SEED), EXACTLY_ONCE).violations()).isEmpty();
  }

  @Test
  @EnabledIfSystemProperty(named = "faults", matches = "long|narrow")
  void aMillionRecordsSurviveFiftyFaults() throws Exception {
    assertThat(Harness.run(Scenario.narrow(SEED, 50, 1_000_000), EXACTLY_ONCE).violations())
        .isEmpty();
  }

  @Test
  @EnabledIfSystemProperty(named = "faults", matches = "long|wide")
  void modelsInPiecesSurviveKills() throws Exception {
    assertThat(Harness.run(Scenario.wide(SEED), EXACTLY_ONCE).violations()).isEmpty();
  }

  @Test
  @EnabledIfSystemProperty(named = "faults", matches = "long|at-least-once")
  void withoutTransactionsTheCheckerObjects() throws Exception {
    assertThat(Harness.run(Scenario.narrow(SEED, 9, 0), "at_least_once").violations())
        .containsKey("doubled prediction");
  }
}
