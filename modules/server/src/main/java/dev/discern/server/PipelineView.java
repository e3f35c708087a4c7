package dev.discern.server;

import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.ingest.TopicWriter;
import dev.discern.streams.internal.ingest.WriteFailure;
import dev.discern.streams.internal.inputs.CatchUp;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.quality.MetricsCache;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.runtime.Pipeline;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * All that the routes need of a {@link Pipeline} and of Kafka, so that they can run without a
 * broker. A method means what its namesake in {@code Pipeline} does.
 */
interface PipelineView {
  /** Stores the records of a request, as {@link TopicWriter} does. */
  interface Writer extends AutoCloseable {
    void write(String topic, List<Record<byte[], byte[]>> records)
        throws WriteFailure, InterruptedException;

    @Override
    void close();
  }

  Settings settings();

  ModelCache models();

  default @Nullable TrainedModel model() {
    return models().serving();
  }

  MetricsCache quality();

  AnswerHeader answers();

  Optional<String> obstacle();

  Optional<String> stuck();

  boolean coordinates();

  Map<String, Long> lag();

  Optional<CatchUp.Progress> catchingUp();

  /** The caller closes the writer. */
  Writer openWriter(Settings settings);

  static PipelineView of(Pipeline pipeline) {
    return new PipelineView() {
      @Override
      public Settings settings() {
        return pipeline.settings();
      }

      @Override
      public ModelCache models() {
        return pipeline.models();
      }

      @Override
      public MetricsCache quality() {
        return pipeline.quality();
      }

      @Override
      public AnswerHeader answers() {
        return pipeline.answers();
      }

      @Override
      public Optional<String> obstacle() {
        return pipeline.obstacle();
      }

      @Override
      public Optional<String> stuck() {
        return pipeline.stuck();
      }

      @Override
      public boolean coordinates() {
        return pipeline.coordinates();
      }

      @Override
      public Map<String, Long> lag() {
        return pipeline.lag();
      }

      @Override
      public Optional<CatchUp.Progress> catchingUp() {
        return pipeline.catchingUp();
      }

      @Override
      public Writer openWriter(Settings settings) {
        TopicWriter writer = new TopicWriter(settings);
        return new Writer() {
          @Override
          public void write(String topic, List<Record<byte[], byte[]>> records)
              throws WriteFailure, InterruptedException {
            writer.write(topic, records);
          }

          @Override
          public void close() {
            writer.close();
          }
        };
      }
    };
  }
}
