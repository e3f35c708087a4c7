package dev.discern.system.pipeline;

import dev.discern.core.internal.settings.Settings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A pipeline of one feature and two partitions, for tests that are not about the model. */
final class Points {
  static final int PARTITIONS = 2;
  static final String POINT = "{\"x\":1}";

  private Points() {}

  /** More settings are given as key, value, key, value. */
  static Settings settings(String servers, Path folder, String name, String... more) {
    Map<String, String> values = new HashMap<>();
    values.put("name", name);
    values.put("features", "x");
    values.put("topic.partitions", "" + PARTITIONS);
    values.put("refit.interval", "100ms");
    values.put("state.dir", folder.resolve(name).toString());
    values.put("kafka.bootstrap.servers", servers);
    for (int i = 0; i < more.length; i += 2) {
      values.put(more[i], more[i + 1]);
    }
    return Settings.of(values);
  }

  /** Sends examples to each partition in turn. Half have a key, and so go through the join. */
  static void teach(Traffic traffic, int count, String... classes) {
    traffic.send(
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    new ProducerRecord<>(
                        traffic.topics.labels(),
                        i % PARTITIONS,
                        i / PARTITIONS % 2 == 0 ? "same" : null,
                        "{\"x\":" + i + ",\"label\":\"" + classes[i % classes.length] + "\"}"))
            .toList());
  }

  /** Sends an observation for each key, to each partition in turn. */
  static void observe(Traffic traffic, List<String> keys) {
    traffic.send(
        IntStream.range(0, keys.size())
            .mapToObj(
                i ->
                    new ProducerRecord<>(
                        traffic.topics.observations(), i % PARTITIONS, keys.get(i), POINT))
            .toList());
  }
}
