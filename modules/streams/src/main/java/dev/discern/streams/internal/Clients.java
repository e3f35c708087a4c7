package dev.discern.streams.internal;

import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.Settings;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;

/** What every Kafka client is configured with. */
public final class Clients {
  private Clients() {}

  /** A new map of the {@code kafka.*} settings, without their prefix. */
  public static Map<String, Object> config(Settings settings) {
    Map<String, Object> config = new HashMap<>(settings.family(PipelineSettings.KAFKA));
    config.putIfAbsent(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "localhost:9092");
    return config;
  }
}
