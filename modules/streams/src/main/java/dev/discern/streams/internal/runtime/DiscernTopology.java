package dev.discern.streams.internal.runtime;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Capacity;
import dev.discern.core.internal.settings.DefaultLabel;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.coordinator.Coordinator;
import dev.discern.streams.internal.feedback.GuessedInputEnds;
import dev.discern.streams.internal.feedback.IdPartitioner;
import dev.discern.streams.internal.feedback.InputEnds;
import dev.discern.streams.internal.feedback.Joiner;
import dev.discern.streams.internal.feedback.LabelReader;
import dev.discern.streams.internal.feedback.ObservationStoreV1;
import dev.discern.streams.internal.idlog.LogMemory;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.ReportingProcessor;
import dev.discern.streams.internal.processor.ResumingProcessor;
import dev.discern.streams.internal.processor.SourceLogs;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.quality.MetricsCache;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.records.BytesFormat;
import dev.discern.streams.internal.records.EventTime;
import dev.discern.streams.internal.records.OutputLimits;
import dev.discern.streams.internal.records.RecordFormat;
import dev.discern.streams.internal.scoring.Predictor;
import dev.discern.streams.internal.state.CommitHook;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.streams.internal.topics.OwnTopics;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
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
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Wires the processors together, and owns what those of one instance share.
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
 *
 * <p>Kafka Streams numbers unnamed operators in the order in which they are added. Adding or
 * removing one here therefore renames the stores and topics that an application adds after these.
 */
public final class DiscernTopology {
  private final Settings settings;
  private final Topics topics;
  private final InputRules rules;
  private final Executor fitExecutor;
  private final ModelCache models;
  private final MetricsCache metrics = new MetricsCache();
  private final ThreadHealth health = new ThreadHealth();
  private final OutputLimits limits = new OutputLimits();
  private Map<String, String> changelogConfig;
  private @Nullable SourceLogs logs;
  private volatile InputEnds ends = new GuessedInputEnds();

  /** Throws {@link InputException} for settings that cannot work. */
  public DiscernTopology(Settings settings, ModelExecutors executors) {
    this.settings = settings;
    models = new ModelCache(settings, executors.decoding());
    check(settings);
    topics = Topics.of(settings);
    rules = InputRules.of(settings);
    fitExecutor = executors.fitting();
    changelogConfig = new OwnTopics(settings).changelogConfig();
  }

  /** Throws {@link InputException} for settings that cannot work on any cluster. */
  public static void check(Settings settings) {
    // Refuses a model that is too large for the heap now, and not later on a stream thread.
    Capacity.of(settings, ModelSettings.plan(settings));
    DefaultLabel.of(settings);
    Topics.of(settings);
    InputRules.of(settings);
  }

  /** Suits what is wired from now on to the cluster. */
  public void adaptTo(TopicSetup.Layout layout) {
    changelogConfig = layout.changelogConfig();
    limits.update(layout.limits());
  }

  /**
   * Has what is wired from now on keep its positions with its state. This is not for {@link
   * #attach}, where an application's operators can repeat and reorder offsets.
   */
  public void keepPositions(SourceLogs logs) {
    this.logs = logs;
  }

  /** Has the tasks that are opened from now on take the inputs' ends from here. */
  void useEnds(InputEnds ends) {
    this.ends = ends;
  }

  public OutputLimits limits() {
    return limits;
  }

  public ModelCache models() {
    return models;
  }

  public MetricsCache metrics() {
    return metrics;
  }

  public ThreadHealth health() {
    return health;
  }

