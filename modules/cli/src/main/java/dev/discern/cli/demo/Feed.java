package dev.discern.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.topics.Topics;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.function.Consumer;

/**
 * Sends observations at a steady pace, each one's label some seconds later, and a few bad records.
 */
final class Feed {
  static final int ROWS_A_SECOND = 100;
  static final int WARM_UP_ROWS = 500;

  private static final int LEAST_DELAY_MILLIS = 3000;
  private static final int DELAY_SPREAD_MILLIS = 4000;
  private static final int ROWS_A_BAD_RECORD = 900;

  private record Due(long millis, long number) {}

  private final Satellite satellite;
  private final Outlet outlet;
  private final Consumer<String> messages;
  private final Topics topics;
  private final String labelField;
  private final boolean byId;
  private final Queue<Due> labels = new PriorityQueue<>(Comparator.comparingLong(Due::millis));
  private final Random random = new Random(1);
  private long next;

  Feed(Settings settings, Satellite satellite, Outlet outlet, Consumer<String> messages) {
    this.satellite = satellite;
    this.outlet = outlet;
    this.messages = messages;
    topics = Topics.of(settings);
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    byId = !settings.get(PipelineSettings.FEEDBACK_WINDOW).isZero();
  }

  /** Sends whole examples from the far end of the data, for the first model. */
  void warmUp() {
    for (long number = -WARM_UP_ROWS; number < 0; number++) {
      label(number, false);
    }
  }

  /** Sends what is due this long after the start. */
  void advance(long millis) {
    // After a pause, such as a laptop's sleep, the pace stays bounded.
    long last = Math.min(millis * ROWS_A_SECOND / 1000, next + ROWS_A_SECOND);
    for (; next <= last; next++) {
      if (Satellite.drifts(next) > Satellite.drifts(next - 1)) {
        messages.accept(
            "The sensor has drifted: the error rate will rise, then recover as labels arrive.");
      }
      send(topics.observations(), Satellite.id(next), satellite.observation(next).toString());
      labels.add(new Due(millis + LEAST_DELAY_MILLIS + random.nextInt(DELAY_SPREAD_MILLIS), next));
      if (next % ROWS_A_BAD_RECORD == ROWS_A_BAD_RECORD / 2) {
        send(topics.observations(), "faulty-" + next, faulty(next));
      }
    }
    while (!labels.isEmpty() && labels.element().millis <= millis) {
      label(labels.remove().number, byId);
    }
  }

  private void label(long number, boolean idOnly) {
    ObjectNode record =
        idOnly ? JsonNodeFactory.instance.objectNode() : satellite.observation(number);
    send(
        topics.labels(),
        Satellite.id(number),
        record.put(labelField, satellite.label(number)).toString());
  }

  private String faulty(long number) {
    ObjectNode record = satellite.observation(number);
    String feature = record.fieldNames().next();
    return switch ((int) (number / ROWS_A_BAD_RECORD % 3)) {
      case 0 -> record.put(feature, "cloud").toString();
      case 1 -> record.without(feature).toString();
      default -> "sensor restarting";
    };
  }

  private void send(String topic, String key, String value) {
    outlet.send(topic, key, value.getBytes(UTF_8));
  }
}
