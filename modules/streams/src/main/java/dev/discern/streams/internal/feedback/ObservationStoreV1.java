package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.state.CustomStores;
import dev.discern.streams.internal.state.StoreNames;
import java.time.Duration;
import java.util.function.Predicate;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/**
 * Reads the observations that version 1 stored, until their window has ended. It kept each under
 * its id, at the start of a bucket of wall-clock time.
 *
 * <pre>memos/bucket in the journal:  byte version | long bucket length | long when that changed
 * memos/taken-over:              byte version | long a time after the last of them was stored
 * </pre>
 */
public final class ObservationStoreV1 {
  private static final String TAKEN_OVER_KEY = "memos/taken-over";
  private static final String LAYOUT_KEY = "memos/bucket";

  private final WindowStore<byte[], byte[]> store;
  private final KeyValueStore<String, byte[]> journal;
  private final JoinCodec codec;

  /** 0 if nothing is stored. */
  private long bucketMs;

  /** 0 until it has been stored. */
  private long takenOverAtMs;

  ObservationStoreV1(
      WindowStore<byte[], byte[]> store, KeyValueStore<String, byte[]> journal, JoinCodec codec) {
    this.store = store;
    this.journal = journal;
    this.codec = codec;
    byte[] layout = journal.get(LAYOUT_KEY);
    if (layout != null) {
      bucketMs = new ByteReader(layout, "layout of the stored observations", 1).getLong();
    }
    byte[] takenOver = journal.get(TAKEN_OVER_KEY);
    if (takenOver != null) {
      takenOverAtMs = new ByteReader(takenOver, "time of the upgrade", 1).getLong();
    }
  }

  /** As in version 1, so that the files that it left can be opened. */
  public static Duration retention(long windowMs) {
    return Duration.ofMillis(windowMs + Math.max(1000, windowMs / 2));
  }

  public static StoreBuilder<WindowStore<byte[], byte[]>> builder(long windowMs) {
    return Stores.windowStoreBuilder(
        new CustomStores.AlwaysRestored(
            StoreNames.OBSERVATIONS_V1, retention(windowMs).toMillis(), 1, false),
        Serdes.ByteArray(),
        Serdes.ByteArray());
  }

  /** Version 1 announced no features, so its rows have those of the settings or of a kept model. */
  static void keepFeatures(ModelCache models, StoredFeatureSets stored) {
    models.keptFeatures().forEach(stored::add);
    stored.add(models.featureSets().own());
  }

  boolean isEmpty() {
    return bucketMs == 0;
  }

  /** The newest observation with the id. */
  @Nullable StoredObservation find(byte[] id) {
    if (isEmpty()) {
      return null;
    }
    StoredObservation newest = null;
    try (WindowStoreIterator<byte[]> all = store.fetch(id, 0, Long.MAX_VALUE)) {
      while (all.hasNext()) {
        KeyValue<Long, byte[]> entry = all.next();
        StoredObservation next = codec.decodeObservation(entry.value);
        if (next != null && (newest == null || supersedes(next, entry.key, newest))) {
          newest = next;
        }
      }
    }
    return newest;
  }

  /** An observation that was labelled after a change of window has two copies. The newer counts. */
  private boolean supersedes(StoredObservation next, long bucketStartMs, StoredObservation other) {
    long readAtMs = next.arrival().readAtMs();
    return readAtMs > other.arrival().readAtMs()
        || (readAtMs == other.arrival().readAtMs()
            && bucketStartMs == readAtMs - readAtMs % bucketMs);
  }

  /** Frees the disk, if the latest arrival that an observation here can have passes the test. */
  void clearIf(Predicate<Arrival> expired, long nowMs) {
    if (isEmpty()) {
      return;
    }
    if (takenOverAtMs == 0) {
      takenOverAtMs = nowMs;
      journal.put(TAKEN_OVER_KEY, new ByteWriter(1).putLong(nowMs).toBytes());
    }
    if (expired.test(Arrival.at(takenOverAtMs))) {
      // A window store drops its segments when it is given a much later time.
      store.put(new byte[1], null, 2 * nowMs);
      journal.delete(LAYOUT_KEY);
      journal.delete(TAKEN_OVER_KEY);
      bucketMs = 0;
    }
  }
}
