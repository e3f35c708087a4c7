package dev.discern.streams.internal;

import dev.discern.core.InputException;
import dev.discern.formats.internal.model.ModelFile;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.feedback.ById;
import dev.discern.streams.internal.feedback.Joiner;
import dev.discern.streams.internal.feedback.Memos;
import dev.discern.streams.internal.intake.LabelReader;
import dev.discern.streams.internal.intake.Predictor;
import dev.discern.streams.internal.refit.Coordinator;
import dev.discern.streams.internal.state.CommitHook;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Wires the processors together. The names given here are part of the names of internal topics, so
 * changing one strands stored state.
 *
 * <pre>
 * observations ──► Predictor ──► predictions
 *                     │ by id
 *                     ▼
 *                  Joiner ─────► Coordinator, one in all ──► models, metrics
 *                     ▲             ▲   reports                 │
 *                     │ by id       │                           └──► every instance
 * labels ────────► LabelReader ─────┘        anything unusable ──► rejects
 * </pre>
 */
public final class DiscernTopology {
  static final String BY_ID = "by-id";
  private static final String INTAKE_REPORTS = "intake-reports";
  private static final String FEEDBACK_REPORTS = "feedback-reports";
  static final List<String> REPARTITIONS = List.of(BY_ID, INTAKE_REPORTS, FEEDBACK_REPORTS);

  private final StreamsBuilder builder;
  private final Parts parts;
  private final Topics topics;

  private DiscernTopology(StreamsBuilder builder, Parts parts) {
    this.builder = builder;
    this.parts = parts;
    topics = Topics.of(parts.settings());
  }

