package dev.discern.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.records.RecordWriter;
import dev.discern.server.pipeline.PipelineView;
import dev.discern.streams.internal.feedback.Input;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.topics.Topics;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** This instance's health, and what to send where. Only settings named here are ever shown. */
final class StatusView {
  /** A wider example would weigh on every poll and be too long to read. */
  private static final int WIDEST_EXAMPLE = 100;

  private final PipelineView pipeline;
  private final ObjectNode fixed = JsonNodeFactory.instance.objectNode();

  StatusView(PipelineView pipeline) {
    this.pipeline = pipeline;
    Settings settings = pipeline.settings();
    Features features = FeatureSettings.features(settings);
    fixed
        .put("name", settings.get(PipelineSettings.NAME))
        .put("labelField", settings.get(RecordSettings.LABEL_FIELD))
        .put("feedbackWindowMillis", settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis())
        .put("features", features.dimension() + features.categories())
        .put("example", features.dimension() > WIDEST_EXAMPLE ? null : example(settings, features));
    Topics topics = Topics.of(settings);
    ObjectNode names = fixed.putObject("topics");
    for (String role :
        List.of("observations", "labels", "predictions", "models", "metrics", "rejects")) {
      names.put(role, topics.byRole(role));
    }
  }

  /** An example observation. Its numbers are 1, which is in the domain of every transform. */
  private static String example(Settings settings, Features features) {
    Row ones =
        new Row(features, new double[features.dimension()], new String[features.categories()]);
    Arrays.fill(ones.numbers(), 1);
    Arrays.fill(ones.levels(), "a");
    for (Feature feature : features.all()) {
      if (feature.type() == Feature.Type.TIME) {
        ones.numbers()[feature.offset()] =
            (double) Instant.now().truncatedTo(ChronoUnit.HOURS).toEpochMilli();
      }
    }
    return new String(new RecordWriter(settings).write(null, ones, null), UTF_8);
  }

  ObjectNode json() {
    Optional<String> obstacle = pipeline.obstacle();
    ObjectNode json =
        fixed
            .deepCopy()
            .put("time", System.currentTimeMillis())
            .put("ready", obstacle.isEmpty())
            .put("obstacle", obstacle.orElse(null))
            .put("coordinates", pipeline.coordinates())
            .put("skippedModels", pipeline.models().chunks().skipped())
            .put("newestVersion", pipeline.models().version())
            .put("pinned", pipeline.models().isPinned());
    pipeline.warnings().forEach(json.putArray("warnings")::add);
    Map<Gauge, Long> gauges = pipeline.gauges();
    ObjectNode buffers = json.putObject("buffers");
    for (Gauge buffer : Gauge.BUFFERS) {
      buffers.put(buffer.metricName(), gauges.getOrDefault(buffer, 0L));
    }
    ObjectNode ages = json.putObject("watermarkAgeMillis");
    for (Input input : Input.values()) {
      Optional.ofNullable(gauges.get(input.watermarkAge()))
          .ifPresent(ms -> ages.put(input.role(), ms));
    }
    json.putNull("catchingUp");
    pipeline
        .catchingUp()
        .ifPresent(
            progress ->
                json.putObject("catchingUp")
                    .put("done", progress.done())
                    .put("recordsLeft", progress.recordsLeft())
                    .put("millisLeft", progress.millisLeft()));
    TrainedModel model = pipeline.model();
    return json.put("version", model == null ? 0 : model.version());
  }
}
