package dev.discern.streams.internal.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.Fixtures;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;

class ProgressReporterTest {
  private static final long NOW_MS = 1_000_000_000;

  private final InputEnds ends = new GuessedInputEnds();
  private final List<JoinMessage.Progress> sent = new ArrayList<>();
  private final List<Integer> partitions = new ArrayList<>();
  private final ProgressReporter observations = reporter(Input.OBSERVATIONS);
  private final ProgressReporter labels = reporter(Input.LABELS);

  private ProgressReporter reporter(Input input) {
    JoinBatcher batcher =
        new JoinBatcher(
            Fixtures.store(Serdes.String()),
            "reader",
            Fixtures.FEATURES,
            3,
            (id, message) -> {
              partitions.add(IdPartitioner.partition(id, 3));
              sent.add((JoinMessage.Progress) Fixtures.joinCodec().decode(message));
            },
            () -> {});
    return new ProgressReporter(Fixtures.settings(), input, 0, ends, batcher, NOW_MS);
  }

  private JoinMessage.Progress report(ProgressReporter reporter, long nowMs) {
    reporter.punctuate(nowMs);
    return sent.get(sent.size() - 1);
  }

  @Test
  void aTimestampFarAheadDoesNotMoveTheTimeReached() {
    labels.read(NOW_MS + 60_000, NOW_MS);
    assertThat(report(labels, NOW_MS).recordTimeMs()).isZero();
    assertThat(partitions).containsExactly(0, 1, 2);
    LongStream.range(100, 120).forEach(timeMs -> labels.read(timeMs, NOW_MS));
    assertThat(labels.read(Long.MAX_VALUE, NOW_MS).recordTimeMs()).isEqualTo(NOW_MS);
    assertThat(report(labels, NOW_MS + 1000).recordTimeMs()).isBetween(100L, 119L);
  }

  @Test
  void aSilentInputIsOnlyAsFarAsTheOtherUntilBothAreSilent() {
    long laterMs = NOW_MS + 60_000;
    LongStream.range(100, 120).forEach(timeMs -> observations.read(timeMs, laterMs));
    long reachedMs = report(observations, laterMs).recordTimeMs();
    assertThat(report(labels, laterMs).readAsOfMs()).isEqualTo(reachedMs);
    assertThat(report(labels, laterMs + 2000).readAsOfMs()).isEqualTo(laterMs + 2000);
  }

  @Test
  void anOldRecordIsABacklogOnlyIfItsPartitionHasNotJustBeenReadToTheEnd() {
    assertThat(observations.read(NOW_MS - 50, NOW_MS).backlog()).isFalse();
    assertThat(observations.read(100, NOW_MS).backlog()).isTrue();
    report(observations, NOW_MS + 5000);
    assertThat(observations.read(100, NOW_MS + 5001).backlog()).isFalse();
  }
}
