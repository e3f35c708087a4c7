package dev.discern.system.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.system.Jvm;
import dev.discern.system.OnBroker;
import dev.discern.testing.Csv;
import dev.discern.testing.ExactRanking;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.GroupState;
import org.junit.jupiter.api.Test;

/** Two instances learn from payments of which only the frauds are ever reported. */
class DefaultLabelIT extends OnBroker {
  private static final int PAYMENTS = 1000;
  private static final int ROUNDS = 7;
  private static final double FRAUD_RATE = 0.02;

  /** Every round has these payments, so its mean posterior moves only if the model does. */
  private final Csv payments = payments();

  @Test
  void eachObservationIsOneOutcomeAndPosteriorsStayTrueThoughAnInstanceIsKilled() throws Exception {
    Traffic traffic =
        new Traffic(
            settings(
                "desk",
                payments,
                "model.kind",
                "lda",
                "feedback.default-label",
                "ok",
                "feedback.default-after",
                "2s",
                "quality.by",
                "channel"));
    traffic.train(payments);
    try (Jvm doomed =
            new Jvm(folder.resolve("log"), Jvm.words(elsewhere(traffic.settings), "run"));
        Pipeline survivor = Pipeline.start(traffic.settings)) {
      awaitTwoWorkingInstances(traffic, doomed);
      Traffic.model(survivor, PAYMENTS);
      JsonNode before = Traffic.total(survivor, "labels", PAYMENTS);
      for (int round = 0; round < ROUNDS; round++) {
        traffic.send(round(traffic, round));
        if (round == 4) {
          assertThat(doomed.isAlive()).isTrue();
          doomed.kill();
        }
        traffic.read(traffic.topics.predictions(), (round + 1) * PAYMENTS);
      }

      Map<String, Map<String, Long>> confusion = new TreeMap<>();
      before
          .get("confusion")
          .forEachEntry(
              (label, row) ->
                  row.forEachEntry((chosen, n) -> add(confusion, label, chosen, n.asLong())));
      double[] meanPosteriors = new double[ROUNDS];
      ExactRanking exact = new ExactRanking();
      for (var record : traffic.read(traffic.topics.predictions(), ROUNDS * PAYMENTS)) {
        int id = Integer.parseInt(record.key());
        JsonNode prediction = Traffic.parse(record);
        add(confusion, payments.labels().get(id % PAYMENTS), prediction.get("class").asText(), 1);
        double posterior = prediction.at("/posteriors/fraud").asDouble();
        meanPosteriors[id / PAYMENTS] += posterior / PAYMENTS;
        exact.add(posterior, payments.labels().get(id % PAYMENTS).equals("fraud"));
      }
      for (double mean : meanPosteriors) {
        assertThat(mean).isCloseTo(FRAUD_RATE, withinPercentage(20));
      }
      String expected = new ObjectMapper().writeValueAsString(confusion);
      await()
          .atMost(Traffic.PATIENCE)
          .untilAsserted(
              () -> {
                JsonNode quality = survivor.quality().whole();
                assertThat(quality.at("/total/confusion").toString()).isEqualTo(expected);
                assertThat(quality.at("/total/predictions").asInt()).isEqualTo(ROUNDS * PAYMENTS);
                assertThat(quality.at("/total/labelCoverage").asDouble()).isEqualTo(1);
                assertThat(quality.at("/total/driftEvents").asInt())
                    .as(quality.path("drifts").toString())
                    .isZero();
                JsonNode fraud = quality.at("/segments/web/classes/fraud");
                assertThat(fraud.path("auc").asDouble()).isCloseTo(exact.auc(), within(0.005));
                assertThat(fraud.path("averagePrecision").asDouble())
                    .isCloseTo(exact.averagePrecision(), within(0.005));
                assertThat(quality.at("/rows/fraud").asDouble())
                    .isEqualTo((ROUNDS + 1) * PAYMENTS * FRAUD_RATE);
              });
      Traffic.model(survivor, (ROUNDS + 1) * PAYMENTS);
      assertThat(traffic.read(traffic.topics.rejects(), 0)).isEmpty();
    }
  }

  private static Csv payments() {
    Random random = new Random(4);
    Csv data = new Csv(List.of("amount", "distance"), new ArrayList<>(), new ArrayList<>());
    for (int i = 0; i < PAYMENTS; i++) {
      boolean fraud = i % Math.round(1 / FRAUD_RATE) == 0;
      double mean = fraud ? 1.2 : 0;
      data.rows().add(new double[] {mean + random.nextGaussian(), mean + random.nextGaussian()});
      data.labels().add(fraud ? "fraud" : "ok");
    }
    return data;
  }

  private List<ProducerRecord<String, String>> round(Traffic traffic, int round) {
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (int i = 0; i < PAYMENTS; i++) {
      String id = String.valueOf(round * PAYMENTS + i);
      // The segment tells these outcomes from those of the first examples.
      String value = Traffic.json(payments, i).put("channel", "web").toString();
      records.add(new ProducerRecord<>(traffic.topics.observations(), id, value));
      if (payments.labels().get(i).equals("fraud")) {
        records.add(traffic.label(id, "fraud"));
      }
    }
    return records;
  }

  private static void add(
      Map<String, Map<String, Long>> confusion, String label, String chosen, long count) {
    confusion.computeIfAbsent(label, unused -> new TreeMap<>()).merge(chosen, count, Long::sum);
  }

  private static void awaitTwoWorkingInstances(Traffic traffic, Jvm other) {
    try (Admin admin = Admin.create(Clients.config(traffic.settings))) {
      await()
          .atMost(Traffic.PATIENCE)
          .ignoreExceptions()
          .failFast(() -> assertThat(other.isAlive()).as(other.output()).isTrue())
          .until(
              () -> admin.describeConsumerGroups(List.of("desk")).all().get().get("desk"),
              group ->
                  group.groupState() == GroupState.STABLE
                      && group.members().stream()
                              .filter(one -> !one.assignment().topicPartitions().isEmpty())
                              .count()
                          == 2);
    }
  }
}
