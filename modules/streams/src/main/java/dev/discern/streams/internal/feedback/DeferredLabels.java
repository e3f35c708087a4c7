package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.binary.ShortIds;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.state.ItemCount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The observations that are younger than {@code feedback.default-after}, in order of time, and the
 * labels that have been reported for them so far. A reported label waits here as long as the
 * default label does. Otherwise the class that is reported would always be ahead in the counts.
 *
 * <p>Observations of about the same time are stored as one <i>cohort</i>, which is due when the
 * last of them is. The cohort has the key of that last observation, with the byte 0xFF before the
 * id. A reported label is taken with its cohort and in its observation's place, since a run of one
 * class would look like drift. The label's own key is a second later than its observation's, so the
 * label is due by itself only if the observation is in no cohort.
 *
 * <pre>
 * reported label:  byte version | boolean false | any label: text | its {@link Arrival}
 * cohort:          byte version | boolean true
 *                  to the end, each: {@link ShortIds id} | varint the key's time − its time | varint offset
 * </pre>
 */
final class DeferredLabels {
  private static final int VERSION = 1;

  /** No UTF-8 has this byte. */
  private static final byte AFTER_EVERY_ID = (byte) 0xFF;

  /** The times in a cohort differ by less than this. */
  private static final long SPAN_LIMIT_MS = 1000;

  /** A cohort spans no more than this part of the wait, so that it hardly delays its members. */
  private static final int SPANS_PER_WAIT = 64;

  /** The join cannot commit within a cohort, and each member may cost it a read from disk. */
  private static final int MOST_MEMBERS = 64;

  /** Observations of several input partitions are sorted into cohorts this many at a time. */
  private static final int MOST_UNSAVED = 16 * MOST_MEMBERS;

  private static final int MOST_UNSAVED_BYTES = 256 << 10;

  /** A label, and when it came. */
  record Reported(String label, Arrival arrival) {}

  /**
   * An observation whose wait is over. If it is due twice, only the first has its reported label.
   */
  record Due(ObservationKey key, @Nullable Reported reported) {}

  private final KeyValueStore<byte[], byte[]> store;
  private final ItemCount<byte[]> inCohorts;
  private final Runnable requestSave;
  private final long spanMs;
  private final List<ObservationKey> unsaved = new ArrayList<>();
  private int unsavedBytes;
  private long firstUnsavedTimeMs = Long.MAX_VALUE;

  /**
   * The store's first key. A search starts there, to skip the deleted keys that RocksDB still has.
   */
  private byte @Nullable [] first;

  private long firstTimeMs = Long.MAX_VALUE;

  /**
   * @param requestSave called when {@link #save} has to run before the next commit
   */
  DeferredLabels(KeyValueStore<byte[], byte[]> store, long waitMs, Runnable requestSave) {
    this.store = store;
    this.requestSave = requestSave;
    inCohorts = new ItemCount<>(store, Arrays::compareUnsigned, DeferredLabels::cohortSize);
    spanMs = Math.min(SPAN_LIMIT_MS - 1, waitMs / SPANS_PER_WAIT);
    try (KeyValueIterator<byte[], byte[]> all = store.all()) {
      startAt(all.hasNext() ? all.next().key : null);
    }
  }

  /** No observation here has an earlier record time. */
  long earliestTimeMs() {
    return Math.min(firstUnsavedTimeMs, firstTimeMs - SPAN_LIMIT_MS);
  }

  boolean hasDueBefore(long timeMs) {
    return Math.min(firstTimeMs, firstUnsavedTimeMs) < timeMs;
  }

  boolean hasLabelFor(ObservationKey key) {
    return key.recordTimeMs() + SPAN_LIMIT_MS >= firstTimeMs
        && reported(store.get(labelKey(key))) != null;
  }

  /** How many observations wait. */
  long size() {
    return inCohorts.get() + unsaved.size();
  }

  /** Adds an observation that has just come. */
  void add(ObservationKey key) {
    unsaved.add(key);
    unsavedBytes += key.id().length;
    firstUnsavedTimeMs = Math.min(firstUnsavedTimeMs, key.recordTimeMs());
    if (unsaved.size() == MOST_UNSAVED || unsavedBytes > MOST_UNSAVED_BYTES) {
      save();
    }
    requestSave.run();
  }

  /** Replaces the observation's label; null withdraws it. */
  void report(ObservationKey key, @Nullable Reported reported) {
    ByteWriter out = new ByteWriter(VERSION).putBoolean(false);
    if (reported != null) {
      reported.arrival.write(out.putText(reported.label));
    }
    put(labelKey(key), out.toBytes());
  }

