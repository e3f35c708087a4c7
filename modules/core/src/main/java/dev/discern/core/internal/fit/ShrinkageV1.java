package dev.discern.core.internal.fit;

import dev.discern.core.internal.fit.Covariances.Estimate;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A given amount of shrinkage, or the automatic amount of {@link FitOptions.Estimator#V1}. Stored
 * models are refitted when they are read, so these formulas must not change.
 */
final class ShrinkageV1 implements Shrinkage {
  private final PooledCovariance pooled;

  ShrinkageV1(PooledCovariance pooled) {
    this.pooled = pooled;
  }

  @Override
  public Estimate shared(double leastShrinkage) {
    return shrink(pooled.matrix.clone(), pooled.freedom, leastShrinkage);
  }

  @Override
  public Estimate of(Moments own, double pooling, double leastShrinkage) {
    return shrink(pooled.mix(own, pooling, 0), pooled.freedom(own, pooling), leastShrinkage);
  }

  /**
   * Every class's covariance under automatic shrinkage. A class borrows p/8 rows of the pooled
   * covariance, which is decisive when it is small. Then all are pulled, as far as the pooled one
   * would be, toward one diagonal: the widest variance that any class has shown. A class that has
   * never varied in a feature is thus not ruled out the first time it does.
   */
  @Override
  public List<Estimate> automatic(MomentSet set, double pooling) {
    int p = pooled.frame.dimension();
    double borrowed = Math.max(1, p / 8.0);
    boolean full = pooled.options.structure() == FitOptions.Structure.FULL;
    double amount = PooledCovariance.oas(pooled.matrix, p, pooled.freedom);
    double[] widest = new double[p];
    List<Estimate> estimates = new ArrayList<>();
    for (Moments own : set.classes().values()) {
      double[] matrix = pooled.mix(own, pooling, borrowed);
      Arrays.setAll(widest, i -> Math.max(widest[i], matrix[Packed.index(i, i)]));
      double rows = pooled.freedom(own, pooling) + borrowed;
      estimates.add(full ? new Estimate(matrix, rows, amount) : shrink(matrix, rows, 1));
    }
    for (int k = 0; full && k < estimates.size(); k++) {
      double[] matrix = estimates.get(k).matrix();
      Packed.scale(matrix, 1 - amount);
      for (int i = 0; i < p; i++) {
        matrix[Packed.index(i, i)] += amount * widest[i];
      }
    }
    return estimates;
  }

  private Estimate shrink(double[] matrix, double rows, double least) {
    Double given = pooled.options.shrinkage();
    double amount =
        given == null ? PooledCovariance.oas(matrix, pooled.frame.dimension(), rows) : given;
    return pooled.shrink(matrix, rows, Math.max(least, amount));
  }
}
