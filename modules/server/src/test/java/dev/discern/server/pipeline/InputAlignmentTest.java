package dev.discern.server.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Reader;
import java.util.List;
import java.util.Random;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class InputAlignmentTest {
  private static final long BACKLOG = 1_000_000;

  private final InputAlignment alignment = new InputAlignment(100);
  private final InputAlignment.Reader observations = reader("observations");
  private final InputAlignment.Reader labels = reader("labels");

  private InputAlignment.Reader reader(String topic) {
    return alignment.new Reader(new TopicPartition(topic, 0));
  }

  private void labelsRunAhead() {
    observations.fetched(10, 1000);
    assertThat(observations.mustWait(BACKLOG, 0)).isFalse();
    labels.fetched(100, 2000);
    assertThat(labels.mustWait(BACKLOG, 0)).isFalse();
    labels.fetched(50, 3000);
    assertThat(labels.mustWait(BACKLOG, 0)).isTrue();
  }

  @Test
  void aBacklogWaitsUntilTheOtherInputIsNear() {
    labelsRunAhead();
    observations.fetched(500, 2000);
    assertThat(observations.mustWait(BACKLOG, 0)).isFalse();
    assertThat(labels.mustWait(BACKLOG, 0)).isFalse();
  }

  @Test
  void liveObservationsNeverWaitForABacklogOfLabels() {
    labels.fetched(10, 1000);
    assertThat(labels.mustWait(BACKLOG, 0)).isFalse();
    observations.fetched(5000, 9000);
    assertThat(observations.mustWait(3, 0)).isFalse();
  }

  @Test
  void nothingWaitsForAnInputThatHasCaughtUp() {
    labelsRunAhead();
    observations.mustWait(0, 0);
    assertThat(labels.mustWait(BACKLOG, 0)).isFalse();
  }

  @Test
  void nothingWaitsForAPartitionThatHasMovedAway() {
    labelsRunAhead();
    assertThat(labels.mustWait(BACKLOG, 60_000)).isFalse();
  }

  @Test
  void theTwoNeverWaitForEachOtherWhateverTheirTimestamps() {
    Random random = new Random(1);
    for (int step = 0; step < 1000; step++) {
      (random.nextBoolean() ? observations : labels).fetched(200, random.nextInt(10));
      labels.mustWait(BACKLOG, 0);
      assertThat(List.of(observations.mustWait(BACKLOG, 0), labels.mustWait(BACKLOG, 0)))
          .contains(false);
    }
  }
}
