package dev.discern.core.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeltaBytesTest {
  private static int bytesAfterRoundTrip(byte[] value, byte[] reference) {
    ByteWriter out = DeltaBytes.write(new ByteWriter(1), value, reference);
    ByteReader in = new ByteReader(out.toBytes(), "value", 1);
    assertThat(DeltaBytes.read(in, reference)).isEqualTo(value);
    assertThat(in.hasMore()).isFalse();
    return out.size() - 1;
  }

  @ParameterizedTest
  @CsvSource({
    "abXYcd, ab1cd, 5",
    "abcd, abcd, 3",
    "aaaa, aa, 5",
    "aa, aaaa, 3",
    "abcd, '', 7",
    "'', abcd, 3"
  })
  void onlyWhatDiffersIsWritten(String value, String reference, int bytes) {
    assertThat(bytesAfterRoundTrip(value.getBytes(UTF_8), reference.getBytes(UTF_8)))
        .isEqualTo(bytes);
  }

  @Test
  void anyValueIsReadBackWithAnyReference() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      byte[] value = Integer.toBinaryString(random.nextInt(200)).getBytes(UTF_8);
      byte[] reference = Integer.toBinaryString(random.nextInt(200)).getBytes(UTF_8);
      assertThat(bytesAfterRoundTrip(value, reference)).isLessThanOrEqualTo(value.length + 3);
    }
  }

  @Test
  void aReferenceThatIsTooShortIsDamage() {
    byte[] written = DeltaBytes.write(new ByteWriter(1), new byte[4], new byte[4]).toBytes();

    assertThatThrownBy(() -> DeltaBytes.read(new ByteReader(written, "value", 1), new byte[3]))
        .hasMessageContaining("shares more bytes than its reference has");
  }
}
