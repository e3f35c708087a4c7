package dev.discern.core.internal.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.linalg.Packed;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowBlockTest {
  /** The last column is constant. Weights rise by the factor from row to row. */
  @ParameterizedTest
  @CsvSource({"0, 1, false", "1e9, 1, true", "1e9, 1.03, false", "5, 2.5, false", "5, 0.4, false"})
  void aBlockGivesTheMomentsOfItsRowsAddedSingly(double level, double factor, boolean pooled) {
    Random random = new Random(1);
    MomentSet singly = new MomentSet(4, pooled);
    MomentSet inBlocks = new MomentSet(4, pooled);
    RowBlock block = new RowBlock(4);
    for (int rows : new int[] {128, 1, 37}) {
      double[] weights = new double[rows];
      for (int r = 0; r < rows; r++) {
        double[] row = {level + random.nextGaussian(), random.nextGaussian(), r % 2, 0.1};
        weights[r] = Math.pow(factor, r);
        singly.add("c", row, weights[r]);
        block.add(row);
      }
      inBlocks.addAll("c", block, weights);
      block.clear();
    }
    Moments expected = singly.classes().get("c");
    Moments found = inBlocks.classes().get("c");
    assertThat(found.rows()).isEqualTo(166);
    assertThat(found.weight() / expected.weight()).isCloseTo(1, within(1e-14));
    assertThat(found.effectiveRows()).isCloseTo(expected.effectiveRows(), within(1e-10));
    assertThat(found.offset()).containsExactly(expected.offset(), within(1e-13));
    assertThat(found.scatter())
        .containsExactly(expected.scatter(), within(1e-13 * expected.weight()));
    assertThat(found.scatter()[Packed.index(3, 3)]).isZero();
  }
}
