package dev.discern.streams.internal.idlog;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The records of an {@link IdLog} in its state store, behind a cache. They are written in the order
 * of their keys, so RocksDB has little to merge.
 *
 * <pre>key, big-endian:  long generation | byte kind | int number</pre>
 */
final class LogRecords {
  private static final int VERSION = 1;
  private static final int BLOCK = 0;
  private static final int PAGE = 1;
  private static final int FILTER = 2;
  private static final int SUMMARY = 3;

  /** More than any number of a block or page needs. */
  private static final int NUMBER_BITS = 20;

  /** They take a few milliseconds. */
  private static final int DELETIONS_AT_ONCE = 256;

  private final KeyValueStore<byte[], byte[]> store;
  private final RecordCache<byte[]> blocks;
  private final RecordCache<long[]> pages;

  /** No key is smaller. A search from here skips the deleted ones that RocksDB still has. */
  private byte[] firstKey = key(0, BLOCK, 0);

  private long nextGeneration;
  private int blocksSinceDeletion;

  LogRecords(KeyValueStore<byte[], byte[]> store, long cacheBytes) {
    this.store = store;
    // Labels come roughly in the order of the blocks, but at random over the pages.
    blocks = new RecordCache<>(cacheBytes / 4 / Block.FULL_BYTES);
    pages = new RecordCache<>(3 * cacheBytes / 4 / (Long.BYTES * ClosedGeneration.PAGE_ENTRIES));
    try (KeyValueIterator<byte[], byte[]> first = store.all();
        KeyValueIterator<byte[], byte[]> last = store.reverseAll()) {
      if (first.hasNext()) {
        firstKey = first.next().key;
        nextGeneration = generation(last.next().key) + 1;
      }
    }
  }

  /** The first generation that may have records. */
  long firstGeneration() {
    return generation(firstKey);
  }

  /** The generation after the last that had records when the store was opened. */
  long nextGeneration() {
    return nextGeneration;
  }

  void putBlock(long generation, int number, byte[] block) {
    store.put(key(generation, BLOCK, number), block);
    blocksSinceDeletion++;
    cache(generation, number, block);
  }

  /** The block of one large entry would take more than its share. */
  private void cache(long generation, int number, byte @Nullable [] block) {
    if (block != null && block.length < 2 * Block.FULL_BYTES) {
      blocks.put(cacheKey(generation, number), block);
    }
  }

  /** Null if the record was lost, as it can be only in a crash without transactions. */
  byte @Nullable [] block(long generation, int number) {
    byte[] block = blocks.get(cacheKey(generation, number));
    if (block == null) {
      block = store.get(key(generation, BLOCK, number));
      cache(generation, number, block);
    }
    return block;
  }

  void forEachBlock(long generation, ObjIntConsumer<byte[]> action) {
    try (KeyValueIterator<byte[], byte[]> all =
        store.range(key(generation, BLOCK, 0), key(generation, BLOCK, Integer.MAX_VALUE))) {
      all.forEachRemaining(
          one -> action.accept(one.value, ByteBuffer.wrap(one.key).getInt(Long.BYTES + 1)));
    }
  }

  void putPage(long generation, int number, long[] page) {
    putLongs(key(generation, PAGE, number), page);
    pages.put(cacheKey(generation, number), page);
  }

  /** Null as for a {@link #block}. */
  long @Nullable [] page(long generation, int number) {
    long[] page = pages.get(cacheKey(generation, number));
    if (page == null) {
      page = longs(key(generation, PAGE, number));
      if (page != null) {
        pages.put(cacheKey(generation, number), page);
      }
    }
    return page;
  }

  void putFilter(long generation, long[] words) {
    putLongs(key(generation, FILTER, 0), words);
  }

  long @Nullable [] filter(long generation) {
    return longs(key(generation, FILTER, 0));
  }

  /** A null value deletes the record. */
  void putSummary(long generation, byte @Nullable [] summary) {
    store.put(key(generation, SUMMARY, 0), summary);
  }

  byte @Nullable [] summary(long generation) {
    return store.get(key(generation, SUMMARY, 0));
  }

  /** Deletes some records of the generations before this one, and more than have been written. */
  void deleteBefore(long generation) {
    int limit = DELETIONS_AT_ONCE + 2 * blocksSinceDeletion;
    blocksSinceDeletion = 0;
    if (firstGeneration() >= generation) {
      return;
    }
    List<byte[]> keys = new ArrayList<>();
    try (KeyValueIterator<byte[], byte[]> old =
        store.range(firstKey, key(generation - 1, SUMMARY, 0))) {
      while (keys.size() < limit && old.hasNext()) {
        keys.add(old.next().key);
      }
      firstKey = old.hasNext() ? old.next().key : key(generation, BLOCK, 0);
    }
    keys.forEach(key -> store.put(key, null));
  }

  private void putLongs(byte[] key, long[] values) {
    store.put(
        key, new ByteWriter(VERSION, Long.BYTES * (values.length + 1)).putLongs(values).toBytes());
  }

  private long @Nullable [] longs(byte[] key) {
    byte[] stored = store.get(key);
    return stored == null
        ? null
        : new ByteReader(stored, "index of observations", VERSION).getLongs();
  }

  private static long cacheKey(long generation, int number) {
    return generation << NUMBER_BITS | number;
  }

  private static byte[] key(long generation, int kind, int number) {
    return ByteBuffer.allocate(Long.BYTES + 1 + Integer.BYTES)
        .putLong(generation)
        .put((byte) kind)
        .putInt(number)
        .array();
  }

  private static long generation(byte[] key) {
    return ByteBuffer.wrap(key).getLong();
  }
}
