package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.state.ItemCount;
import dev.discern.streams.internal.state.StoredQueue;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Labels that came before their observation, on disk until it comes or the window ends. The queue
 * has every such label in order of arrival, and the index has the ids that are still unmatched.
 *
 * <pre>
 * queue, by position:  byte version | long arrived at | bytes id | bytes {@link JoinMessage}
 * index, by id:        byte version | long first position | long last position | bytes last message
 * </pre>
 */
final class EarlyLabels {
  private static final int VERSION = 1;

  /** A filter of more ids would let most others pass, and take long to fill at a restart. */
  private static final int MOST_FILTERED = 100_000;

  private record IndexEntry(long firstPosition, long lastPosition, byte[] lastMessage) {}

  private final StoredQueue queue;
  private final KeyValueStore<byte[], byte[]> index;
  private final ItemCount<byte[]> ids;
  private final JoinCodec codec;

  /** Spares most observations a read of the index. Null if it does not know all the ids there. */
  private @Nullable CountingFilter indexed;

  /** When the label at the head of the queue arrived; 0 until that has been read. */
  private long oldestArrivalMs;

  EarlyLabels(
      KeyValueStore<Long, byte[]> queue, KeyValueStore<byte[], byte[]> index, JoinCodec codec) {
    this.codec = codec;
    this.queue = new StoredQueue(queue);
    this.index = index;
    ids = new ItemCount<>(index, Arrays::compareUnsigned, entry -> 1);
    if (this.queue.size() <= MOST_FILTERED) {
      CountingFilter filter = new CountingFilter();
      try (KeyValueIterator<byte[], byte[]> all = index.all()) {
        all.forEachRemaining(entry -> filter.add(entry.key));
      }
      indexed = filter;
    }
  }

  void add(byte[] id, JoinMessage.Timed label) {
    long readAtMs = label.arrival().readAtMs();
    byte[] message = codec.encode(id, label);
    IndexEntry earlier = entry(id);
    if (earlier == null) {
      ids.add(id, 1);
      if (indexed != null) {
        indexed.add(id);
      }
    }
    long position =
        queue.add(
            new ByteWriter(VERSION).putLong(readAtMs).putBytes(id).putBytes(message).toBytes());
    index.put(
        id,
        new ByteWriter(VERSION)
            .putLong(earlier == null ? position : earlier.firstPosition)
            .putLong(position)
            .putBytes(message)
            .toBytes());
  }

  /** The id's last early label. */
  JoinMessage.@Nullable Timed last(byte[] id) {
    IndexEntry entry = queue.size() == 0 ? null : entry(id);
    if (entry == null) {
      return null;
    }
    return JoinCodecV1.timed(
        codec.decode(id, entry.lastMessage),
        () -> new ByteReader(queue.get(entry.lastPosition), "early label", VERSION).getLong());
  }

  /** How many ids have a label that is unmatched. */
  long size() {
    return ids.get();
  }

  /** Marks all the id's early labels as matched. */
  void remove(byte[] id) {
    if (index.delete(id) != null) {
      ids.add(id, -1);
      if (indexed != null) {
        indexed.remove(id);
      }
    }
  }

  /**
   * Drops up to {@code limit} labels that were read before the time, and passes on the unmatched
   * ones. Returns whether there may be more.
   */
  boolean expire(long beforeMs, int limit, Consumer<JoinMessage.Labelling> unmatched) {
    for (int i = 0; i < limit && mayHoldLabelsBefore(beforeMs); i++) {
      ByteReader in = new ByteReader(queue.peek(), "early label", VERSION);
      oldestArrivalMs = in.getLong();
      if (oldestArrivalMs < beforeMs) {
        byte[] id = in.getBytes();
        IndexEntry entry = entry(id);
        if (entry != null && entry.firstPosition <= queue.head()) {
          unmatched.accept(JoinCodecV1.timed(codec.decode(id, in.getBytes()), () -> 0).labelling());
          if (entry.lastPosition == queue.head()) {
            remove(id);
          }
        }
        queue.drop();
        oldestArrivalMs = 0;
      }
    }
    return mayHoldLabelsBefore(beforeMs);
  }

  private boolean mayHoldLabelsBefore(long timeMs) {
    return queue.size() > 0 && oldestArrivalMs < timeMs;
  }

  private @Nullable IndexEntry entry(byte[] id) {
    byte[] stored = indexed == null || indexed.mayContain(id) ? index.get(id) : null;
    if (stored == null) {
      return null;
    }
    ByteReader in = new ByteReader(stored, "index of early labels", VERSION);
    return new IndexEntry(in.getLong(), in.getLong(), in.getBytes());
  }
}
