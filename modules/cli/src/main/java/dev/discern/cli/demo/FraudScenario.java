package dev.discern.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.topics.Topics;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Generated payments, of which only the frauds are ever reported. docs/fraud.md follows it. */
final class FraudScenario implements Scenario {
  static final String FRAUD = "fraud";

  private static final String LEGIT = "legit";

  /** Enough for about a hundred frauds. */
  private static final int HISTORY = 10_000;

  /** Every chargeback comes before {@code feedback.default-after}. */
  private static final int LEAST_DELAY_MILLIS = 1000;

  private static final int DELAY_SPREAD_MILLIS = 4000;

  private static final Map<String, String> DEFAULTS =
      Map.ofEntries(
          Map.entry("name", "generated-payments"),
          Map.entry("features", "amount,merchant,region,local_time,device_days,attempts"),
          Map.entry("features.missing", "learn"),
          Map.entry("feature.amount.transform", "log1p"),
          Map.entry("feature.merchant.type", "category"),
          Map.entry("feature.region.type", "category"),
          Map.entry("feature.local_time.type", "time"),
          Map.entry("feature.device_days.transform", "log1p"),
          Map.entry("feature.attempts.default", "0"),
          Map.entry("model.kind", "auto"),
          Map.entry("model.threshold", FRAUD + ":0.3"),
          Map.entry("feedback.window", "2m"),
          Map.entry("feedback.default-label", LEGIT),
          Map.entry("feedback.default-after", "6s"),
          Map.entry("output.explain", "3"),
          Map.entry("quality.by", "merchant"),
          Map.entry("quality.window", "5s"),
          Map.entry("http.ingest", "true"));

  private record Chargeback(long dueMillis, String id) {}

  private final Settings settings;

  FraudScenario(Settings given) {
    Map<String, String> values = new HashMap<>(DEFAULTS);
    values.putAll(given.given());
    settings = given.with(values);
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public Run start(Outlet outlet, Consumer<String> messages, PrintWriter out) {
    return new Payments(outlet, messages, new FraudCommentary(messages, out));
  }

  private final class Payments implements Run {
    private final Topics topics = Topics.of(settings);
    private final String labelField = settings.get(RecordSettings.LABEL_FIELD);
    private final Queue<Chargeback> chargebacks =
        new PriorityQueue<>(Comparator.comparingLong(Chargeback::dueMillis));
    private final Random random = new Random(1);
    private final Outlet outlet;
    private final Consumer<String> messages;
    private final FraudCommentary commentary;
    private long next;

    Payments(Outlet outlet, Consumer<String> messages, FraudCommentary commentary) {
      this.outlet = outlet;
      this.messages = messages;
      this.commentary = commentary;
    }

    @Override
    public int warmUp() {
      for (long number = -HISTORY; number < 0; number++) {
        Payment past = Payment.of(number);
        send(
            topics.labels(),
            past.id(),
            past.fields().put(labelField, past.isFraud() ? FRAUD : LEGIT));
      }
      return HISTORY;
    }

    @Override
    public String introduction() {
      return """
          These payments are generated: %d a second, of which 1%% are fraud. Only frauds are reported, by a
          chargeback a few seconds later. A payment that has had none after %s counts as %s.
          A new kind of fraud begins after %d s, and two minutes show it all. Ctrl-C stops."""
          .formatted(
              Payment.PER_SECOND,
              settings.given().get("feedback.default-after"),
              LEGIT,
              Payment.FIRST_CARD_TEST / Payment.PER_SECOND);
    }

    @Override
    public void advance(long millis) {
      // After a pause, such as a laptop's sleep, the pace stays bounded.
      long last = Math.min(millis * Payment.PER_SECOND / 1000, next + Payment.PER_SECOND);
      for (; next <= last; next++) {
        if (next == Payment.FIRST_CARD_TEST) {
          messages.accept(
              "Thieves now test cards with small, repeated payments for games. The model has never seen that, so it will miss them until their chargebacks come.");
        }
        Payment payment = Payment.of(next);
        send(topics.observations(), payment.id(), payment.fields());
        if (payment.isFraud()) {
          int delay = LEAST_DELAY_MILLIS + random.nextInt(DELAY_SPREAD_MILLIS);
          chargebacks.add(new Chargeback(millis + delay, payment.id()));
        }
      }
      while (!chargebacks.isEmpty() && chargebacks.element().dueMillis <= millis) {
        send(
            topics.labels(),
            chargebacks.remove().id,
            JsonNodeFactory.instance.objectNode().put("generated", true).put(labelField, FRAUD));
      }
    }

    @Override
    public void predicted(@Nullable String id, String json) throws IOException {
      commentary.add(id, json);
    }

    private void send(String topic, String key, ObjectNode value) {
      outlet.send(topic, key, value.toString().getBytes(UTF_8));
    }
  }
}
