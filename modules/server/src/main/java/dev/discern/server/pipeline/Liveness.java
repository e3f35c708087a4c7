package dev.discern.server.pipeline;

import dev.discern.streams.internal.processor.ThreadHealth;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;

/**
 * Finds a stream thread that is stuck. One that is idle or restoring still polls its consumer, and
 * one that waits for the registry still gives heartbeats. While Kafka is away any thread may block,
 * and a restart would not help, so that time does not count.
 */
final class Liveness {
  private static final String CONSUMER_SUFFIX = "-consumer";

  private final ThreadHealth health;
  private final Duration patience;

  Liveness(ThreadHealth health, Duration patience) {
    this.health = health;
    this.patience = patience;
  }

  /**
   * @param metrics those of Kafka Streams, which include its consumers'
   * @param reachableFor how long Kafka has answered without a break
   */
  Optional<String> stuckThread(Map<MetricName, ? extends Metric> metrics, Duration reachableFor) {
    if (patience.isZero() || reachableFor.compareTo(patience) < 0) {
      return Optional.empty();
    }
    for (Metric metric : metrics.values()) {
      String client = metric.metricName().tags().getOrDefault("client-id", "");
      if (metric.metricName().name().equals("last-poll-seconds-ago")
          && client.matches(".*-StreamThread-\\d+" + CONSUMER_SUFFIX)) {
        String thread = client.substring(0, client.length() - CONSUMER_SUFFIX.length());
        long seconds = ((Number) metric.metricValue()).longValue();
        if (Duration.ofSeconds(seconds).compareTo(patience) >= 0
            && !health.hasHeartbeatWithin(thread, patience)) {
          return Optional.of("A processing thread has been stuck for " + seconds + " s");
        }
      }
    }
    return Optional.empty();
  }
}
