package dev.discern.system.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.OnBroker;
import dev.discern.testing.Csv;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** One topic holds a table's rows, first without their labels and later with them. */
class OneTopicIT extends OnBroker {
  private static final int OLD_ROWS = 200;
  private static final int ROWS = 400;

  private final Csv orders = orders();

  @Test
  void eachRowIsScoredOnceAndLearnedAsScoredThoughEventsComeAgainAfterARestart() throws Exception {
    Traffic traffic =
        new Traffic(
            settings(
                "table",
                orders,
                "model.kind",
                "lda",
                "topic.observations",
                "orders",
                "topic.labels",
                "orders",
                "id.unique",
                "true"));
    traffic.send(events("r", 0, OLD_ROWS, row -> Traffic.example(orders, row)));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      Traffic.model(pipeline, OLD_ROWS);
      traffic.send(events("c", OLD_ROWS, ROWS, row -> Traffic.json(orders, row).toString()));
      traffic.read(traffic.topics.predictions(), ROWS - OLD_ROWS);
    }

    // Another instance has only the changelogs to tell it which rows have been scored.
    try (Pipeline pipeline = Pipeline.start(elsewhere(traffic.settings))) {
      traffic.send(events("c", OLD_ROWS, ROWS, row -> Traffic.json(orders, row).toString()));
      traffic.send(events("u", 0, ROWS, row -> spoiled(row, "wrong")));
      traffic.send(events("u", 0, ROWS, row -> spoiled(row, orders.labels().get(row))));
      traffic.send(List.of(new ProducerRecord<>("orders", "0", null)));
      Csv table = slice(orders, 1, ROWS);
      var expected = Traffic.moments(table);
      await()
          .atMost(Traffic.PATIENCE)
          .untilAsserted(
              () -> {
                MomentSet learned = pipeline.model().statistics().all();
                assertThat(learned.labels()).isEqualTo(expected.labels());
                expected
                    .classes()
                    .forEach(
                        (name, moments) -> {
                          assertThat(learned.classes().get(name).rows()).isEqualTo(moments.rows());
                          assertThat(learned.classes().get(name).mean())
                              .containsExactly(moments.mean(), within(1e-9));
                        });
              });

      var predictions = traffic.read(traffic.topics.predictions(), ROWS - OLD_ROWS);
      assertThat(predictions).hasSize(ROWS - OLD_ROWS);
      long errors =
          predictions.stream()
              .filter(
                  one ->
                      !one.value()
                          .contains(
                              "\"class\":\"" + orders.labels().get(Integer.parseInt(one.key()))))
              .count();
      assertThat(errors).isBetween(1L, 100L);
      await()
          .atMost(Traffic.PATIENCE)
          .untilAsserted(
              () -> {
                JsonNode total = pipeline.quality().summary().get("total");
                assertThat(total.path("errors").asLong()).isEqualTo(errors);
                assertThat(total.path("outcomes").asInt()).isEqualTo(ROWS - OLD_ROWS);
                assertThat(total.path("predictions").asInt()).isEqualTo(ROWS - OLD_ROWS);
                assertThat(total.path("rejects")).isEmpty();
              });
    }
  }

  private String spoiled(int row, String label) {
    return Traffic.json(orders, row).put("amount", 0).put("label", label).toString();
  }

  private static List<ProducerRecord<String, String>> events(
      String op, int from, int to, IntFunction<String> row) {
    String event = "{\"op\":\"%s\",\"before\":null,\"after\":%s}";
    return IntStream.range(from, to)
        .mapToObj(id -> new ProducerRecord<>("orders", "" + id, event.formatted(op, row.apply(id))))
        .toList();
  }

  private static Csv orders() {
    Random random = new Random(1);
    List<String> labels =
        IntStream.range(0, ROWS).mapToObj(row -> row % 3 == 0 ? "returned" : "kept").toList();
    List<double[]> rows =
        labels.stream()
            .map(
                label ->
                    new double[] {
                      (label.equals("kept") ? 50 : 52) + random.nextGaussian(),
                      random.nextGaussian()
                    })
            .toList();
    return new Csv(List.of("amount", "size"), rows, labels);
  }
}
