package dev.discern.streams.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.state.Snapshot;
import dev.discern.testing.Golden;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;

class StoredMomentsTest {
  private final Features features = RecordSettings.features(Settings.of(Map.of("features", "a,b")));
  private final KeyValueStore<String, byte[]> store =
      Stores.keyValueStoreBuilder(
              Stores.inMemoryKeyValueStore("s"), Serdes.String(), Serdes.ByteArray())
          .withLoggingDisabled()
          .build();

  StoredMomentsTest() {
    store.init(new MockProcessorContext<>().getStateStoreContext(), store);
  }

  @Test
  void theStoreHoldsEveryRowAfterEveryRow() {
    StoredMoments live = new StoredMoments(store, features);
    Random random = new Random(5);
    for (int i = 1; i <= 600; i++) {
      live.add(
          "c" + random.nextInt(3),
          new double[] {random.nextGaussian(), 1e9 + random.nextGaussian()});
      StoredMoments restored = new StoredMoments(store, features);
      assertThat(restored.rows()).isEqualTo(i);
      assertThat(restored.snapshot()).isEqualTo(live.snapshot());
      live = i % 97 == 0 ? restored : live;
    }
  }

  @Test
  void refusesOtherFeatures() {
    new StoredMoments(store, features).add("c", new double[] {1, 2});
    Features swapped = RecordSettings.features(Settings.of(Map.of("features", "b,a")));
    assertThatThrownBy(() -> new StoredMoments(store, swapped)).isInstanceOf(InputException.class);
  }

  @Test
  void readsVersionOne() {
    StoredMoments today = new StoredMoments(store, features);
    today.add("c", new double[] {1, 2});
    today.add("c", new double[] {3, 6});
    store.put("moments/0", Golden.bytes("snapshot-v1.bin", store.get("moments/0")));
    store.put("row/0", Golden.bytes("row-v1.bin", store.get("row/0")));
    var stored =
        Snapshot.decode(new StoredMoments(store, features).snapshot(), features).classes().get("c");
    assertThat(stored.mean()).containsExactly(2, 4);
    assertThat(stored.scatter()).containsExactly(2, 4, 8);
  }
}
