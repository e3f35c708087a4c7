package dev.discern.streams.internal.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.feedback.JoinBatcher;
import dev.discern.streams.internal.feedback.JoinCodec;
import dev.discern.streams.internal.feedback.JoinMessage;
import dev.discern.streams.internal.feedback.StoredObservation;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.EventTime;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.records.Observation;
import dev.discern.streams.internal.records.RecordPosition;
import dev.discern.streams.internal.training.StoredPrediction;
import org.jspecify.annotations.Nullable;

/** Sends one task's observations to the join, and knows which of them repeat a unique id. */
final class ObservationSender {
  private final JoinBatcher batcher;
  private final @Nullable ScoredIds scoredIds;
  private final JoinCodec codec;
  private final InputRules rules;
  private final boolean joinsLabels;

  /**
   * @param scoredIds null unless the pipeline {@linkplain InputRules#tracksRows tracks rows}
   */
  ObservationSender(Settings settings, JoinBatcher batcher, @Nullable ScoredIds scoredIds) {
    this.batcher = batcher;
    this.scoredIds = scoredIds;
    codec = new JoinCodec(FeatureSets.only(FeatureSettings.features(settings)));
    rules = InputRules.of(settings);
    joinsLabels = !settings.get(PipelineSettings.FEEDBACK_WINDOW).isZero();
  }

  /** Whether a label could find the observation. Only such a one may be sent. */
  boolean canBeLabelled(Observation observation) {
    return joinsLabels && observation.id() != null;
  }

  boolean isRepeat(Observation observation, Arrival arrival, RecordPosition position) {
    return canBeLabelled(observation)
        && rules.hasUniqueId(observation.changeEvent())
        && requireNonNull(scoredIds).isRepeat(id(observation), arrival, offset(position));
  }

  /**
   * @param prediction null if the observation waits for a model
   */
  void sendNew(
      Observation observation,
      Arrival arrival,
      RecordPosition position,
      @Nullable StoredPrediction prediction) {
    byte[] id = id(observation);
    if (rules.hasUniqueId(observation.changeEvent())) {
      requireNonNull(scoredIds).add(id, arrival, offset(position));
    }
    batcher.send(id, codec.encode(stored(observation, arrival, position, prediction)));
  }

  /** Sends the prediction of an observation that had to wait for it. */
  void sendScored(
      Observation observation,
      Arrival arrival,
      RecordPosition position,
      StoredPrediction prediction) {
    StoredObservation scored = stored(observation, arrival, position, prediction);
    batcher.send(id(observation), codec.encode(new JoinMessage.Scored(scored)));
  }

  /**
   * @param reachedMs the record time up to which the partition has been read
   */
  void punctuate(long reachedMs, long nowMs) {
    batcher.punctuate();
    if (scoredIds != null) {
      scoredIds.expire(reachedMs, nowMs);
    }
  }

  private static StoredObservation stored(
      Observation observation,
      Arrival arrival,
      RecordPosition position,
      @Nullable StoredPrediction prediction) {
    return new StoredObservation(
        arrival,
        new StoredObservation.FromObservation(offset(position)),
        EventTime.forLearning(observation.timestampMs(), arrival.readAtMs()),
        observation.row(),
        prediction,
        null);
  }

  private static byte[] id(Observation observation) {
    return requireNonNull(observation.id()).getBytes(UTF_8);
  }

  private static long offset(RecordPosition position) {
    return Math.max(0, position.offset());
  }
}
