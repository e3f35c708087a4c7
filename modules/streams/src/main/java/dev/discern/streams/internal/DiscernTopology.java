package dev.discern.streams.internal;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.model.ModelFile;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.learn.Trainer;
import dev.discern.streams.internal.refit.ModelBoard;
import dev.discern.streams.internal.refit.Refitter;
import dev.discern.streams.internal.score.Predictor;
import dev.discern.streams.internal.state.Snapshot;
import java.nio.file.Path;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Wires the processors together. The names given here are part of the names of internal topics, so
 * changing one strands stored state.
 *
 * <pre>
 * labels ──► Trainer, one a partition ──► Refitter, one in all ──► models
 *                                                                    │ ModelBoard
 * observations ──► Predictor ◄───────────────────────────────────────┘
 *                      └──► predictions          anything unusable ──► rejects
 * </pre>
 */
final class DiscernTopology {
  private static final String MODELS_STORE = "models";

  /** The default extractor stops the application at a record that has no timestamp. */
  private static final TimestampExtractor TIME =
      (record, previous) ->
          record.timestamp() < 0 ? System.currentTimeMillis() : record.timestamp();

  private DiscernTopology() {}

  static Topology build(Settings settings, ModelBoard board) {
    Topics topics = Topics.of(settings);
    byte[] initial = initialMoments(settings);
    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(inMemory(Trainer.STORE).withCachingEnabled());
    builder.addStateStore(inMemory(Refitter.STORE));
    builder.addStateStore(
        Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore(Predictor.STORE), Serdes.Long(), Serdes.ByteArray())
            .withLoggingEnabled(TopicSetup.COMPACTED));
    builder.addGlobalStore(
        inMemory(MODELS_STORE).withLoggingDisabled(),
        topics.models(),
        Consumed.with(Serdes.String(), Serdes.ByteArray()).withName("model-reader"),
        () -> board.reader(MODELS_STORE));

    KStream<byte[], byte[]> learned =
        source(builder, topics.labels())
            .process(() -> new Trainer(settings), Named.as("trainer"), Trainer.STORE);
    learned.to(topics.rejects(), sink(Trainer.REJECTS));
    learned
        .filter((key, piece) -> true, Named.as(Trainer.HANDOVER)) // A child for Trainer to name.
        .repartition(
            Repartitioned.with(Serdes.ByteArray(), Serdes.ByteArray())
                .withName("moments")
                .withNumberOfPartitions(1))
        .process(() -> new Refitter(settings, board, initial), Named.as("refitter"), Refitter.STORE)
        .to(topics.models(), Produced.with(Serdes.String(), Serdes.ByteArray()));

    KStream<byte[], byte[]> scored =
        source(builder, topics.observations())
            .process(() -> new Predictor(settings, board), Named.as("predictor"), Predictor.STORE);
    scored.to(topics.predictions(), sink(Predictor.PREDICTIONS));
    scored.to(topics.rejects(), sink(Predictor.REJECTS));
    return builder.build();
  }

  private static byte @Nullable [] initialMoments(Settings settings) {
    String file = settings.get(PipelineSettings.INITIAL_MODEL);
    if (file.isEmpty()) {
      return null;
    }
    TrainedModel model = ModelFile.read(Path.of(file));
    Features features = RecordSettings.features(settings);
    if (!model.features().signature().equals(features.signature())) {
      throw new InputException(
          "model.initial has the features '%s', but the settings give '%s'; make them agree, or fit the file again"
              .formatted(model.features().signature(), features.signature()));
    }
    return Snapshot.encode(model.moments(), features);
  }

  private static StoreBuilder<KeyValueStore<String, byte[]>> inMemory(String name) {
    return Stores.keyValueStoreBuilder(
            Stores.inMemoryKeyValueStore(name), Serdes.String(), Serdes.ByteArray())
        .withLoggingEnabled(TopicSetup.COMPACTED);
  }

  private static KStream<byte[], byte[]> source(StreamsBuilder builder, String topic) {
    return builder.stream(
        topic, Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()).withTimestampExtractor(TIME));
  }

  private static Produced<byte[], byte[]> sink(String name) {
    return Produced.with(Serdes.ByteArray(), Serdes.ByteArray()).withName(name);
  }
}
