package dev.discern.server;

import dev.discern.core.internal.model.Threshold;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.PipelineView;
import dev.discern.streams.internal.feedback.Input;
import dev.discern.streams.internal.processor.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The Prometheus series. Those of the whole cluster come from the one instance that coordinates, so
 * that a sum over all instances counts nothing twice.
 */
final class Exporter implements AutoCloseable {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final PipelineView pipeline;
  private final String name;
  private final PrometheusMeterRegistry jvm = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics collections = new JvmGcMetrics();

  Exporter(PipelineView pipeline) {
    this.pipeline = pipeline;
    name = pipeline.settings().get(PipelineSettings.NAME);
    jvm.config().commonTags(Scrape.PIPELINE, name);
    Stream.of(new JvmMemoryMetrics(), new JvmThreadMetrics(), new UptimeMetrics(), collections)
        .forEach(binder -> binder.bindTo(jvm));
  }

  String scrape() {
    try (Scrape scrape = new Scrape(name)) {
      boolean coordinates = pipeline.coordinates();
      TrainedModel model = pipeline.model();
      scrape.gauge(
          "ready",
          "1 while this instance processes records",
          pipeline.obstacle().isEmpty() ? 1 : 0);
      scrape.gauge(
          "coordinator",
          "1 on the instance that exports the cluster's series",
          coordinates ? 1 : 0);
      scrape.gauge(
          "serving.version",
          "The model that this instance serves; 0 before the first",
          model == null ? 0 : (double) model.version());
      scrape.counter(
          "models.skipped",
          "Unusable records and models on the models topic",
          (double) pipeline.models().chunks().skipped());
      join(scrape);
      if (coordinates) {
        QualitySeries.write(scrape, pipeline.quality().whole());
        pipeline
            .lag()
            .forEach(
                (role, lag) ->
                    scrape.gauge(
                        "lag.records",
                        "Offsets not yet processed",
                        lag.doubleValue(),
                        "role",
                        role));
        if (model != null) {
          model(scrape, model);
        }
      }
      return scrape.text() + jvm.scrape();
    }
  }

  private void join(Scrape scrape) {
    Map<Gauge, Long> gauges = pipeline.gauges();
    for (Gauge buffer : Gauge.BUFFERS) {
      double records = (double) gauges.getOrDefault(buffer, 0L);
      scrape.gauge(
          "buffer.records",
          "What this instance's tasks hold",
          records,
          "buffer",
          buffer.metricName());
    }
    for (Input input : Input.values()) {
      Optional.ofNullable(gauges.get(input.watermarkAge()))
          .ifPresent(
              ms ->
                  scrape.gauge(
                      "watermark.age.seconds",
                      "How far behind the wall clock the join has all of an input",
                      ms / 1000.0,
                      "input",
                      input.role()));
    }
    scrape.gauge(
        "join.stalled",
        "1 while a partition keeps a watermark of this instance from moving",
        pipeline.warnings().isEmpty() ? 0 : 1);
  }

  private void model(Scrape scrape, TrainedModel model) {
    scrape.gauge("model.version", "The newest model", (double) pipeline.models().version());
    scrape.gauge(
        "model.pinned", "1 while a pinned model is served", pipeline.models().isPinned() ? 1 : 0);
    scrape.gauge(
        "model.age.seconds",
        "Time since the served model was fitted",
        QualityViews.ageSeconds(model));
    Threshold threshold = model.plan().options().threshold();
    scrape.gauge(
        "model.threshold",
        "The posterior in the served model's model.threshold; 0 without one",
        threshold == null ? 0 : threshold.posterior());
    scrape.gauge("model.examples", "Labelled rows in the served model", (double) model.examples());
    scrape.gauge(
        "model.classes", "Classes of the served model", model.classifier().classes().size());
  }

  @Override
  public void close() {
    collections.close();
    jvm.close();
  }
}
