package dev.discern.streams.internal.topics;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import java.util.List;
import java.util.Set;

/** The names of a pipeline's topics. */
public record Topics(
    String observations,
    String labels,
    String predictions,
    String models,
    String metrics,
    String rejects) {
  public static Topics of(Settings settings) {
    return new Topics(
        PipelineSettings.topic(settings, PipelineSettings.OBSERVATIONS),
        PipelineSettings.topic(settings, PipelineSettings.LABELS),
        PipelineSettings.topic(settings, PipelineSettings.PREDICTIONS),
        PipelineSettings.topic(settings, PipelineSettings.MODELS),
        PipelineSettings.topic(settings, PipelineSettings.METRICS),
        PipelineSettings.topic(settings, PipelineSettings.REJECTS));
  }

  public Topics {
    List<String> outputs = List.of(predictions, models, metrics, rejects);
    if (Set.copyOf(outputs).size() < outputs.size()
        || outputs.contains(observations)
        || outputs.contains(labels)) {
      throw new InputException(
          "Two topic.* settings name the same topic; only observations and labels can share one");
    }
  }

  public Set<String> inputs() {
    return Set.copyOf(List.of(observations, labels));
  }

  public String byRole(String role) {
    return switch (role) {
      case "observations" -> observations;
      case "labels" -> labels;
      case "predictions" -> predictions;
      case "models" -> models;
      case "metrics" -> metrics;
      case "rejects" -> rejects;
      default ->
          throw new InputException(
              "Unknown topic role '"
                  + role
                  + "'; use observations, labels, predictions, models, metrics or rejects");
    };
  }
}
