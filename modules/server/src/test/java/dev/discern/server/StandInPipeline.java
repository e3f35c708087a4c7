package dev.discern.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.ingest.RequestWriter;
import dev.discern.server.ingest.WriteFailure;
import dev.discern.server.pipeline.PipelineView;
import dev.discern.streams.internal.inputs.CatchUp;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.quality.MetricsCache;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.state.Chunks;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.streams.processor.api.Record;

/** The real caches of models and metrics, fed by the test in place of their topics. */
final class StandInPipeline implements PipelineView {
  record Write(String topic, List<Record<byte[], byte[]>> records) {}

  final List<Write> writes = new CopyOnWriteArrayList<>();
  volatile WriteFailure failure;
  volatile boolean writerClosed;
  volatile String obstacle;
  volatile String stuck;
  volatile boolean coordinates = true;
  volatile Map<String, Long> lag = Map.of();
  volatile CatchUp.Progress catchingUp;
  volatile List<String> warnings = List.of();
  volatile Map<Gauge, Long> gauges = Map.of();

  private final Settings settings;
  private final ModelCache models;
  private final MetricsCache metrics = new MetricsCache();

  StandInPipeline(Settings settings) {
    this.settings = settings;
    models = new ModelCache(settings, Runnable::run);
    models.load();
  }

  /** Publishes a model of 100 rows a class. In class k, x is about 10k; y is noise. */
  TrainedModel publishModel(long version, String... classes) {
    Random random = new Random(version);
    MomentSet moments = new MomentSet(2);
    for (int i = 0; i < 100 * classes.length; i++) {
      int k = i % classes.length;
      moments.add(classes[k], new double[] {10 * k + random.nextGaussian(), random.nextGaussian()});
    }
    TrainedModel model = TrainedModel.fit(version, moments, settings);
    publish(String.valueOf(version), model);
    return model;
  }

  void publish(String name, TrainedModel model) {
    Chunks.split(name, ModelCodec.encode(model)).forEach(one -> models.accept(one.key, one.value));
  }

  void publishMetrics(String key, JsonNode value) {
    metrics.accept(key, value.toString().getBytes(UTF_8));
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public ModelCache models() {
    return models;
  }

  @Override
  public MetricsCache quality() {
    return metrics;
  }

  @Override
  public AnswerHeader answers() {
    return new AnswerHeader("secret");
  }

  @Override
  public Optional<String> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  @Override
  public Optional<String> stuck() {
    return Optional.ofNullable(stuck);
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public Map<Gauge, Long> gauges() {
    return gauges;
  }

  @Override
  public boolean coordinates() {
    return coordinates;
  }

  @Override
  public Map<String, Long> lag() {
    return lag;
  }

  @Override
  public Optional<CatchUp.Progress> catchingUp() {
    return Optional.ofNullable(catchingUp);
  }

  @Override
  public RequestWriter openWriter(Settings unused) {
    return new RequestWriter() {
      @Override
      public void write(String topic, List<Record<byte[], byte[]>> records) throws WriteFailure {
        if (failure != null) {
          throw failure;
        }
        writes.add(new Write(topic, records));
      }

      @Override
      public void close() {
        writerClosed = true;
      }
    };
  }
}
