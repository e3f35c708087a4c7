package dev.discern.server.pipeline;

import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.ingest.RequestWriter;
import dev.discern.streams.internal.inputs.CatchUp;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.quality.MetricsCache;
import dev.discern.streams.internal.records.AnswerHeader;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that the routes need of a {@link Pipeline} and of Kafka, so that they can run without a
 * broker.
 */
public interface PipelineView {
  Settings settings();

  ModelCache models();

  /** The model that is being served. */
  default @Nullable TrainedModel model() {
    return models().serving();
  }

  MetricsCache quality();

  /** Signs a prediction that is given before its observation is stored. */
  AnswerHeader answers();

  /** Why records are not being processed; empty while they are, with or without a model. */
  Optional<String> obstacle();

  /** Why only a restart will help; empty while the instance works, or waits for something else. */
  Optional<String> stuck();

  /** What holds up the join in this instance's tasks. */
  List<String> warnings();

  /** The gauges over this instance's tasks, less those that none of them has. */
  Map<Gauge, Long> gauges();

  /** Whether the coordinator is on this instance, as it is on one instance of a cluster. */
  boolean coordinates();

  /** The whole cluster's lag in offsets, by role: observations, labels and internal; or empty. */
  Map<String, Long> lag();

  /** How far the whole cluster has come through a backlog; empty while it keeps up. */
  Optional<CatchUp.Progress> catchingUp();

  /** The caller closes the writer. */
  RequestWriter openWriter(Settings settings);
}
