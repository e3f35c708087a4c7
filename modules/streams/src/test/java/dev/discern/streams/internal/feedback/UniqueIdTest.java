package dev.discern.streams.internal.feedback;

import static dev.discern.streams.internal.feedback.SimulatedPipeline.START_MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What {@code id.unique}, a topic of both inputs and the {@code label.*} settings do to records.
 */
class UniqueIdTest {
  private static SimulatedPipeline pipeline(String... settings) {
    List<String> all = new ArrayList<>(List.of("feedback.window", "20s"));
    all.addAll(List.of(settings));
    return new SimulatedPipeline(3, 2, true, all.toArray(String[]::new));
  }

  private static void write(SimulatedPipeline pipeline, Input input, String key, String json) {
    pipeline.write(
        input, 0, key, pipeline.nowMs + 1, json == null ? null : json.replace('\'', '"'));
    pipeline.run(2000);
  }

  @ParameterizedTest
  @CsvSource({"0,true,true", "0,false,false", "1,true,false", "1,false,true", "1,true,true"})
  void aProducerThatRepeatsRecordsChangesNoCount(int shift, boolean hasDefault, boolean waits) {
    SimulatedPipeline pipeline =
        hasDefault
            ? pipeline(
                "id.unique", "true", "feedback.default-label", "ok", "feedback.default-after", "5s")
            : pipeline("id.unique", "true");
    Map<Integer, String> expected = new TreeMap<>();
    for (int row = 0; row < 300; row++) {
      long timeMs = START_MS + 10L * row + 1;
      pipeline.observe(row % 3, "id" + row, timeMs, row);
      pipeline.observe((row + shift) % 3, "id" + row, timeMs + 2, -1);
      if (row < 110) {
        pipeline.label(0, "id" + row, timeMs + 4, "fraud");
        pipeline.label(0, "id" + row, timeMs + 6, "fraud");
      }
      if (row < 110 || hasDefault) {
        expected.put(row, row < 110 ? "fraud" : "ok");
      }
    }
    // The repeats of this partition's rows reach the join before those rows do.
    pipeline.inputs.get(Input.OBSERVATIONS).get(0).pausedUntilMs = START_MS + 2000;
    pipeline.run(waits ? 4000 : 0);
    pipeline.publishModel();
    pipeline.run(30_000);

    assertThat(pipeline.learned).isEqualTo(expected);
    assertThat(pipeline.outcomes.confusion().outcomes()).isEqualTo(expected.size());
    assertThat(pipeline.predictions).as("a repeat is answered").hasSize(600);
    assertThat(pipeline.counts).containsEntry("predictions", 300L).containsEntry("repeats", 300L);
    assertThat(pipeline.rejects).isEmpty();
  }

  @Test
  void anIdIsFreeAgainAfterTheWindow() {
    SimulatedPipeline pipeline = pipeline("id.unique", "true");
    pipeline.publishModel();
    write(pipeline, Input.OBSERVATIONS, "7", "{'a':1,'b':0}");
    pipeline.run(19_000);
    write(pipeline, Input.OBSERVATIONS, "7", "{'a':2,'b':0}");
    write(pipeline, Input.LABELS, "7", "{'label':'x'}");
    assertThat(pipeline.learned).isEqualTo(Map.of(2, "x"));
    assertThat(pipeline.counts).containsEntry("predictions", 2L).doesNotContainKey("repeats");
  }

  @Test
  void anExampleThatCameFirstBecomesTheLabelOfItsObservation() {
    SimulatedPipeline pipeline = pipeline("id.unique", "true");
    pipeline.publishModel();
    write(pipeline, Input.LABELS, "7", "{'a':0,'b':0,'label':'x'}");
    assertThat(pipeline.learned).isEqualTo(Map.of(0, "x"));
    write(pipeline, Input.OBSERVATIONS, "7", "{'a':5,'b':0}");
    assertThat(pipeline.learned).isEqualTo(Map.of(5, "x"));
    assertThat(pipeline.outcomes.confusion().outcomes()).isEqualTo(1);
  }

  @Test
  void anUnusableExampleOfNoObservationIsRejectedForItsOwnCause() {
    SimulatedPipeline pipeline = pipeline("id.unique", "true");
    write(pipeline, Input.LABELS, "7", "{'a':'much','b':0,'label':'x'}");
    assertThat(pipeline.rejects).containsExactly("not-numeric");
  }

