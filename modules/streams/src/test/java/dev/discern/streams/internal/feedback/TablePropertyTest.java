package dev.discern.streams.internal.feedback;

import static dev.discern.streams.internal.feedback.SimulatedPipeline.START_MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.reports.ReportEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A table's rows are inserted, touched, labelled, corrected and deleted at random, and a connector
 * that crashes sends some of that twice. The model must end as the table does.
 */
class TablePropertyTest {
  private static final int OLD_ROWS = 60;
  private static final int CHANGES = 900;

  enum Shape {
    CHANGE_EVENTS,
    CHANGE_EVENTS_WITHOUT_ID_UNIQUE,
    TWO_CONNECTORS,
    PLAIN_RECORDS
  }

  /**
   * @param a the row's number when it is first sent, and spoiled by each update
   * @param label null while it is open
   */
  private record Event(String op, int id, String a, String label) {}

  static Stream<Arguments> cases() {
    return IntStream.range(0, Integer.getInteger("seeds", 6))
        .boxed()
        .flatMap(seed -> Stream.of(Shape.values()).map(shape -> Arguments.of(seed, shape)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theModelEndsAsTheTableDoes(int seed, Shape shape) {
    Random random = new Random(seed);
    // Only a topic of both inputs can tell a deleted row from a deleted label.
    boolean hasDefault = seed % 2 == 1 && shape != Shape.TWO_CONNECTORS;
    int partitions = List.of(1, 3, 8).get(seed % 3);
    List<String> settings =
        new ArrayList<>(List.of("feedback.window", "60s", "label.ignore", "open"));
    settings.addAll(List.of("id.unique", "" + (shape != Shape.CHANGE_EVENTS_WITHOUT_ID_UNIQUE)));
    if (shape != Shape.TWO_CONNECTORS) {
      settings.addAll(List.of("topic.labels", "orders", "topic.observations", "orders"));
    }
    if (hasDefault) {
      settings.addAll(List.of("feedback.default-label", "kept", "feedback.default-after", "5s"));
    }
    SimulatedPipeline pipeline =
        new SimulatedPipeline(
            partitions, 1 + random.nextInt(3), true, settings.toArray(String[]::new));
    Map<Integer, String> table = new TreeMap<>();
    List<Event> events = life(table, random, shape);
    send(events, pipeline, Input.OBSERVATIONS, shape, random);
    if (shape == Shape.TWO_CONNECTORS) {
      send(events, pipeline, Input.LABELS, shape, random);
    }

    int firstModelAt = random.nextInt(15);
    for (int second = 0; second < 50; second++) {
      if (second == firstModelAt) {
        pipeline.publishModel();
      }
      if (random.nextInt(10) == 0) {
        pipeline.restart();
      }
      pipeline.byId.get(random.nextInt(pipeline.byId.size())).pausedUntilMs =
          pipeline.nowMs + random.nextInt(1500);
      pipeline.run(1000);
    }
    pipeline.run(120_000);

    List<Integer> scored =
        events.stream()
            .filter(event -> event.op.matches("[cr]") && event.label == null)
            .map(Event::id)
            .toList();
    Map<Integer, String> expected = new TreeMap<>(table);
    expected.replaceAll(
        (id, label) -> label == null && hasDefault && scored.contains(id) ? "kept" : label);
    expected.values().removeIf(Objects::isNull);
    assertThat(pipeline.rejects).isEmpty();
    assertThat(pipeline.predictions)
        .containsExactlyInAnyOrderElementsOf(scored.stream().map(String::valueOf).toList());
    assertThat(pipeline.counts.get(ReportEntry.Count.PREDICTIONS)).isEqualTo(scored.size());
    assertThat(pipeline.learned).isNotEmpty().isEqualTo(expected);
    if (shape != Shape.PLAIN_RECORDS) { // A plain record does not say that it is history.
      assertThat(pipeline.outcomes.confusion().outcomes())
          .isEqualTo(scored.stream().filter(expected::containsKey).count());
    }
    for (Gauge buffer : Gauge.BUFFERS) {
      assertThat(pipeline.gauge(buffer)).as("%s in the end", buffer).isZero();
    }
  }

  /**
   * The events of a snapshot and of the changes after it, which leave the table as it is given
   * back.
   */
  private static List<Event> life(Map<Integer, String> table, Random random, Shape shape) {
    List<Event> events = new ArrayList<>();
    int rows = 0;
    for (; rows < OLD_ROWS; rows++) {
      table.put(rows, random.nextInt(3) == 0 ? null : "returned");
      events.add(new Event("r", rows, "" + rows, table.get(rows)));
    }
    for (int change = 0; change < CHANGES; change++) {
      int id = random.nextInt(rows);
      int kind = random.nextInt(12);
      if (kind < 3 || !table.containsKey(id)) {
        table.put(rows, null);
        events.add(new Event("c", rows, "" + rows, null));
        rows++;
      } else if (kind == 3) {
        table.remove(id);
        events.add(new Event("d", id, "0", null));
      } else {
        if (kind == 4 && shape != Shape.PLAIN_RECORDS) {
          table.put(id, null);
        } else if (kind > 7) {
          table.put(id, random.nextBoolean() ? "kept" : "returned");
        }
        // An outcome can also leave a feature unusable. Such a label cannot wait for a second
        // connector.
        String other = "" + (-1 - id);
        List<String> spoiled =
            table.get(id) == null || shape == Shape.TWO_CONNECTORS
                ? List.of(other)
                : List.of(other, "null", "\"refunded\"");
        events.add(new Event("u", id, spoiled.get(random.nextInt(spoiled.size())), table.get(id)));
      }
    }
    return events;
  }

  /** After a crash, the connector goes back to an earlier event. */
  private static void send(
      List<Event> events, SimulatedPipeline pipeline, Input input, Shape shape, Random random) {
    long timeMs = START_MS + 1 + (input == Input.LABELS ? 300 : 0);
    int crashes = 3;
    for (int next = 0; next < events.size(); next++, timeMs += random.nextInt(20)) {
      Event event = events.get(next);
      String label =
          event.label != null
              ? '"' + event.label + '"'
              : random.nextBoolean() ? "null" : "\"open\"";
      String row = "{\"id\":%d,\"a\":%s,\"b\":0,\"label\":%s}".formatted(event.id, event.a, label);
      int partition = event.id % pipeline.inputs.get(input).size();
      if (shape != Shape.PLAIN_RECORDS) {
        String side = event.op.equals("d") ? "before" : "after";
        pipeline.write(
            input,
            partition,
            "" + event.id,
            timeMs,
            "{\"op\":\"%s\",\"source\":{},\"%s\":%s}".formatted(event.op, side, row));
      }
      if (shape == Shape.PLAIN_RECORDS || event.op.equals("d")) {
        pipeline.write(input, partition, "" + event.id, timeMs, event.op.equals("d") ? null : row);
      }
      if (crashes > 0 && random.nextInt(200) == 0) {
        crashes--;
        next = Math.max(-1, next - 150);
        timeMs += 1000;
      }
    }
  }
}
