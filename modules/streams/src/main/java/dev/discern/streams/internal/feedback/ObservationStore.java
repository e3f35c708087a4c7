package dev.discern.streams.internal.feedback;

import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.idlog.Position;
import dev.discern.streams.internal.records.Arrival;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The observations that a label can still refer to, by {@link ObservationKey}. Those that share an
 * id are all kept, so storing one takes no read.
 */
final class ObservationStore {
  private static final Comparator<StoredObservation> IN_ORDER =
      Comparator.comparing(StoredObservation::position);

  private record Read(byte[] id, StoredObservation observation) {}

  private final IdLog log;
  private final ObservationStoreV1 inherited;
  private final JoinCodec codec;
  private final long windowMs;

  /** What was last read from the log, unless it has been written since. */
  private @Nullable Read lastRead;

  ObservationStore(IdLog log, ObservationStoreV1 inherited, JoinCodec codec, long windowMs) {
    this.log = log;
    this.inherited = inherited;
    this.codec = codec;
    this.windowMs = windowMs;
  }

  void put(ObservationKey key, JoinMessage.Observed observed) {
    lastRead = null;
    log.put(key.id(), key.position(), observed.encoded(), observed.arrival().readAtMs());
  }

  /** If just its label has changed, as it mostly has, only that is written. */
  void put(byte[] id, StoredObservation observation) {
    Read read = lastRead;
    lastRead = null;
    if (read != null
        && Arrays.equals(read.id, id)
        && read.observation.withLabel(observation.label()).equals(observation)) {
      log.amend(id, observation.position(), codec.encodeLabel(observation));
    } else {
      log.put(
          id, observation.position(), codec.encode(observation), observation.arrival().readAtMs());
    }
  }

  void remove(ObservationKey key) {
    lastRead = null;
    log.remove(key.id(), key.position());
  }

  @Nullable StoredObservation get(ObservationKey key) {
    return decode(key.id(), log.get(key.id(), key.position()));
  }

  /**
   * The observation that a label refers to: the last one written up to the label's time, or else
   * the first one after it. Either must be within the window.
   */
  @Nullable StoredObservation find(byte[] id, Arrival label) {
    long timeMs = label.recordTimeMs();
    StoredObservation old = inherited.find(id);
    StoredObservation before = decode(id, log.floor(id, Position.last(timeMs)));
    if (old != null && old.arrival().recordTimeMs() <= timeMs) {
      before = closer(before, old, true);
    }
    if (before != null && before.arrival().isWithin(windowMs, label)) {
      return before;
    }
    StoredObservation after = decode(id, log.ceiling(id, Position.first(timeMs + 1)));
    if (old != null && old.arrival().recordTimeMs() > timeMs) {
      after = closer(after, old, false);
    }
    return after != null && after.arrival().isWithin(windowMs, label) ? after : null;
  }

  private @Nullable StoredObservation decode(byte[] id, IdLog.@Nullable Value stored) {
    StoredObservation observation = stored == null ? null : codec.decodeObservation(stored.bytes());
    if (stored != null && observation != null) {
      byte[] label = stored.amendment();
      observation = label == null ? observation : codec.withLabel(observation, label);
      lastRead = new Read(id, observation);
    }
    return observation;
  }

  /** The later or the earlier of the two; the first if they are copies of one observation. */
  private static StoredObservation closer(
      @Nullable StoredObservation first, StoredObservation second, boolean later) {
    if (first == null) {
      return second;
    }
    int order = IN_ORDER.compare(second, first);
    return (later ? order > 0 : order < 0) ? second : first;
  }

  /**
   * Lets go of observations to which no label that is still to come can refer.
   *
   * @param neededFromMs those of this record time or later must be kept in any case
   */
  void expire(Watermark labels, long neededFromMs, long nowMs) {
    Predicate<Arrival> expired =
        latest ->
            labels.recordTimeMs() > latest.recordTimeMs() + windowMs
                && labels.sentAtMs() > latest.readAtMs() + windowMs
                && neededFromMs > latest.recordTimeMs();
    lastRead = null;
    // First, so that an old observation cannot outlive the copy that has its label.
    inherited.clearIf(expired, nowMs);
    log.maintain(windowMs, latest -> inherited.isEmpty() && expired.test(latest), nowMs);
  }
}
