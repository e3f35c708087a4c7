package dev.discern.core.internal.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.linalg.SingularException;
import dev.discern.core.internal.linalg.Sparsity;
import dev.discern.core.internal.linalg.Whitener;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows of indicators take a quicker way to the same moments and distances. */
class SparseUpdatesTest {
  private static final int WIDTH = 90;
  private final Random random = new Random(1);

  /** A number far from zero, a constant, a count, and three categories of skewed levels. */
  private double[] row(int n) {
    double[] row = new double[WIDTH];
    row[0] = 1e9 + random.nextGaussian() + n / 500.0;
    row[1] = 7;
    row[2] = Math.max(0, random.nextInt(8) - 5);
    for (int first = 3; first < 80; first += 28) {
      row[first + (int) (27 * Math.pow(random.nextDouble(), n < 1000 ? 6 : 0.3))] = 1;
    }
    return row;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1.0005, 1.03})
  void theScatterIsThatOfWelfordsUpdateThroughEveryOtherChange(double growth) {
    MomentSet sparse = new MomentSet(WIDTH);
    // A pooled set never takes the quick way.
    MomentSet dense = new MomentSet(WIDTH, true);
    double weight = 1;
    for (int n = 0; n < 2000; n++, weight *= growth) {
      double[] row = row(n);
      for (MomentSet set : List.of(sparse, dense)) {
        set.add("a", row, weight);
        if (n % 97 == 96) {
          set.remove("a", row, weight);
        } else if (n % 301 == 300) {
          set.merge(set.copy(), 0.1).scale(0.5);
        }
      }
      if (n % 250 == 249) {
        assertClose(
            sparse.withinScatter(), dense.withinScatter(), dense.classes().get("a").weight());
      }
    }
    assertThat(sparse.withinScatter()[Packed.index(1, 1)]).as("of a constant").isZero();
    assertThat(sparse.withinScatter()[Packed.index(WIDTH - 1, WIDTH - 1)]).isZero();
  }

  private static void assertClose(double[] found, double[] expected, double weight) {
    assertThat(found).containsExactly(expected, within(1e-12 * weight));
  }

  @Test
  void aSparseRowHasTheDistanceOfADenseOne() {
    double[] covariance = new double[Packed.size(WIDTH)];
    for (int n = 0; n < 3 * WIDTH; n++) {
      Kernels.BEST.addOuter(covariance, 0.01, random.doubles(WIDTH, -1, 1).toArray(), WIDTH);
    }
    double[] factor = SingularException.factorOrThrow(covariance, WIDTH, 0);
    Whitener whitener = new Whitener(factor, WIDTH);
    double[] mean = random.doubles(WIDTH).toArray();
    double[] whitened = mean.clone();
    Cholesky.whiten(factor, whitened);
    int[] used = new int[WIDTH];
    assertThat(Sparsity.findUsed(mean, used)).isNegative();
    for (int n = 0; n < 50; n++) {
      double[] x = new double[WIDTH];
      random.ints(n % 25, 0, WIDTH).forEach(j -> x[j] = random.nextGaussian());
      assertThat(
              whitener.squaredDistance(
                  x,
                  used,
                  Sparsity.findUsed(x, used),
                  Arrays.copyOf(whitened, Kernels.padded(WIDTH))))
          .isCloseTo(whitener.squaredDistance(x, mean, new double[WIDTH]), within(1e-10));
    }
  }
}
