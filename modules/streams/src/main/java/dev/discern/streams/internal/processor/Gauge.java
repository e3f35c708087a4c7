package dev.discern.streams.internal.processor;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.common.metrics.stats.Value;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/** What is measured of a task's buffers and watermarks. Each is a metric of Kafka Streams. */
public enum Gauge {
  WAITING_OBSERVATIONS("Observations that wait for a model"),
  HELD_LABELS("Labels that wait until the observations have been read as far"),
  EARLY_LABELS("Ids whose label waits for its observation"),
  DEFERRED_OBSERVATIONS("Observations that wait for feedback.default-after"),
  REMEMBERED_ENTRIES("Observations, and changes to them, that are stored for feedback.window"),
  OBSERVATIONS_WATERMARK_AGE_MS("How far the observations' watermark is behind the wall clock"),
  LABELS_WATERMARK_AGE_MS("How far the labels' watermark is behind the wall clock");

  /** Those that count what a task has stored. */
  public static final Set<Gauge> BUFFERS =
      Collections.unmodifiableSet(EnumSet.range(WAITING_OBSERVATIONS, REMEMBERED_ENTRIES));

  private static final String GROUP = "discern-task-metrics";

  private final String description;

  Gauge(String description) {
    this.description = description;
  }

  /**
   * The sum over the tasks of an instance, or for an age the greatest; empty if no task has it.
   *
   * @param metrics those of the instance's Kafka Streams
   */
  public OptionalLong read(Map<MetricName, ? extends Metric> metrics) {
    return metrics.values().stream()
        .filter(metric -> metric.metricName().group().equals(GROUP))
        .filter(metric -> metric.metricName().name().equals(metricName()))
        .mapToLong(metric -> ((Number) metric.metricValue()).longValue())
        .reduce(BUFFERS.contains(this) ? Long::sum : Math::max);
  }

  public String metricName() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Adds the metric of the current task. Whoever asks must remove the sensor. */
  Sensor register(ProcessorContext<?, ?> context) {
    String thread = Thread.currentThread().getName();
    String task = context.taskId().toString();
    Sensor sensor =
        context
            .metrics()
            .addSensor(String.join(".", GROUP, thread, task, name()), Sensor.RecordingLevel.INFO);
    sensor.add(
        new MetricName(
            metricName(), GROUP, description, Map.of("thread-id", thread, "task-id", task)),
        new Value());
    return sensor;
  }
}
