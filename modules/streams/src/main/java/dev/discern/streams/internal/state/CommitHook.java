package dev.discern.streams.internal.state;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Runs an action before Kafka Streams next commits a task, so that state can live in fields and be
 * stored once a commit instead of once a record.
 *
 * <p>Kafka Streams has no callback for that, but it empties every record cache into its store
 * before it commits. So {@link #arm} leaves an entry in the cache of a store that keeps nothing,
 * and the action runs when the entry arrives. That may be sooner: when the cache is full, or at
 * once when there is none. The action must write to stores that have no cache, since theirs may
 * have been emptied already.
 */
public final class CommitHook implements AutoCloseable {
  private static final AtomicLong IDS = new AtomicLong();

  /** A store sees only bytes, and finds its hook by them. */
  private static final Map<Long, CommitHook> OPEN = new ConcurrentHashMap<>();

  private final long id = IDS.incrementAndGet();
  private final KeyValueStore<Long, Long> store;
  private final Runnable action;
  private volatile @Nullable Thread armedBy;

  /**
   * @param store built by {@link #store}
   */
  CommitHook(KeyValueStore<Long, Long> store, Runnable action) {
    this.store = store;
    this.action = action;
    OPEN.put(id, this);
  }

  /** A store that any number of one task's hooks can share. */
  public static StoreBuilder<KeyValueStore<Long, Long>> store(String name) {
    return Stores.keyValueStoreBuilder(
            new CustomStores.Listening(name, key -> fire(ByteBuffer.wrap(key.get()).getLong())),
            Serdes.Long(),
            Serdes.Long())
        .withCachingEnabled()
        .withLoggingDisabled();
  }

  /**
   * Runs every hook that this thread has armed. Its tasks commit together, but each waits for its
   * own writes in turn, so making all the writes now saves a round trip to Kafka for each task.
   */
  private static void fire(long id) {
    CommitHook first = OPEN.get(id);
    if (first != null && first.armedBy != null) {
      first.run();
      for (CommitHook other : OPEN.values()) {
        if (Thread.currentThread().equals(other.armedBy)) {
          other.run();
        }
      }
    }
  }

  private void run() {
    armedBy = null;
    action.run();
  }

  /** Asks for one run of the action. The state that it stores must be consistent by now. */
  void arm() {
    if (armedBy == null) {
      armedBy = Thread.currentThread();
      store.put(id, id);
    }
  }

  /** Does not run the action: what a closing task has done since its last commit is discarded. */
  @Override
  public void close() {
    OPEN.remove(id);
  }
}
