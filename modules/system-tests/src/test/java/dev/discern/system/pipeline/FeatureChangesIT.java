package dev.discern.system.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.OnBroker;
import dev.discern.testing.Csv;
import dev.discern.testing.MessyRows;
import dev.discern.testing.TextbookLda;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/**
 * Gaps, late levels, changed features and renamed classes, on a real broker with four partitions.
 */
class FeatureChangesIT extends OnBroker {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int SHOPS = 12;

  private final Random random = new Random(1);
  private final List<Map<String, Object>> records = new ArrayList<>();
  private final Map<Integer, String> labels = new TreeMap<>();

  private static Settings settings(String name, String... more) {
    return settings(name, new Csv(List.of("x"), List.of(), List.of()), more);
  }

  /** Sends new records. Those that have no label yet are observations. */
  private void send(Traffic traffic, int count, boolean labelled, boolean withBig) {
    List<ProducerRecord<String, String>> sent = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int id = records.size();
      Map<String, Object> values = MessyRows.values(random, id % 3, id < 700 ? 6 : SHOPS);
      values.put("old", random.nextGaussian());
      if (!withBig) {
        values.remove("big");
      }
      records.add(values);
      ObjectNode json = JSON.valueToTree(values);
      if (labelled) {
        labels.put(id, "c" + id % 3);
        json.put("label", id % 6 == 0 ? "zero" : "c" + id % 3);
      }
      sent.add(
          new ProducerRecord<>(
              labelled ? traffic.topics.labels() : traffic.topics.observations(),
              id % 4,
              labelled ? null : "" + id,
              json.toString()));
    }
    traffic.send(sent);
  }

  private void label(Traffic traffic, int from, int to, int shift) {
    IntStream.range(from, to).forEach(id -> labels.put(id, "c" + (id + shift) % 3));
    traffic.send(
        IntStream.range(from, to).mapToObj(id -> traffic.label(id, labels.get(id))).toList());
  }

  /** The table as a statistician would encode it: zeros for gaps, and an indicator for each. */
  private static double[] encoded(Map<String, Object> values) {
    DoubleStream.Builder row = DoubleStream.builder();
    for (String name : List.of("x", "big")) {
      Double value = (Double) values.get(name);
      row.add(value == null ? 0 : name.equals("big") ? value - 1e9 : value)
          .add(value == null ? 1 : 0);
    }
    IntStream.range(0, SHOPS)
        .forEach(shop -> row.add(("s" + shop).equals(values.get("shop")) ? 1 : 0));
    return row.build().toArray();
  }

  @Test
  void aRollingRestartAddsAndDropsFeaturesAndStaysExact() {
    Settings before =
        settings(
            "changes",
            "features",
            "x,old,shop",
            "features.missing",
            "learn",
            "feature.shop.type",
            "category",
            "model.shrinkage",
            "0");
    Settings after = before.with(Map.of("features", "shop,big,x", "label.aliases", "zero:c0"));
    Traffic traffic = new Traffic(before);
    Pipeline changed;
    try (Pipeline old = Pipeline.start(before)) {
      send(traffic, 400, true, false);
      send(traffic, 200, false, false);
      label(traffic, 400, 500, 0);
      assertThat(Traffic.model(old, 500).classifier().classes())
          .containsExactly("c0", "c1", "c2", "zero");
      changed = Pipeline.start(elsewhere(after));
      await().atMost(Traffic.PATIENCE).until(() -> changed.ready() && old.ready());
      send(traffic, 200, true, false);
      Traffic.model(changed, 700);
    }
    try (changed) {
      send(traffic, 600, true, true);
      send(traffic, 100, false, true);
      label(traffic, 450, 480, 1);
      label(traffic, 500, 600, 0);
      label(traffic, 1400, 1500, 0);
      Traffic.total(changed, "labels", 1530);

      TrainedModel model =
          Traffic.model(
              changed,
              found ->
                  found.examples() == 1500
                      && found.statistics().clock().added() == 1530
                      && found.classifier().classes().size() == 3);

      TextbookLda batch =
          new TextbookLda(
              List.copyOf(labels.values()),
              labels.keySet().stream().map(id -> encoded(records.get(id))).toList());
      Scorer scorer = model.classifier().scorer();
      for (int id = 0; id < records.size(); id += 11) {
        scorer.score(MessyRows.row(model.features(), records.get(id)));
        assertThat(scorer.posteriors())
            .containsExactly(batch.posteriors(encoded(records.get(id))), within(1e-8));
      }
      assertThat(traffic.read(traffic.topics.predictions(), 300)).hasSize(300);
      JsonNode status = changed.quality().summary();
      assertThat(status.at("/total/rejects")).isEmpty();
      assertThat(status.at("/total/classes").has("zero")).isFalse();
      assertThat(status.at("/estimates/features").findValuesAsText("name"))
          .containsExactly("shop", "big", "x");
      assertThat(status.at("/estimates/features/1/gapShare").asDouble()).isBetween(0.02, 0.25);
    }
  }

  @Test
  void historyAgesByItsOwnTimesAndTheSpellingsOfTrueAreOneClass() {
    Traffic traffic = new Traffic(settings("history", "time.field", "at", "model.half-life", "1d"));
    List<ProducerRecord<String, String>> history = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      boolean old = i < 20;
      ObjectNode json =
          JSON.createObjectNode()
              .put("x", (old ? 0 : 30) + i % 2 + i % 4 / 2)
              .put("at", old ? "2020-01-01" : "2020-01-02T00:00:00Z");
      history.add(
          new ProducerRecord<>(
              traffic.topics.labels(),
              i % 4,
              null,
              (old
                      ? json.put("label", i % 2 == 0 ? "True" : "False")
                      : json.put("label", i % 2 == 0))
                  .toString()));
    }
    history.add(
        new ProducerRecord<>(
            traffic.topics.labels(), "{\"x\":1,\"label\":\"Odd\",\"at\":1577836800}"));
    history.add(
        new ProducerRecord<>(
            traffic.topics.labels(), "{\"x\":1,\"label\":\"odd\",\"at\":1577836800}"));
    traffic.send(history);
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      TrainedModel model = Traffic.model(pipeline, 42);
      List<String> classes = model.classifier().classes();
      assertThat(classes).hasSize(4);
      // The later rows weigh twice as much: (0.5 + 2 × 30.5) / 3.
      assertThat(model.recentMoments().classes().get(Labels.among("true", classes)).mean())
          .containsExactly(new double[] {20.5}, within(1e-9));
      await()
          .atMost(Traffic.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(pipeline.quality().summary().path("warnings").toString())
                      .contains("'Odd' and 'odd'"));
    }
  }
}
