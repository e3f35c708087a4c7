package dev.discern.core.internal.binary;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShortNumbersTest {
  private static int bytesAfterRoundTrip(double value) {
    ByteWriter out = new ByteWriter(1);
    ShortNumbers.write(out, value);
    ByteReader in = new ByteReader(out.toBytes(), "number", 1);
    assertThat(Double.doubleToRawLongBits(ShortNumbers.read(in)))
        .as("%s", value)
        .isEqualTo(Double.doubleToRawLongBits(value));
    assertThat(in.hasMore()).isFalse();
    return out.size() - 1;
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1",
    "-7, 1",
    "NaN, 1",
    "99.45, 3",
    "-1.234567, 4",
    "1766000000000, 7",
    "-0.0, 9",
    "0.1234567, 9",
    "1e300, 9",
    "4.9e-324, 9",
    "-Infinity, 9",
    "9007199254740993, 9"
  })
  void measuredValuesAreShort(double value, int bytes) {
    assertThat(bytesAfterRoundTrip(value)).isEqualTo(bytes);
  }

  @Test
  void noBitOfAnyNumberChanges() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      assertThat(bytesAfterRoundTrip(Double.longBitsToDouble(random.nextLong()))).isLessThan(10);
      assertThat(bytesAfterRoundTrip((random.nextLong() >> i % 64) / Math.pow(10, i % 9)))
          .isLessThan(10);
    }
  }
}
