package dev.discern.system.http;

import static dev.discern.system.Waiting.patiently;
import static dev.discern.system.http.Instance.JSON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.system.CommittedRecords;
import dev.discern.system.OnBroker;
import dev.discern.testing.ExactRanking;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/**
 * Payments of which 3% are fraud, with a threshold and segments. Abroad, the frauds look honest,
 * and in the end they change.
 */
class RareClassIT extends OnBroker {
  private static final int PAYMENTS = 4000;
  private static final double THRESHOLD = 0.2;
  private static final String ABROAD = "<img src=x> abroad";
  private static final Random RANDOM = new Random(1);

  private static Instance instance;
  private static int sent;

  @BeforeAll
  static void scoreAndLabel() {
    instance =
        new Instance(
            broker,
            folder,
            Map.of(
                "name", "desk", "model.threshold", "fraud:" + THRESHOLD, "quality.by", "country"));
    // With more examples, a model of the first few might score the rest.
    instance.teach(List.of("genuine", "fraud"), 2);
    for (int round = 0; round < 4; round++) {
      pay(PAYMENTS / 4, 3.5);
    }
    for (int id = 0; id < PAYMENTS; id += 100) {
      instance.send(instance.topics.labels(), "p" + id, "{\"label\":\"fraud\"}");
    }
    pay(2500, -3.5);
  }

  /** Sends payments and their labels, and waits for their outcomes and a model that has them. */
  private static void pay(int payments, double fraudMean) {
    for (int i = 0; i < payments; i++) {
      boolean fraud = RANDOM.nextDouble() < 0.03;
      int place = RANDOM.nextInt(10);
      ObjectNode payment =
          JSON.createObjectNode()
              .put("a", RANDOM.nextGaussian() + (fraud && place > 1 ? fraudMean : 0))
              .put("b", RANDOM.nextGaussian())
              .put("c", RANDOM.nextGaussian())
              .put(
                  "country",
                  place <= 1
                      ? ABROAD
                      : place == 2 ? null : List.of("DE", "FR", "NL").get(place % 3));
      String id = "p" + sent++;
      instance.send(instance.topics.observations(), id, payment);
      instance.send(
          instance.topics.labels(),
          id,
          JSON.createObjectNode().put("label", fraud ? "fraud" : "genuine"));
    }
    patiently()
        .until(
            () -> instance.outcomes() == sent && instance.pipeline.model().examples() == sent + 2);
  }

  @AfterAll
  static void stop() {
    if (instance != null) {
      instance.close();
    }
  }

  @Test
  void theMeasuresAreThoseComputedFromTheTopics() throws Exception {
    Map<String, JsonNode> observations = lastValues(instance.topics.observations());
    Map<String, JsonNode> labels = lastValues(instance.topics.labels());
    Map<String, ExactRanking> rankings = new HashMap<>();
    Map<String, Integer> errors = new HashMap<>();
    lastValues(instance.topics.predictions())
        .forEach(
            (id, prediction) -> {
              double posterior = prediction.at("/posteriors/fraud").asDouble();
              boolean fraud = labels.get(id).get("label").asText().equals("fraud");
              assertThat(prediction.get("class").asText())
                  .isEqualTo(posterior >= THRESHOLD ? "fraud" : "genuine");
              for (String tally :
                  List.of(
                      "/total",
                      "/segments/" + observations.get(id).get("country").asText("(none)"))) {
                rankings.computeIfAbsent(tally, unused -> new ExactRanking()).add(posterior, fraud);
                errors.merge(tally, fraud == (posterior >= THRESHOLD) ? 0 : 1, Integer::sum);
              }
            });
    assertThat(rankings).hasSize(6);

    // A correction in another partition can be counted after the last payment.
    patiently()
        .untilAsserted(
            () -> {
              JsonNode quality = instance.json("/api/quality");
              rankings.forEach(
                  (tally, exact) -> {
                    JsonNode fraud = quality.at(tally + "/classes/fraud");
                    assertThat(quality.at(tally + "/errors").asInt())
                        .as(tally)
                        .isEqualTo(errors.get(tally));
                    assertThat(fraud.get("auc").asDouble()).isCloseTo(exact.auc(), within(0.005));
                    assertThat(fraud.get("averagePrecision").asDouble())
                        .isCloseTo(exact.averagePrecision(), within(0.005));
                    assertThat(fraud.get("recall").asDouble()).isEqualTo(exact.recall(THRESHOLD));
                  });
            });
    JsonNode curve = instance.json("/api/quality").at("/total/classes/fraud/curve");
    assertThat(curve.get("threshold")).hasSizeGreaterThan(20);
    for (int i = 0; i < curve.get("threshold").size(); i++) {
      double threshold = curve.get("threshold").get(i).asDouble();
      assertThat(curve.get("precision").get(i).asDouble())
          .isCloseTo(rankings.get("/total").precision(threshold), within(0.005));
      assertThat(curve.get("recall").get(i).asDouble())
          .isCloseTo(rankings.get("/total").recall(threshold), within(0.005));
    }
  }

  @Test
  void theDashboardLeadsWithTheRareClassAndOffersThresholds() throws Exception {
    try (Browser browser = new Browser(folder.resolve("profile"))) {
      browser.open(instance.http.address());
      browser.sees(".tile", "Recall of", "fraud");
      browser.sees("#segments", ABROAD, "(none)");
      assertThat(browser.all("main img")).isEmpty();
      browser.sees("#threshold-setting", "model.threshold=fraud:0.");

      browser.sees("#drifts", "recall of fraud");
      browser.photograph("rare-class");
      browser.all("#threshold-slider").get(0).sendKeys(Keys.HOME);
      browser.sees(".figures > :nth-child(2)", "100.0%");
      browser.all("#thresholds [data-scope=total]").get(0).click();
      browser.look(1280, "dark");
      browser.photograph("rare-class-dark");
      for (String scheme : List.of("dark", "light")) {
        browser.look(375, scheme);
        patiently().until(() -> browser.number("document.documentElement.scrollWidth") <= 375);
        browser.photograph("rare-class-phone-" + scheme);
      }
      browser.all("#threshold-class").get(0).sendKeys("genuine");
      browser.sees("#threshold-setting", "model.threshold=genuine:");
      assertThat(browser.complaints()).isEmpty();
    }
  }

  /** The last committed value of each key. */
  private static Map<String, JsonNode> lastValues(String topic) throws Exception {
    Map<String, JsonNode> values = new HashMap<>();
    for (var record : CommittedRecords.read(instance.pipeline.settings(), topic, 0)) {
      values.put(record.key(), JSON.readTree(record.value()));
    }
    return values;
  }
}
