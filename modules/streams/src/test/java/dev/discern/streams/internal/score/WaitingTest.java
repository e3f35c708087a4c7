package dev.discern.streams.internal.score;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.rejects.Source;
import dev.discern.testing.Golden;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.Test;

class WaitingTest {
  @Test
  void readsVersionOne() {
    Waiting waiting =
        new Waiting(
            new Source("in", 2, 30),
            new Record<>(
                null,
                new byte[] {1, 2},
                400,
                new RecordHeaders().add("h", new byte[] {5}).add("empty", null)));
    assertThat(Waiting.decode(Golden.bytes("waiting-v1.bin", waiting.encode())))
        .usingRecursiveComparison()
        .isEqualTo(waiting);
  }
}
