package dev.discern.core.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The build runs every test of this module twice: without the vector module and with it. */
class KernelsTest {
  @Test
  void theExpectedKernelsAreInUse() {
    assertThat(Kernels.BEST.getClass().getSimpleName())
        .isEqualTo(System.getProperty("expected.kernels", "ScalarKernels"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 8, 15, 16, 17, 33, 64, 100})
  void distancesSolveTheCovariance(int p) {
    Random random = new Random(p);
    double[] covariance = new double[Packed.size(p)];
    double[] expected = covariance.clone();
    for (int n = 0; n < 3 * p; n++) {
      double[] d = DoubleStream.generate(random::nextGaussian).limit(p).toArray();
      Kernels.BEST.addOuter(covariance, 0.5, d, p);
      for (int i = 0; i < p; i++) {
        for (int j = 0; j <= i; j++) {
          expected[Packed.index(i, j)] += 0.5 * d[i] * d[j];
        }
      }
    }
    assertThat(covariance).containsExactly(expected, within(1e-10));
    // For d = Σv, the squared distance dᵀΣ⁻¹d is vᵀd.
    double[] v = DoubleStream.generate(random::nextGaussian).limit(p).toArray();
    double[] d = Packed.times(covariance, v);
    Whitener whitener = new Whitener(SingularException.factorOrThrow(covariance, p, 0), p);
    assertThat(whitener.squaredDistance(d, new double[p], new double[p]))
        .isCloseTo(
            IntStream.range(0, p).mapToDouble(i -> v[i] * d[i]).sum(), withinPercentage(1e-9));
  }
}