  /** The whole pipeline, from its input topics to its output topics. */
  static Topology build(Parts parts, int joinPartitions) {
    StreamsBuilder builder = new StreamsBuilder();
    Topics topics = Topics.of(parts.settings());
    Consumed<byte[], byte[]> bytes =
        Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())
            .withTimestampExtractor(EventTime.EXTRACTOR);
    new DiscernTopology(builder, parts)
        .wire(
            joinPartitions,
            builder.stream(topics.labels(), bytes),
            builder.stream(topics.observations(), bytes))
        .to(
            topics.predictions(),
            Produced.with(Serdes.ByteArray(), Serdes.ByteArray()).withName(Predictor.PREDICTIONS));
    return builder.build();
  }

  /** Adds learning and scoring to a builder, and returns the predictions. */
  public static KStream<byte[], byte[]> attach(
      StreamsBuilder builder,
      Parts parts,
      int joinPartitions,
      KStream<byte[], byte[]> labels,
      KStream<byte[], byte[]> observations) {
    return exit(
        new DiscernTopology(builder, parts).wire(joinPartitions, labels, observations),
        Predictor.PREDICTIONS);
  }

  /** Returns the predictor, which still needs a child for its predictions. */
  private KStream<byte[], byte[]> wire(
      int joinPartitions, KStream<byte[], byte[]> labels, KStream<byte[], byte[]> observations) {
    TrainedModel initial = initialModel(parts.settings());
    parts.joinPartitions(joinPartitions);
    addStores();
    KStream<byte[], byte[]> scored =
        observations.process(
            () -> new Predictor(parts),
            Named.as(Predictor.NAME),
            Predictor.JOURNAL,
            Predictor.JOURNAL + Station.HOOK,
            Predictor.WAITING);
    KStream<byte[], byte[]> read =
        labels.process(
            () -> new LabelReader(parts),
            Named.as(LabelReader.NAME),
            Predictor.JOURNAL,
            Predictor.JOURNAL + Station.HOOK);

    // Users' topics differ in partitions and partitioners, so both sides are dealt out anew.
    KStream<byte[], byte[]> joined =
        exit(scored, Predictor.NAME + Station.NOTES)
            .merge(exit(read, LabelReader.NAME + Station.NOTES))
            .repartition(through(BY_ID, joinPartitions).withStreamPartitioner(new ById()))
            .process(
                () -> new Joiner(parts),
                Named.as(Joiner.NAME),
                Joiner.JOURNAL,
                Joiner.JOURNAL + Station.HOOK,
                Joiner.MEMOS,
                Joiner.EARLY_QUEUE,
                Joiner.EARLY_INDEX);

    // Two topics: one would put scoring in the join's task, where it would wait for its restores.
    KStream<String, byte[]> published =
        exit(scored, Predictor.NAME + Station.REPORTS)
            .merge(exit(read, LabelReader.NAME + Station.REPORTS))
            .repartition(through(INTAKE_REPORTS, 1))
            .merge(
                exit(joined, Joiner.NAME + Station.REPORTS)
                    .repartition(through(FEEDBACK_REPORTS, 1)))
            .process(
                () -> new Coordinator(parts, initial), Named.as("coordinator"), Coordinator.STORE);
    published.to(
        topics.models(),
        Produced.with(Serdes.String(), Serdes.ByteArray()).withName(Coordinator.MODELS));
    published.to(
        topics.metrics(),
        Produced.with(Serdes.String(), Serdes.ByteArray()).withName(Coordinator.METRICS));
    broadcast("discern-models", topics.models(), parts.models()::accept);
    broadcast("discern-metrics", topics.metrics(), parts.quality()::accept);

    rejects(scored, Predictor.NAME);
    rejects(read, LabelReader.NAME);
    rejects(joined, Joiner.NAME);
    return scored;
  }

  private void addStores() {
    for (String name : List.of(Predictor.JOURNAL, Joiner.JOURNAL)) {
      builder.addStateStore(inMemory(name).withLoggingEnabled(TopicSetup.COMPACTED));
      builder.addStateStore(CommitHook.store(name + Station.HOOK));
    }
    builder.addStateStore(
        inMemory(Coordinator.STORE).withCachingEnabled().withLoggingEnabled(TopicSetup.COMPACTED));
    builder.addStateStore(onDisk(Predictor.WAITING, Serdes.Long()));
    builder.addStateStore(onDisk(Joiner.EARLY_QUEUE, Serdes.Long()));
    builder.addStateStore(onDisk(Joiner.EARLY_INDEX, Serdes.ByteArray()));
    Duration retention =
        Memos.retention(parts.settings().get(PipelineSettings.FEEDBACK_WINDOW).toMillis());
    builder.addStateStore(
        Stores.windowStoreBuilder(
            Stores.persistentWindowStore(Joiner.MEMOS, retention, Duration.ofMillis(1), false),
            Serdes.ByteArray(),
            Serdes.ByteArray()));
  }

  /**
   * Hands every record of a topic to each instance. The global store stays empty: being in memory,
   * it is only there to have the topic read from its start.
   */
  private void broadcast(
      String name, String topic, BiConsumer<@Nullable String, byte @Nullable []> board) {
    builder.addGlobalStore(
        inMemory(name).withLoggingDisabled(),
        topic,
        Consumed.with(Serdes.String(), Serdes.ByteArray())
            .withTimestampExtractor(EventTime.EXTRACTOR)
            .withName(name + "-reader"),
        () ->
            new Processor<String, byte[], Void, Void>() {
              @Override
              public void process(Record<String, byte[]> record) {
                board.accept(record.key(), record.value());
              }
            });
  }

  private void rejects(KStream<byte[], byte[]> station, String name) {
    station.to(
        topics.rejects(),
        Produced.with(Serdes.ByteArray(), Serdes.ByteArray()).withName(name + Station.REJECTS));
  }

  /** A child that a processor can forward to by name. */
  private static KStream<byte[], byte[]> exit(KStream<byte[], byte[]> station, String name) {
    return station.filter((key, value) -> true, Named.as(name));
  }

  private static Repartitioned<byte[], byte[]> through(String name, int partitions) {
    return Repartitioned.with(Serdes.ByteArray(), Serdes.ByteArray())
        .withName(name)
        .withNumberOfPartitions(partitions);
  }

  private static StoreBuilder<KeyValueStore<String, byte[]>> inMemory(String name) {
    return Stores.keyValueStoreBuilder(
        Stores.inMemoryKeyValueStore(name), Serdes.String(), Serdes.ByteArray());
  }

  private static <K> StoreBuilder<KeyValueStore<K, byte[]>> onDisk(String name, Serde<K> keys) {
    return Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(name), keys, Serdes.ByteArray())
        .withLoggingEnabled(TopicSetup.COMPACTED);
  }

  private static @Nullable TrainedModel initialModel(Settings settings) {
    String file = settings.get(PipelineSettings.INITIAL_MODEL);
    if (file.isEmpty()) {
      return null;
    }
    TrainedModel model = ModelFile.read(Path.of(file));
    String signature = RecordSettings.features(settings).signature();
    if (!model.features().signature().equals(signature)) {
      throw new InputException(
          "model.initial has the features '%s', but the settings give '%s'; make them agree, or fit the file again"
              .formatted(model.features().signature(), signature));
    }
    return model;
  }
}
