package dev.discern.core.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class PruningTest {
  /** Candidates 0 and 1 are nearly alike, 2 is of its own, and 3 is no candidate. */
  private static double[][] curvature(double rows) {
    double[][] curvature = {{1, 0.999, 0, 0}, {0.999, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    Arrays.stream(curvature).forEach(row -> Packed.scale(row, rows));
    return curvature;
  }

  private static final double[] WEIGHTS = {0.7, 0.3, 0.5, 1};

  @Test
  void aCandidateHandsItsWeightToOneThatSaysTheSame() {
    double[] pruned = Pruning.of(WEIGHTS, 3, curvature(1000), 1);
    assertThat(pruned).containsExactly(new double[] {1, 0, 0.5, 1}, within(0.001));
    assertThat(pruned[1]).isZero();
  }

  @Test
  void nothingMovesOnLittleEvidenceAndOneCandidateAlwaysStays() {
    assertThat(Pruning.of(WEIGHTS, 3, curvature(1), 0.001)).isEqualTo(WEIGHTS);
    assertThat(Arrays.stream(Pruning.of(WEIGHTS, 3, curvature(1000), 1e9), 0, 3))
        .filteredOn(weight -> weight > 0)
        .hasSize(1);
  }
}