  @Test
  void onOneTopicABadRecordIsRejectedOnceAndANullLabelAloneWithdraws() {
    SimulatedPipeline pipeline = pipeline("topic.labels", "t", "topic.observations", "t");
    pipeline.publishModel();
    for (String bad : List.of("{", "{'a':'much','b':0}", "{'a':1,'b':0,'label':[]}")) {
      write(pipeline, Input.LABELS, "1", bad);
    }
    assertThat(pipeline.rejects).containsExactly("not-json", "not-numeric", "bad-label");
    write(pipeline, Input.LABELS, "7", "{'a':5,'b':0}");
    write(pipeline, Input.LABELS, "7", "{'label':'x'}");
    assertThat(pipeline.learned).isEqualTo(Map.of(5, "x"));
    write(pipeline, Input.LABELS, "7", "{'label':null}");
    assertThat(pipeline.learned).isEmpty();
    assertThat(pipeline.predictions).containsExactly("7");
  }

  @Test
  void anUpdateIsHistoryOnlyWhileNoRowCanHaveBeenForgotten() {
    SimulatedPipeline pipeline = pipeline("topic.labels", "t", "topic.observations", "t");
    String event = "{'op':'%s','source':{},'after':{'a':%d,'b':0,'label':'x'}}";
    write(pipeline, Input.LABELS, "1", event.formatted("u", 1)); // All that compaction has left.
    pipeline.run(18_500);
    write(pipeline, Input.LABELS, "1", event.formatted("u", -1));
    pipeline.run(60_000);
    pipeline.restart();
    write(pipeline, Input.LABELS, "1", event.formatted("u", -2));
    write(pipeline, Input.LABELS, "2", event.formatted("r", 2));
    assertThat(pipeline.learned).isEqualTo(Map.of(1, "x", 2, "x"));
    assertThat(pipeline.rejects).containsExactly("no-observation", "no-observation");
  }

  @Test
  void aTablesOpenRowsWaitForALaterModelThanTheFirstWhileThereIsRoom() {
    for (int limit : List.of(1, 2)) {
      SimulatedPipeline pipeline =
          pipeline("topic.labels", "t", "topic.observations", "t", "limits.waiting", "" + limit);
      pipeline.publishModel();
      write(pipeline, Input.OBSERVATIONS, "1", "{'a':1,'b':0}");
      write(pipeline, Input.OBSERVATIONS, "2", "{'a':2,'b':0}");
      assertThat(pipeline.predictions).hasSize(limit == 1 ? 2 : 0);
      pipeline.run(1200);
      assertThat(pipeline.predictions).containsExactly("1", "2");
    }
  }

  @Test
  void anIgnoredLabelIsNeitherAClassNorAReject() {
    SimulatedPipeline pipeline = pipeline("label.ignore", "open, 0");
    write(pipeline, Input.LABELS, "1", "{'a':1,'b':0,'label':' open'}");
    write(pipeline, Input.LABELS, "2", "{'a':2,'b':0,'label':0.0}");
    write(pipeline, Input.LABELS, "3", "{'a':3,'b':0,'label':'opened'}");
    pipeline.run(60_000);
    assertThat(pipeline.learned).isEqualTo(Map.of(3, "opened"));
    assertThat(pipeline.rejects).isEmpty();
  }

  @Test
  void aTableOfChargebacksLabelsItsOrdersAndNoOthers() {
    SimulatedPipeline pipeline =
        pipeline(
            "label.constant", "fraud", "label.id-field", "order_id", "features.missing", "learn");
    pipeline.publishModel();
    for (int order = 1; order <= 3; order++) {
      write(pipeline, Input.OBSERVATIONS, "any", "{'id':%d,'a':%d,'b':0}".formatted(order, order));
    }
    // Each chargeback's own id is that of another order, and its 'a' is not its order's.
    String event = "{'op':'%s','source':{},'%s':{'id':%d,'order_id':%s,'a':99}}";
    write(pipeline, Input.LABELS, "{\"id\":1}", event.formatted("c", "after", 1, 2));
    write(pipeline, Input.LABELS, "{\"id\":2}", event.formatted("c", "after", 2, 3));
    write(pipeline, Input.LABELS, "{\"id\":1}", event.formatted("u", "after", 1, null));
    assertThat(pipeline.learned).isEqualTo(Map.of(2, "fraud", 3, "fraud"));
    assertThat(pipeline.rejects).containsExactly("no-id");

    write(pipeline, Input.LABELS, "{\"id\":2}", event.formatted("d", "before", 2, 3));
    write(pipeline, Input.LABELS, "{\"id\":2}", null);
    assertThat(pipeline.learned).isEqualTo(Map.of(2, "fraud"));
  }

  @Test
  void aConstantLabelIsRefusedWhereItWouldLabelEveryObservation() {
    assertThatThrownBy(
            () ->
                pipeline("label.constant", "fraud", "topic.labels", "t", "topic.observations", "t"))
        .hasMessageContaining("label.constant is for a topic of labels alone");
  }
}
