package dev.discern.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.settings.QualitySettings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.quality.TallyJson;
import dev.discern.server.pipeline.PipelineView;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The cluster's error rates, as JSON. */
final class QualityViews {
  /** The metrics topic changes once a second. */
  private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private static final List<String> BULKY = List.of("confusion", "classes", "calibration");

  /** Segments keep their classes in the brief form if they have no more than this many. */
  private static final int MAX_BRIEF_CLASSES = 5;

  private final PipelineView pipeline;
  private @Nullable ObjectNode brief;
  private long briefTime;

  QualityViews(PipelineView pipeline) {
    this.pipeline = pipeline;
  }

  ObjectNode whole() {
    ObjectNode json = pipeline.quality().whole();
    String segmentField = pipeline.settings().get(QualitySettings.BY);
    if (!segmentField.isEmpty()) {
      json.put("segmentField", segmentField).withObjectProperty("segments");
    }
    pipeline.warnings().forEach(warning -> json.withArrayProperty("warnings").add(warning));
    pipeline.lag().forEach(json.putObject("lag")::put);
    TrainedModel model = pipeline.model();
    TallyJson.put(json, "modelAgeSeconds", model == null ? Double.NaN : ageSeconds(model));
    return json;
  }

  /** The quality without its bulky members. All who poll share one copy while it is fresh. */
  synchronized ObjectNode brief() {
    if (brief == null || System.nanoTime() - briefTime > FRESH_NANOS) {
      ObjectNode json = whole();
      for (String series : List.of("windows", "models")) {
        json.path(series).forEach(period -> ((ObjectNode) period).remove(BULKY));
      }
      for (JsonNode segment : json.path("segments")) {
        boolean few = segment.path("classes").size() <= MAX_BRIEF_CLASSES;
        ((ObjectNode) segment).remove(few ? List.of("confusion", "calibration") : BULKY);
      }
      brief = json;
      briefTime = System.nanoTime();
    }
    return brief;
  }

  /** The model's age, never below 0, although another instance's clock may have dated it. */
  static double ageSeconds(TrainedModel model) {
    return Math.max(0, System.currentTimeMillis() - model.created().toEpochMilli()) / 1000.0;
  }
}
