package dev.discern.streams.internal.feedback;

import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.idlog.Position;
import dev.discern.streams.internal.records.Arrival;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The observations that a label can still refer to, by {@link ObservationKey}. Those that share an
 * id are all kept, so storing one takes no read.
 */
final class ObservationStore {
  private final IdLog log;
  private final ObservationStoreV1 versionOne;
  private final JoinCodec codec;
  private final long windowMs;

  ObservationStore(IdLog log, ObservationStoreV1 versionOne, JoinCodec codec, long windowMs) {
    this.log = log;
    this.versionOne = versionOne;
    this.codec = codec;
    this.windowMs = windowMs;
  }

  void put(ObservationKey key, JoinMessage.Observed observed) {
    log.put(key.id(), key.position(), observed.encoded(), observed.arrival().readAtMs());
  }

  void put(byte[] id, StoredObservation observation) {
    log.put(
        id, observation.position(), codec.encode(observation), observation.arrival().readAtMs());
  }

  /** Writes only the label of an observation that is stored. */
  void putLabel(byte[] id, StoredObservation observation) {
    log.amend(id, observation.position(), codec.encodeLabel(observation));
  }

  void remove(ObservationKey key) {
    log.remove(key.id(), key.position());
  }

  @Nullable StoredObservation get(ObservationKey key) {
    return decode(log.get(key.id(), key.position()));
  }

  /** The last observation with the id whose record time is not after this one. */
  @Nullable StoredObservation lastUpTo(byte[] id, long timeMs) {
    copyFromVersionOne(id);
    return decode(log.floor(id, Position.last(timeMs)));
  }

  /** The first observation with the id whose record time is after this one. */
  @Nullable StoredObservation firstAfter(byte[] id, long timeMs) {
    copyFromVersionOne(id);
    return decode(log.ceiling(id, Position.first(timeMs + 1)));
  }

  private void copyFromVersionOne(byte[] id) {
    StoredObservation old = versionOne.find(id);
    if (old != null && log.get(id, old.position()) == null) {
      put(id, old);
    }
  }

  @Nullable StoredObservation decode(JoinMessage.Observed observed) {
    return codec.decodeObservation(observed.encoded());
  }

  private @Nullable StoredObservation decode(IdLog.@Nullable Value stored) {
    StoredObservation observation = stored == null ? null : codec.decodeObservation(stored.bytes());
    byte[] label = stored == null ? null : stored.amendment();
    return observation == null || label == null ? observation : codec.withLabel(observation, label);
  }

  /**
   * Drops the observations to which no label that is still to come can refer.
   *
   * @param neededFromMs those of this record time or later must be kept in any case
   */
  void expire(Watermark labels, long neededFromMs, long nowMs) {
    Predicate<Arrival> expired =
        latest ->
            labels.timeMs() > latest.recordTimeMs() + windowMs
                && labels.sentAtMs() > latest.readAtMs() + windowMs
                && neededFromMs > latest.recordTimeMs();
    // An observation of version 1 must not outlive its copy in the log, which has its label.
    versionOne.clearIf(expired, nowMs);
    log.maintain(windowMs, latest -> versionOne.isEmpty() && expired.test(latest), nowMs);
  }
}