  /** The whole pipeline, from its input topics to its output topics. */
  public Topology build(int joinPartitions, AnswerHeader answers) {
    StreamsBuilder builder = new StreamsBuilder();
    Consumed<byte[], byte[]> bytes =
        Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())
            .withTimestampExtractor(EventTime.EXTRACTOR);
    KStream<byte[], byte[]> labels = builder.stream(topics.labels(), bytes);
    KStream<byte[], Object> predictor =
        wire(
            builder,
            new BytesFormat(settings, topics.predictions(), answers),
            joinPartitions,
            labels,
            rules.oneTopic() ? labels : builder.stream(topics.observations(), bytes));
    sink(predictor, Predictor.PREDICTIONS, topics.predictions());
    return builder.build();
  }

  /** Adds learning and scoring to a builder, and returns the predictions. */
  public <I, O> KStream<byte[], O> attach(
      StreamsBuilder builder,
      RecordFormat<I, O> format,
      int joinPartitions,
      KStream<byte[], I> labels,
      KStream<byte[], I> observations) {
    return child(
        wire(builder, format, joinPartitions, labels, observations), Predictor.PREDICTIONS);
  }

  /** Returns the predictor, which still needs a child for its predictions. */
  private <I, O> KStream<byte[], Object> wire(
      StreamsBuilder builder,
      RecordFormat<I, O> format,
      int joinPartitions,
      KStream<byte[], I> labels,
      KStream<byte[], I> observations) {
    TrainedModel initialModel = initialModel();
    addStores(builder);
    LogMemory logMemory = new LogMemory(joinPartitions);
    KStream<byte[], Object> predictor =
        observations.process(
            resuming(
                () ->
                    new Predictor<>(
                        settings,
                        format,
                        models,
                        health,
                        () -> limits.of(topics.predictions()),
                        ends,
                        logMemory,
                        joinPartitions),
                input(topics.observations(), true)),
            Named.as(Predictor.NAME),
            Stream.concat(
                    StoreNames.ofIntake(settings).stream(),
                    Stream.of(StoreNames.commitHook(StoreNames.INTAKE_JOURNAL)))
                .toArray(String[]::new));
    KStream<byte[], Object> labelReader =
        labels.process(
            resuming(
                () ->
                    new LabelReader<>(
                        settings, format.newReader(), models, health, ends, joinPartitions),
                input(topics.labels(), !rules.oneTopic())),
            Named.as(LabelReader.NAME),
            StoreNames.INTAKE_JOURNAL,
            StoreNames.commitHook(StoreNames.INTAKE_JOURNAL));

    // Users' topics differ in partitions and partitioners, so both sides are repartitioned.
    KStream<byte[], Object> joiner =
        joinMessages(predictor, Predictor.NAME)
            .merge(joinMessages(labelReader, LabelReader.NAME))
            .repartition(
                through(StoreNames.BY_ID, joinPartitions)
                    .withStreamPartitioner(new IdPartitioner()))
            .process(
                resuming(
                    () -> new Joiner(settings, models, health, ends, logMemory),
                    internal(StoreNames.FEEDBACK_JOURNAL, StoreNames.BY_ID)),
                Named.as(Joiner.NAME),
                StoreNames.FEEDBACK_JOURNAL,
                StoreNames.commitHook(StoreNames.FEEDBACK_JOURNAL),
                StoreNames.OBSERVATIONS,
                StoreNames.OBSERVATIONS_V1,
                StoreNames.HELD_LABELS,
                StoreNames.DEFERRED_LABELS,
                StoreNames.EARLY_LABELS,
                StoreNames.EARLY_LABEL_INDEX);

    // A shared topic for reports would put scoring in the join's task, and so make predictions wait
    // while the join's large stores are restored.
    KStream<String, byte[]> coordinator =
        reports(predictor, Predictor.NAME)
            .merge(reports(labelReader, LabelReader.NAME))
            .repartition(through(StoreNames.INTAKE_REPORTS, 1))
            .merge(
                reports(joiner, Joiner.NAME).repartition(through(StoreNames.FEEDBACK_REPORTS, 1)))
            .process(
                resuming(
                    () ->
                        new Coordinator(
                            settings, initialModel, models, metrics, health, fitExecutor),
                    internal(
                        StoreNames.COORDINATOR,
                        StoreNames.INTAKE_REPORTS,
                        StoreNames.FEEDBACK_REPORTS)),
                Named.as(Coordinator.NAME),
                StoreNames.COORDINATOR);
    coordinator.to(
        topics.models(),
        Produced.with(Serdes.String(), Serdes.ByteArray()).withName(Coordinator.MODELS));
    coordinator.to(
        topics.metrics(),
        Produced.with(Serdes.String(), Serdes.ByteArray()).withName(Coordinator.METRICS));
    broadcast(builder, "discern-models", topics.models(), models::accept);
    broadcast(builder, "discern-metrics", topics.metrics(), metrics::accept);

    sink(predictor, Predictor.NAME + ReportingProcessor.REJECTS_SUFFIX, topics.rejects());
    sink(labelReader, LabelReader.NAME + ReportingProcessor.REJECTS_SUFFIX, topics.rejects());
    sink(joiner, Joiner.NAME + ReportingProcessor.REJECTS_SUFFIX, topics.rejects());
    return predictor;
  }

  private <V, KeyOut, ValueOut> ProcessorSupplier<byte[], V, KeyOut, ValueOut> resuming(
      ProcessorSupplier<byte[], V, KeyOut, ValueOut> supplier, ResumingProcessor.Source source) {
    SourceLogs known = logs;
    return known == null ? supplier : () -> new ResumingProcessor<>(supplier.get(), source, known);
  }

  private static ResumingProcessor.Source input(String topic, boolean reportsLoss) {
    return new ResumingProcessor.Source(StoreNames.INTAKE_JOURNAL, List.of(topic), reportsLoss);
  }

  private ResumingProcessor.Source internal(String store, String... repartitions) {
    String applicationId = settings.get(PipelineSettings.NAME);
    return new ResumingProcessor.Source(
        store,
        Stream.of(repartitions).map(name -> OwnTopics.repartition(applicationId, name)).toList(),
        false);
  }

  private void addStores(StreamsBuilder builder) {
    for (String name : List.of(StoreNames.INTAKE_JOURNAL, StoreNames.FEEDBACK_JOURNAL)) {
      builder.addStateStore(inMemory(name).withLoggingEnabled(changelogConfig));
      builder.addStateStore(CommitHook.store(StoreNames.commitHook(name)));
    }
    builder.addStateStore(
        inMemory(StoreNames.COORDINATOR).withCachingEnabled().withLoggingEnabled(changelogConfig));
    builder.addStateStore(onDisk(StoreNames.WAITING_OBSERVATIONS, Serdes.Long()));
    builder.addStateStore(onDisk(StoreNames.EARLY_LABELS, Serdes.Long()));
    builder.addStateStore(onDisk(StoreNames.EARLY_LABEL_INDEX, Serdes.ByteArray()));
    builder.addStateStore(onDisk(StoreNames.HELD_LABELS, Serdes.Long()));
    builder.addStateStore(onDisk(StoreNames.DEFERRED_LABELS, Serdes.ByteArray()));
    builder.addStateStore(idLog(StoreNames.OBSERVATIONS));
    if (rules.tracksRows()) {
      builder.addStateStore(idLog(StoreNames.SCORED_IDS));
    }
    builder.addStateStore(
        ObservationStoreV1.builder(settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis()));
  }

  /**
   * Hands every record of a topic to each instance. The global store stays empty; because it is in
   * memory, Kafka Streams reads the topic from its beginning at every start.
   */
  private static void broadcast(
      StreamsBuilder builder,
      String name,
      String topic,
      BiConsumer<@Nullable String, byte @Nullable []> cache) {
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
                cache.accept(record.key(), record.value());
              }
            });
  }

  private static KStream<byte[], byte[]> joinMessages(
      KStream<byte[], Object> processor, String name) {
    return child(processor, name + ReportingProcessor.JOIN_SUFFIX);
  }

  private static KStream<byte[], byte[]> reports(KStream<byte[], Object> processor, String name) {
    return child(processor, name + ReportingProcessor.REPORTS_SUFFIX);
  }

  /** Adds a child that the processor can forward to by name. */
  private static <V> KStream<byte[], V> child(KStream<byte[], Object> processor, String name) {
    return narrow(processor.filter((key, value) -> true, Named.as(name)));
  }

  /** Adds a child that writes the bytes forwarded to it to a topic. */
  private static void sink(KStream<byte[], Object> processor, String name, String topic) {
    KStream<byte[], byte[]> bytes = narrow(processor);
    bytes.to(topic, Produced.with(Serdes.ByteArray(), Serdes.ByteArray()).withName(name));
  }

  @SuppressWarnings("unchecked") // A processor forwards values of one type to each named child.
  private static <V> KStream<byte[], V> narrow(KStream<byte[], ?> stream) {
    return (KStream<byte[], V>) stream;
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

  private <K> StoreBuilder<KeyValueStore<K, byte[]>> onDisk(String name, Serde<K> keys) {
    return Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(name), keys, Serdes.ByteArray())
        .withLoggingEnabled(changelogConfig);
  }

  private StoreBuilder<KeyValueStore<byte[], byte[]>> idLog(String name) {
    return onDisk(name, Serdes.ByteArray())
        .withLoggingEnabled(OwnTopics.forLargeStore(changelogConfig));
  }

  private @Nullable TrainedModel initialModel() {
    String file = settings.get(PipelineSettings.INITIAL_MODEL);
    if (file.isEmpty()) {
      return null;
    }
    TrainedModel model = ModelFile.read(Path.of(file));
    FeatureSettings.features(settings).requireSuccessorOf(model.features(), "model.initial");
    return model;
  }
}
