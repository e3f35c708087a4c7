package dev.discern.core.internal.describe;

import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.MomentSet;
import java.util.List;
import org.apache.commons.math3.special.Gamma;

/** Box's M = (n−K) log|Σ| − Σ (nₖ−1) log|Σₖ|, the test that all classes have one covariance. */
public record BoxM(double m, double chiSquare, double df) {
  static Result<BoxM> of(MomentSet set, Basis basis, List<String> names) {
    if (set.pooled()) {
      return Result.unavailable(Description.ONLY_POOLED);
    }
    int p = basis.dimension();
    int[] columns = basis.frame().columns();
    double freedom = (double) basis.freedom();
    double m = 0;
    double reciprocals = -1 / freedom;
    for (var entry : set.classes().entrySet()) {
      long rows = entry.getValue().rows();
      if (rows <= p) {
        return Result.unavailable(
            "Every class needs more rows than the %d features, and class %s has %d."
                .formatted(p, entry.getKey(), rows));
      }
      double[] factor = Packed.select(entry.getValue().scatter(), columns, 1 / (rows - 1.0));
      List<Integer> dependent = Cholesky.factor(factor, p);
      if (!dependent.isEmpty()) {
        return Result.unavailable(
            "Within class %s, feature %s is constant or follows from others."
                .formatted(entry.getKey(), names.get(columns[dependent.get(0)])));
      }
      m += (rows - 1.0) * (basis.logDeterminant() - Cholesky.logDeterminant(factor, p));
      reciprocals += 1 / (rows - 1.0);
    }
    m = Math.max(0, m);
    double q = set.classes().size() - 1;
    double correction = (2.0 * p * p + 3.0 * p - 1) / (6 * (p + 1.0) * q) * reciprocals;
    return Result.of(new BoxM(m, m * (1 - correction), q * Packed.size(p)));
  }

  /** The upper tail of χ². Far out it underflows, and its continued fraction would overflow. */
  public double p() {
    return chiSquare > 3000 + 10 * df
        ? 0
        : Gamma.regularizedGammaQ(df / 2, Math.max(0, chiSquare) / 2);
  }
}
