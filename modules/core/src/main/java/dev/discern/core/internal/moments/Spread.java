package dev.discern.core.internal.moments;

import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;

/** Each feature's mean and variance over all classes together. */
public record Spread(double[] means, double[] variances) {
  public static Spread of(MomentSet set) {
    double total = set.classes().values().stream().mapToDouble(Moments::weight).sum();
    Spread spread = new Spread(new double[set.dimension()], new double[set.dimension()]);
    set.classes()
        .values()
        .forEach(one -> Packed.addScaled(spread.means, one.weight() / total, one.mean()));
    for (int j = 0; j < set.dimension(); j++) {
      for (Moments one : set.classes().values()) {
        double d = (one.origin()[j] - spread.means[j]) + one.offset()[j];
        spread.variances[j] += one.weight() / total * d * d;
      }
    }
    for (double[] scatter : set.scatters()) {
      Arrays.setAll(
          spread.variances, j -> spread.variances[j] + scatter[Packed.index(j, j)] / total);
    }
    return spread;
  }
}
