package dev.discern.server;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.PipelineView;
import org.jspecify.annotations.Nullable;

/** The served model and the kept ones, as JSON. */
final class ModelViews {
  private record Shaped(TrainedModel model, ObjectNode json) {}

  private final PipelineView pipeline;
  private @Nullable Shaped last;

  ModelViews(PipelineView pipeline) {
    this.pipeline = pipeline;
  }

  ObjectNode summary() {
    return ModelFile.summary(served()).put("pinned", pipeline.models().isPinned());
  }

  /** The shape takes O(Kp²), so it is worked out once for each model that anyone asks about. */
  @SuppressWarnings("ReferenceEquality")
  synchronized ObjectNode shape() {
    TrainedModel model = served();
    if (last == null || last.model != model) {
      last = new Shaped(model, ModelShape.of(model));
    }
    return last.json;
  }

  ArrayNode history() {
    ArrayNode json = JsonNodeFactory.instance.arrayNode();
    for (ModelCodec.Heading kept : pipeline.models().chunks().history()) {
      json.addObject()
          .put("version", kept.version())
          .put("kind", kept.settings().get(ModelSettings.KIND))
          .put("created", kept.created().toString())
          .put("examples", kept.examples())
          .put("classes", kept.classes());
    }
    return json;
  }

  private TrainedModel served() {
    TrainedModel model = pipeline.model();
    if (model == null) {
      throw Refusal.noModel(404);
    }
    return model;
  }
}
