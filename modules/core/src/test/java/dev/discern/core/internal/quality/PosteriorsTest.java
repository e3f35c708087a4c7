package dev.discern.core.internal.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PosteriorsTest {
  private final Random random = new Random(1);

  private int bytesAfterRoundTrip(double... values) {
    Posteriors posteriors = new Posteriors(random.ints(values.length).toArray(), values);
    ByteWriter out = new ByteWriter(2);
    posteriors.write(out);
    ByteReader in = new ByteReader(out.toBytes(), "posteriors", 2);
    assertThat(Posteriors.read(in)).isEqualTo(posteriors);
    assertThat(in.hasMore()).isFalse();
    return out.size() - 1;
  }

  @Test
  void theLargestTakesOneByteAndLosesNoBit() {
    for (int classes = 1; classes < 10; classes++) {
      for (int i = 0; i < 500; i++) {
        double[] odds =
            random.doubles(classes).map(u -> Math.exp(-1 / u)).map(x -> x + 1e-300).toArray();
        double sum = Arrays.stream(odds).sum();

        assertThat(bytesAfterRoundTrip(Arrays.stream(odds).map(x -> x / sum).toArray()))
            .isEqualTo(3 + 8 * (classes - 1) + 4 * classes);
      }
    }
  }

  @Test
  void aLargestThatIsNotAmongThemIsDamage() {
    byte[] bytes = new ByteWriter(2).putVarLong(1).putVarLong(1).putDouble(1).putInt(7).toBytes();
    assertThatThrownBy(() -> Posteriors.read(new ByteReader(bytes, "posteriors", 2)))
        .hasMessageContaining("the largest posterior is not among them");
  }

  @Test
  void thoseThatDoNotAddUpComeBackToo() {
    assertThat(bytesAfterRoundTrip()).isEqualTo(2);
    assertThat(bytesAfterRoundTrip(0.9, 0.8, 0.7)).isGreaterThan(31);
  }
}
