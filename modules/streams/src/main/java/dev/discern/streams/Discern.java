package dev.discern.streams;

import dev.discern.core.InputException;
import dev.discern.core.Prediction;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.records.PredictionJson;
import dev.discern.streams.internal.records.TypedFormat;
import dev.discern.streams.internal.records.TypedInput;
import dev.discern.streams.internal.records.TypedRecords;
import dev.discern.streams.internal.runtime.DiscernTopology;
import dev.discern.streams.internal.runtime.GuardedStreams;
import dev.discern.streams.internal.runtime.ModelExecutors;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.KStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Adds learning and scoring to a Kafka Streams application: name the sources of labels, then call
 * {@link #score} once, and run the topology with {@link #kafkaStreams}. A builder can hold one
 * Discern.
 *
 * @param <K> the type of the observations' keys, which are their ids
 */
public final class Discern<K> {
  private final StreamsBuilder builder;
  private final Settings settings;
  private final DiscernTopology topology;
  private final TypedRecords<K> records;
  private final List<KStream<byte[], TypedInput>> labels = new ArrayList<>();
  private boolean connects = true;
  private boolean wired;

  private Discern(StreamsBuilder builder, Serde<K> keys, Settings settings) {
    if (!settings.isGiven(PipelineSettings.NAME)) {
      throw new InputException(
          "Setting name is required: give the application id, which keeps its topics apart from others'");
    }
    if (settings.get(ModelSettings.DETAILS)
        || ModelSettings.reasons(settings) > 0
        || !settings.get(RecordSettings.INCLUDE).isEmpty()) {
      throw new InputException(
          "A Prediction has no room for output.details, output.explain or output.include; leave them out");
    }
    this.builder = builder;
    this.settings = settings;
    topology = new DiscernTopology(settings, ModelExecutors.background());
    records = new TypedRecords<>(keys, Topics.of(settings).observations());
  }

  /**
   * Begins the description.
   *
   * @param settings as for {@code discern run}, with {@code name} equal to the application id
   * @throws InputException for an unknown key or a wrong value
   */
  public static <K> Discern<K> on(
      StreamsBuilder builder, Serde<K> keys, Map<String, String> settings) {
    return new Discern<>(builder, keys, Settings.of(settings));
  }

  /** Predictions as the JSON of the predictions topic, less the id. */
  public static Serde<Prediction> predictionSerde() {
    return PredictionJson.serde();
  }

  /**
   * Keeps {@link #score} from connecting to the cluster, as for {@code TopologyTestDriver}. It then
   * creates and checks no topics, and {@code topic.partitions} must never change.
   */
  public Discern<K> withoutTopicSetup() {
    requireOpen();
    connects = false;
    return this;
  }

  /**
   * Learns from whole examples.
   *
   * @param features the example's values, in the order of the setting {@code features}
   */
  public <V> Discern<K> learn(
      KStream<?, V> examples,
      Function<? super V, double[]> features,
      Function<? super V, @Nullable String> label) {
    requireNumbersOnly("learnByName");
    return learnFrom(
        examples, value -> new TypedInput.InOrder(features.apply(value), label.apply(value)));
  }

  /**
   * Learns from whole examples whose values are given by the names of their features.
   *
   * @param features numbers, text, booleans, enums, times and arrays or lists of numbers. A name
   *     that is absent or maps to null is a gap.
   */
  public <V> Discern<K> learnByName(
      KStream<?, V> examples,
      Function<? super V, ? extends Map<String, ? extends @Nullable Object>> features,
      Function<? super V, @Nullable String> label) {
    return learnFrom(
        examples, value -> new TypedInput.ByName(features.apply(value), label.apply(value)));
  }

  private <V> Discern<K> learnFrom(KStream<?, V> examples, Function<? super V, TypedInput> input) {
    requireOpen();
    labels.add(examples.map((key, value) -> records.example(value, input)));
    return this;
  }

  /** Learns from labels that are keyed like the observation they are about; null takes one back. */
  public Discern<K> feedback(KStream<K, String> truths) {
    requireOpen();
    labels.add(truths.map(records::label));
    return this;
  }

  /**
   * Scores observations, and completes the description. It connects to the cluster, to create the
   * models, metrics and rejects topics if they are missing.
   *
   * @return for each usable observation a prediction with its key, timestamp and headers, less
   *     those that describe its value
   */
  public <V> KStream<K, Prediction> score(
      KStream<K, V> observations, Function<? super V, double[]> features) {
    requireNumbersOnly("scoreByName");
    return scoreFrom(observations, value -> new TypedInput.InOrder(features.apply(value), null));
  }

  /** As {@link #score}, for values that are given as in {@link #learnByName}. */
  public <V> KStream<K, Prediction> scoreByName(
      KStream<K, V> observations,
      Function<? super V, ? extends Map<String, ? extends @Nullable Object>> features) {
    return scoreFrom(observations, value -> new TypedInput.ByName(features.apply(value), null));
  }

  private <V> KStream<K, Prediction> scoreFrom(
      KStream<K, V> observations, Function<? super V, TypedInput> input) {
    requireOpen();
    wired = true;
    int joinPartitions = settings.get(PipelineSettings.PARTITIONS);
    if (connects) {
      TopicSetup.Layout layout = TopicSetup.prepareForLibrary(settings, Set.of());
      layout.warnings().forEach(LoggerFactory.getLogger(Discern.class)::warn);
      topology.adaptTo(layout);
      joinPartitions = layout.joinPartitions();
    }
    KStream<byte[], TypedInput> rows =
        observations.map((key, value) -> records.observation(key, value, input));
    KStream<byte[], TypedInput> all =
        labels.stream().reduce(KStream::merge).orElseGet(() -> rows.filter((key, value) -> false));
    return topology
        .attach(builder, new TypedFormat(settings), joinPartitions, all, rows)
        .map(records::prediction);
  }

  /**
   * Takes the place of {@code new KafkaStreams(topology, config)}, and adds the protections of
   * {@code discern run}: exactly-once processing and its other client settings, a producer that
   * loses no transaction, a check of the local state, and known ends of the input topics. It
   * connects to the cluster, and deletes the application's local state if that is too old to trust.
   *
   * @param built from this Discern's builder, after {@link #score}
   * @param config overrides the {@code kafka.*} settings, and may be empty
   * @return not yet started; the caller starts and closes it
   * @throws InputException if {@code application.id} is given and is not {@code name}
   */
  public KafkaStreams kafkaStreams(Topology built, Properties config) {
    if (!wired) {
      throw new IllegalStateException("Call score before kafkaStreams");
    }
    return GuardedStreams.forApplication(topology, built, settings, config);
  }

  private void requireNumbersOnly(String instead) {
    if (FeatureSettings.features(settings).categories() > 0) {
      throw new InputException(
          "An array of numbers has no place for a feature of the type category; use " + instead);
    }
  }

  private void requireOpen() {
    if (wired) {
      throw new IllegalStateException("score completes the description; call it once, and last");
    }
  }
}
