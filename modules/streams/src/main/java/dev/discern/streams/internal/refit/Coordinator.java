package dev.discern.streams.internal.refit;

import static java.util.Objects.requireNonNull;

import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.streams.internal.Parts;
import dev.discern.streams.internal.quality.QualityPublisher;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The one task that merges the partitions' reports, and publishes models and error rates. */
public final class Coordinator extends ContextualProcessor<byte[], byte[], String, byte[]> {
  public static final String STORE = "refit";
  public static final String MODELS = "model-writer";
  public static final String METRICS = "metrics-writer";

  private final Parts parts;
  private final @Nullable TrainedModel initial;
  private @Nullable Ledger ledger;

  /**
   * @param initial a model to start from
   */
  public Coordinator(Parts parts, @Nullable TrainedModel initial) {
    this.parts = parts;
    this.initial = initial;
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    close();
    parts.models().settle();
    KeyValueStore<String, byte[]> store = context.getStateStore(STORE);
    Ledger opened = new Ledger(store, parts, initial);
    ledger = opened;
    parts.pulse().coordinating(1);
    Refitter refitter = new Refitter(store, parts, opened, sender(MODELS));
    QualityPublisher publisher = new QualityPublisher(parts, sender(METRICS));
    context.schedule(
        Duration.ofMillis(25),
        PunctuationType.WALL_CLOCK_TIME,
        now -> {
          parts.pulse().beat();
          opened.countInitialModel();
          refitter.tick(now);
          publisher.tick(now, opened.quality(), opened.learner(), refitter.problem());
        });
  }

  @Override
  public void process(Record<byte[], byte[]> report) {
    requireNonNull(ledger).add(report.value());
  }

  @Override
  public void close() {
    if (ledger != null) {
      ledger = null;
      parts.pulse().coordinating(-1);
    }
  }

  private BiConsumer<String, byte @Nullable []> sender(String child) {
    return (key, value) ->
        context()
            .forward(
                new Record<String, byte[]>(key, value, context().currentSystemTimeMs()), child);
  }
}
