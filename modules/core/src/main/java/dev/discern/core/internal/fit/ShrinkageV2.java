package dev.discern.core.internal.fit;

import dev.discern.core.internal.fit.Covariances.Estimate;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Automatic shrinkage that leaves each class its own spread, fades as rows become plentiful, and
 * allows for indicator columns. docs/methods.md gives the formulas.
 */
final class ShrinkageV2 implements Shrinkage {
  /** Shrinkage fades above this many rows a feature. With 8, QDA lost 5 points on vehicle. */
  private static final double SCARCE_ROWS = 4;

  /** The pull toward the widest variances at no rows. Digits varies little from 0.15 to 0.3. */
  private static final double MOST_WIDENING = 0.15;

  private final PooledCovariance pooled;
  private final Indicators indicators;
  private final boolean forgets;
  private final int p;

  /**
   * @param longRun for a set that forgets, the same rows with equal weights
   */
  ShrinkageV2(PooledCovariance pooled, @Nullable MomentSet longRun) {
    this.pooled = pooled;
    forgets = longRun != null;
    indicators = new Indicators(pooled.set, longRun == null ? pooled.set : longRun, pooled.frame);
    p = pooled.frame.dimension();
  }

  @Override
  public Estimate shared(double leastShrinkage) {
    return towardDiagonal(pooled.matrix.clone(), pooled.freedom, leastShrinkage);
  }

  @Override
  public Estimate of(Moments own, double pooling, double leastShrinkage) {
    return towardDiagonal(
        pooled.mix(own, pooling, 0), pooled.freedom(own, pooling), leastShrinkage);
  }

  private Estimate towardDiagonal(double[] matrix, double rows, double least) {
    indicators.raiseVariances(matrix);
    // Rows that are being forgotten are taken to drift, so their correlations never become sure.
    double most = forgets ? 1 : scarcity(rows);
    double amount = Math.min(most, PooledCovariance.oas(matrix, p, rows));
    return pooled.shrink(matrix, rows, Math.max(least, amount));
  }

  @Override
  public List<Estimate> automatic(MomentSet set, double pooling) {
    double[] widest = new double[p];
    List<Estimate> mixed = new ArrayList<>();
    for (Moments own : set.classes().values()) {
      Estimate estimate = borrow(own, pooling);
      Arrays.setAll(widest, i -> Math.max(widest[i], estimate.matrix()[Packed.index(i, i)]));
      mixed.add(estimate);
    }
    // All classes are widened alike, or the one that is widened most would attract unusual rows.
    double rowsPerFeature = pooled.freedom / mixed.size() / Math.max(1, p);
    double widening = MOST_WIDENING / (1 + rowsPerFeature * rowsPerFeature);
    double pooledAmount = PooledCovariance.oas(pooled.matrix, p, pooled.freedom);
    SharedColumns rareIndicators = new SharedColumns(shared(0).matrix(), indicators.rare());
    List<Estimate> estimates = new ArrayList<>();
    for (Estimate one : mixed) {
      double[] matrix = one.matrix();
      double rows = one.freedom();
      double wanted =
          Math.min(scarcity(rows), Math.min(pooledAmount, PooledCovariance.oas(matrix, p, rows)));
      Packed.scale(matrix, 1 - widening);
      for (int i = 0; i < p; i++) {
        matrix[Packed.index(i, i)] += widening * widest[i];
      }
      // Widening has already done part of the shrinkage.
      double rest = (wanted - widening) / (1 - widening);
      estimates.add(pooled.shrink(matrix, rows, Math.max(PooledCovariance.LEAST_SHRINKAGE, rest)));
      if (pooled.options.structure() != FitOptions.Structure.SPHERICAL) {
        rareIndicators.impose(matrix);
      }
    }
    return estimates;
  }

  /**
   * A class's covariance with up to p/8 rows of the pooled one. A feature in which the class has
   * never varied always gets one such row, so that its first other value does not rule the class
   * out.
   */
  private Estimate borrow(Moments own, double pooling) {
    double ownRows = PooledCovariance.freedom(own);
    double borrowed = Math.max(1, p / 8.0) * scarcity(ownRows);
    double[] matrix = pooled.mix(own, pooling, borrowed);
    for (int i = 0; i < p; i++) {
      int column = pooled.frame.columns()[i];
      if (!(own.scatter()[Packed.index(column, column)] > 0)) {
        int at = Packed.index(i, i);
        matrix[at] = Math.max(matrix[at], pooled.matrix[at] / (ownRows + 1));
      }
    }
    indicators.raiseVariances(matrix);
    return new Estimate(matrix, pooled.freedom(own, pooling) + borrowed, 0);
  }

  /**
   * From 1 for few rows toward 0 for many. It falls faster than the sampling error does, because
   * even slight shrinkage hides a direction in which a class hardly varies.
   */
  private double scarcity(double rows) {
    double ratio = SCARCE_ROWS * p / rows;
    return ratio < 1 ? Math.max(PooledCovariance.LEAST_SHRINKAGE, ratio * ratio) : 1;
  }
}
