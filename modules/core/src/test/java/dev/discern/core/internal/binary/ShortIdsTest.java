package dev.discern.core.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShortIdsTest {
  private static final String UUID_TEXT = "f0e1d2c3-b4a5-9687-7869-5a4b3c2d1e0f";

  private static int writtenBytes(byte[] id) {
    byte[] written = ShortIds.write(new ByteWriter(1), id).toBytes();
    ByteReader in = new ByteReader(written, "id", 1);
    assertThat(ShortIds.read(in)).isEqualTo(id);
    assertThat(in.hasMore()).isFalse();
    return written.length - 1;
  }

  @Test
  void anyByteInAnyPlaceOfAUuidComesBackAndOnlyAUuidIsPacked() {
    for (int place = 0; place < UUID_TEXT.length(); place++) {
      for (int value = 0; value < 256; value++) {
        byte[] id = UUID_TEXT.getBytes(UTF_8);
        id[place] = (byte) value;
        boolean uuid = new String(id, UTF_8).matches("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");
        assertThat(writtenBytes(id)).isEqualTo(uuid ? 17 : 37);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "7", UUID_TEXT + "0"})
  void otherIdsTakeOneByteMoreThanTheyHave(String id) {
    assertThat(writtenBytes(id.getBytes(UTF_8))).isEqualTo(id.length() + 1);
  }
}
