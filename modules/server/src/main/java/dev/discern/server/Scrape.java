package dev.discern.server;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.ArrayList;
import java.util.List;

/**
 * The samples of one scrape. Each scrape has a registry of its own, so a series ends as soon as its
 * class, or the role of coordinator, is gone.
 */
final class Scrape implements AutoCloseable {
  static final String PIPELINE = "pipeline";

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  /**
   * Keeps the counters' values alive until the scrape, since Micrometer refers to them only weakly.
   */
  private final List<Double> held = new ArrayList<>();

  Scrape(String pipeline) {
    registry.config().commonTags(PIPELINE, pipeline);
  }

  /**
   * @param labels names and values in turn
   */
  void gauge(String name, String help, double value, String... labels) {
    Gauge.builder("discern." + name, () -> value).description(help).tags(labels).register(registry);
  }

  /** A measure that is not defined has no sample. */
  void gauge(String name, String help, JsonNode value, String... labels) {
    if (value.isNumber()) {
      gauge(name, help, value.asDouble(), labels);
    }
  }

  void counter(String name, String help, double value, String... labels) {
    Double count = Math.max(0, value);
    held.add(count);
    FunctionCounter.builder("discern." + name, count, Double::doubleValue)
        .description(help)
        .tags(labels)
        .register(registry);
  }

  String text() {
    return registry.scrape();
  }

  @Override
  public void close() {
    registry.close();
    held.clear();
  }
}
