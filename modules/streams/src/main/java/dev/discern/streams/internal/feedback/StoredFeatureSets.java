package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.RowCodec;
import dev.discern.streams.internal.records.FeatureSets;
import java.util.Optional;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The features of the rows that one partition of the join holds. Each sender announces its own
 * before its first row.
 *
 * <pre>features/checksum in the journal:  byte version | features, as in {@link RowCodec}</pre>
 */
final class StoredFeatureSets {
  private static final int VERSION = 1;

  private final KeyValueStore<String, byte[]> journal;

  StoredFeatureSets(KeyValueStore<String, byte[]> journal) {
    this.journal = journal;
  }

  void add(Features features) {
    String key = key(FeatureSets.checksum(features));
    if (journal.get(key) == null) {
      journal.put(key, RowCodec.writeFeatures(new ByteWriter(VERSION), features).toBytes());
    }
  }

  @Nullable Features find(int checksum) {
    byte[] stored = journal.get(key(checksum));
    return stored == null
        ? null
        : RowCodec.readFeatures(new ByteReader(stored, "features of stored observations", VERSION));
  }

  /** These sets, and where they lack one, the others. */
  FeatureSets before(FeatureSets others) {
    return new FeatureSets(
        others.own(),
        checksum -> Optional.ofNullable(find(checksum)).orElseGet(() -> others.find(checksum)));
  }

  private static String key(int checksum) {
    return "features/" + Integer.toHexString(checksum);
  }
}
