package dev.discern.streams.internal.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.state.StoreNames;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;

class StoreTuningTest {
  private final Properties config = new Properties();
  private final Settings bounded = Fixtures.settings("state.memory-mb", "8");

  @Test
  void writesAreChargedToTheSharedMemoryAndStayNearIt(@TempDir Path folder) throws Exception {
    try (StoreTuning.Memory memory = StoreTuning.install(config, bounded);
        Options options = new Options().setCreateIfMissing(true)) {
      options.setTableFormatConfig(new BlockBasedTableConfig());
      Map<String, Object> given = new HashMap<>();
      config.forEach((key, value) -> given.put((String) key, value));
      new StoreTuning().setConfig(StoreNames.OBSERVATIONS, options, given);
      long most = 0;
      try (RocksDB store = RocksDB.open(options, folder.toString())) {
        for (int i = 0; i < 10_000; i++) {
          store.put(Integer.toString(i).getBytes(UTF_8), new byte[4000]);
          most = Math.max(most, memory.cache().getUsage());
        }
      }
      assertThat(most).isBetween(1L << 20, 20L << 20);
    }
  }

  @Test
  void theUsersOwnSetterStaysAndCannotBeCombinedWithABound() {
    config.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, "com.example.Setter");
    assertThat(StoreTuning.install(config, Fixtures.settings())).isNull();
    assertThat(config.values()).containsExactly("com.example.Setter");
    assertThatThrownBy(() -> StoreTuning.install(config, bounded))
        .hasMessageContaining("state.memory-mb has no effect");
  }
}
