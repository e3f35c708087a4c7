package dev.discern.streams.internal.inputs;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CatchUpTest {
  private final CatchUp catchUp = new CatchUp();

  @Test
  void theTimeLeftFollowsThePaceAtWhichTheBacklogShrinks() {
    catchUp.add(2_000_000, 0);
    assertThat(catchUp.progress()).as("a burst").isEmpty();
    catchUp.add(1_500_000, 50_000);
    assertThat(catchUp.progress().orElseThrow().describe())
        .isEqualTo("Catching up: 25% done, 1,500,000 records to go, about 2 min left");
    catchUp.add(1_600_000, 60_000);
    assertThat(catchUp.progress().orElseThrow().millisLeft()).isNull();
    catchUp.add(500, 70_000);
    assertThat(catchUp.progress()).isEmpty();
  }

  @Test
  void aBacklogThatHasJustComeGetsItsTimeAsSoonAsItShrinks() {
    catchUp.add(20_000, 0);
    catchUp.add(3_000_000, 10_000);
    catchUp.add(2_500_000, 20_000);
    assertThat(catchUp.progress().orElseThrow().millisLeft()).isEqualTo(50_000);
  }
}
