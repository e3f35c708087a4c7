package dev.discern.streams.internal.runtime;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.state.StoreNames;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.CompactionStyle;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.WriteBufferManager;

/** Suits RocksDB to the stores, and bounds its memory. It is public because Kafka creates it. */
public final class StoreTuning implements RocksDBConfigSetter {
  private static final String MEMORY_CONFIG = "discern.state.memory";

  /** What the stores of one instance share. Write buffers are charged to the cache. */
  record Memory(Cache cache, WriteBufferManager writeBuffers) implements AutoCloseable {
    /** The part of the cache that is reserved for RocksDB's own indexes and filters. */
    private static final double INDEX_SHARE = 0.2;

    static Memory of(long bytes) {
      RocksDB.loadLibrary();
      Cache cache = new LRUCache(bytes, -1, /* strictCapacityLimit= */ false, INDEX_SHARE);
      return new Memory(cache, new WriteBufferManager(bytes / 2, cache));
    }

    @Override
    public void close() {
      writeBuffers.close();
      cache.close();
    }
  }

  /**
   * Returns the memory that {@code state.memory-mb} gives, which is to be closed after the stores.
   */
  static @Nullable Memory install(Properties config, Settings settings) {
    long megabytes = settings.get(PipelineSettings.STATE_MEMORY);
    if (config.putIfAbsent(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, StoreTuning.class)
            != null
        && megabytes > 0) {
      throw new InputException(
          "state.memory-mb has no effect beside kafka.rocksdb.config.setter; leave one of them out");
    }
    Memory memory = megabytes == 0 ? null : Memory.of(megabytes << 20);
    if (memory != null) {
      config.put(MEMORY_CONFIG, memory);
    }
    return memory;
  }

  @Override
  public void setConfig(String store, Options options, Map<String, Object> config) {
    BlockBasedTableConfig tables = (BlockBasedTableConfig) options.tableFormatConfig();
    if (store.equals(StoreNames.OBSERVATIONS)) {
      // Its keys ascend, so by levels a file is mostly moved and not written again.
      options.setCompactionStyle(CompactionStyle.LEVEL);
    }
    if (config.get(MEMORY_CONFIG) instanceof Memory memory) {
      tables.setBlockCache(memory.cache);
      tables.setCacheIndexAndFilterBlocks(true);
      tables.setCacheIndexAndFilterBlocksWithHighPriority(true);
      options.setWriteBufferManager(memory.writeBuffers);
    }
    options.setTableFormatConfig(tables);
  }

  @Override
  public void close(String store, Options options) {}
}