  private static byte[] labelKey(ObservationKey key) {
    return key.later(SPAN_LIMIT_MS).toBytes();
  }

  /** Stores the observations that have been added. */
  void save() {
    unsaved.sort(Comparator.comparing(ObservationKey::position));
    for (int from = 0, to = 0; from < unsaved.size(); from = to) {
      long lastTimeMs = unsaved.get(from).recordTimeMs() + spanMs;
      while (to < Math.min(unsaved.size(), from + MOST_MEMBERS)
          && unsaved.get(to).recordTimeMs() <= lastTimeMs) {
        to++;
      }
      putCohort(unsaved.subList(from, to));
    }
    unsaved.clear();
    unsavedBytes = 0;
    firstUnsavedTimeMs = Long.MAX_VALUE;
  }

  private void putCohort(List<ObservationKey> members) {
    ObservationKey last = members.get(members.size() - 1);
    byte[] marked = new byte[1 + last.id().length];
    marked[0] = AFTER_EVERY_ID;
    System.arraycopy(last.id(), 0, marked, 1, last.id().length);
    byte[] key = new ObservationKey(marked, last.recordTimeMs(), last.offset()).toBytes();
    List<ObservationKey> all = new ArrayList<>(members);
    byte[] earlier = store.get(key);
    if (earlier != null) {
      // The last observation has been read twice, as can happen without transactions.
      all.addAll(observations(last, earlier));
    }
    ByteWriter out = new ByteWriter(VERSION).putBoolean(true);
    for (ObservationKey member : all) {
      ShortIds.write(out, member.id())
          .putVarLong(last.recordTimeMs() - member.recordTimeMs())
          .putVarLong(member.offset());
    }
    put(key, out.toBytes());
    inCohorts.add(key, members.size());
  }

  private void put(byte[] key, byte[] value) {
    store.put(key, value);
    if (first == null || Arrays.compareUnsigned(key, first) < 0) {
      startAt(key);
    }
  }

  /** Removes and returns about {@code limit} observations from before the record time, at most. */
  List<Due> takeBefore(long timeMs, int limit) {
    if (!hasDueBefore(timeMs)) {
      return List.of();
    }
    if (firstUnsavedTimeMs < timeMs) {
      save();
    }
    List<ObservationKey> due = new ArrayList<>();
    List<byte[]> taken = new ArrayList<>();
    byte[] kept = null;
    try (KeyValueIterator<byte[], byte[]> rest = store.range(first, null)) {
      while (kept == null && rest.hasNext()) {
        KeyValue<byte[], byte[]> entry = rest.next();
        ObservationKey key = ObservationKey.fromBytes(entry.key);
        if (key.recordTimeMs() < timeMs && due.size() < limit) {
          due.addAll(observations(key, entry.value));
          taken.add(entry.key);
          inCohorts.add(entry.key, -cohortSize(entry.value));
        } else {
          kept = entry.key;
        }
      }
    }
    List<Due> labelled = due.stream().map(key -> new Due(key, takeReported(key))).toList();
    taken.forEach(key -> store.put(key, null));
    startAt(kept);
    return labelled;
  }

  private @Nullable Reported takeReported(ObservationKey key) {
    byte[] labelKey = labelKey(key);
    byte[] value = store.get(labelKey);
    if (value != null) {
      store.put(labelKey, null);
    }
    return reported(value);
  }

  private static @Nullable Reported reported(byte @Nullable [] value) {
    if (value == null) {
      return null;
    }
    ByteReader in = reader(value);
    in.getBoolean();
    return in.hasMore() ? new Reported(in.getText(), Arrival.read(in)) : null;
  }

  /** 0 for a reported label. */
  private static int cohortSize(byte[] value) {
    return reader(value).getBoolean()
        ? observations(new ObservationKey(new byte[0], 0, 0), value).size()
        : 0;
  }

  /** The observations that an entry of the store is about. */
  private static List<ObservationKey> observations(ObservationKey key, byte[] value) {
    ByteReader in = reader(value);
    if (!in.getBoolean()) {
      return List.of(key.later(-SPAN_LIMIT_MS));
    }
    List<ObservationKey> members = new ArrayList<>();
    while (in.hasMore()) {
      members.add(
          new ObservationKey(
              ShortIds.read(in), key.recordTimeMs() - in.getVarLong(), in.getVarLong()));
    }
    return members;
  }

  private static ByteReader reader(byte[] value) {
    return new ByteReader(value, "deferred label", VERSION);
  }

  private void startAt(byte @Nullable [] key) {
    first = key;
    firstTimeMs = key == null ? Long.MAX_VALUE : ObservationKey.fromBytes(key).recordTimeMs();
  }
}
