package dev.discern.streams.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.testing.Golden;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PiecesTest {
  @Test
  void aValueIsWholeOnlyWhenEveryPieceOfItIsThere() {
    Map<String, byte[]> store = new HashMap<>();
    Random random = new Random(3);
    for (int size : new int[] {3_000_000, 1_200_000}) {
      byte[] value = new byte[size];
      random.nextBytes(value);
      var pieces = Pieces.split("v", value);
      for (var piece : pieces) {
        assertThat(piece.value.length).isLessThan(1_000_000);
        store.put(piece.key, piece.value);
        assertThat(Pieces.join("v", store::get))
            .isEqualTo(piece.equals(pieces.get(pieces.size() - 1)) ? value : null);
      }
    }
    store.get("v/1")[100]++;
    assertThatThrownBy(() -> Pieces.join("v", store::get)).hasMessageContaining("checksum");
  }

  @Test
  void readsVersionOne() {
    byte[] value = {1, 2, 3};
    byte[] stored = Golden.bytes("piece-v1.bin", Pieces.split("v", value).get(0).value);
    assertThat(Pieces.join("v", key -> stored)).isEqualTo(value);
  }
}
