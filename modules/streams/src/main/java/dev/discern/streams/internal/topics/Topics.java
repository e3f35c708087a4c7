package dev.discern.streams.internal.topics;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Setting;
import dev.discern.core.internal.settings.Settings;
import java.util.Set;
import java.util.stream.Stream;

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
        name(settings, PipelineSettings.OBSERVATIONS),
        name(settings, PipelineSettings.LABELS),
        name(settings, PipelineSettings.PREDICTIONS),
        name(settings, PipelineSettings.MODELS),
        name(settings, PipelineSettings.METRICS),
        name(settings, PipelineSettings.REJECTS));
  }

  public Topics {
    if (Stream.of(observations, labels, predictions, models, metrics, rejects).distinct().count()
        < 6) {
      throw new InputException("Two topic.* settings name the same topic; each role needs its own");
    }
  }

  public Set<String> inputs() {
    return Set.of(observations, labels);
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

  private static String name(Settings settings, Setting<String> topic) {
    String given = settings.get(topic);
    return given.isEmpty()
        ? settings.get(PipelineSettings.NAME) + topic.key().substring("topic".length())
        : given;
  }
}
