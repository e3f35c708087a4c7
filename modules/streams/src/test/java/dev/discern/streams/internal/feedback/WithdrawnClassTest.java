package dev.discern.streams.internal.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Under {@code limits.classes=3}, with a model of two classes, one place is free. */
class WithdrawnClassTest {
  private final SimulatedPipeline pipeline =
      new SimulatedPipeline(1, 2, true, "limits.classes", "3");

  @BeforeEach
  void publishModel() {
    pipeline.publishModel();
  }

  /** Sends a label by id, after its observation, or else an example. */
  private void send(boolean byId, String id, int number, String name) {
    if (byId && !pipeline.learned.containsKey(number)) {
      pipeline.observe(0, id, pipeline.nowMs, number);
    }
    String features = byId ? "" : ",\"a\":" + number + ",\"b\":0";
    pipeline.write(
        Input.LABELS,
        0,
        id,
        pipeline.nowMs,
        "{\"id\":\"%s\",\"label\":\"%s\"%s}".formatted(id, name, features));
    pipeline.run(1000);
  }

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void aClassThatIsCorrectedBeforeAFitGivesUpItsPlace(boolean typoById, boolean correctionById) {
    send(typoById, "slip", 0, "typo");
    send(correctionById, "slip", 0, "c0");
    IntStream.rangeClosed(1, 20).forEach(n -> send(n % 2 == 0, "id" + n, n, "c2"));
    assertThat(pipeline.rejects).isEmpty();
    assertThat(pipeline.learned).hasSize(21).containsEntry(0, "c0");
  }

  @Test
  void soDoesTheClassOfAnExampleThatOnlyItsKeyMakesTheLabelOfAnObservation() {
    pipeline.observe(0, "slip", pipeline.nowMs, 0);
    for (String name : List.of("typo", "c0")) {
      pipeline.write(
          Input.LABELS, 0, "slip", pipeline.nowMs, "{\"a\":0,\"b\":0,\"label\":\"" + name + "\"}");
    }
    pipeline.run(1000);
    send(false, "next", 1, "c2");
    assertThat(pipeline.learned).isEqualTo(Map.of(0, "c0", 1, "c2"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aClassKeepsItsPlaceWhileAnotherRowHasIt(boolean byId) {
    send(byId, "first", 0, "c2");
    send(byId, "second", 1, "c2");
    send(byId, "first", 0, "c0");
    send(byId, "second", 2, "c3");
    assertThat(pipeline.rejects)
        .as("a reused id is another row")
        .containsExactly("too-many-classes");
  }
}
