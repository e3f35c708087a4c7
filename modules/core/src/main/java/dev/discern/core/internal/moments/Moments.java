package dev.discern.core.internal.moments;

import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The weight, mean and scatter of one class. The accessors return the live arrays, which callers
 * must not change.
 *
 * <p>The mean is held as an origin (the first row) plus an offset, so that features far from zero
 * keep the digits of their spread.
 */
public final class Moments {
  private static final double ROUNDING = 1e-9;

  private long rows;

  /** Σw. */
  private double weight;

  /** Σw². */
  private double squaredWeight;

  private final double[] origin;
  private final double[] offset;

  /** Σw(x−μ)(x−μ)ᵀ, packed. In a pooled set every class adds to one shared array. */
  private final double[] scatter;

  /** While this is not null, the scatter is about its fixed point and not about the mean. */
  private @Nullable SparseUpdates sparse;

  Moments(
      long rows,
      double weight,
      double squaredWeight,
      double[] origin,
      double[] offset,
      double[] scatter) {
    this.rows = rows;
    this.weight = weight;
    this.squaredWeight = squaredWeight;
    this.origin = origin;
    this.offset = offset;
    this.scatter = scatter;
  }

  public long rows() {
    return rows;
  }

  public double weight() {
    return weight;
  }

  public double squaredWeight() {
    return squaredWeight;
  }

  public double[] origin() {
    return origin;
  }

  public double[] offset() {
    return offset;
  }

  /** A new array holding origin + offset. */
  public double[] mean() {
    double[] mean = origin.clone();
    Packed.addScaled(mean, 1, offset);
    return mean;
  }

  /** The class's packed scatter or, in a {@linkplain MomentSet#pooled pooled} set, that of all. */
  public double[] scatter() {
    endSparseUpdates();
    return scatter;
  }

  private void endSparseUpdates() {
    if (sparse != null) {
      sparse.finish(offset, weight, scatter);
      sparse = null;
    }
  }

  /** As {@link #add}, for a row that is sparse and a matrix that is not shared. */
  void addSparse(double[] row, double rowWeight, double[] d) {
    if (rowWeight >= weight) {
      add(row, rowWeight, d);
      return;
    }
    double total = weight + rowWeight;
    if (sparse == null || !sparse.allows(total)) {
      sparse = new SparseUpdates(origin, offset, weight, scatter());
    }
    sparse.add(row, origin, rowWeight, scatter);
    double share = rowWeight / total;
    for (int i = 0; i < offset.length; i++) {
      offset[i] += share * ((row[i] - origin[i]) - offset[i]);
    }
    weight = total;
    squaredWeight += rowWeight * rowWeight;
    rows++;
  }

  /** Welford's update. */
  void add(double[] row, double rowWeight, double[] d) {
    endSparseUpdates();
    if (weight == 0) {
      System.arraycopy(row, 0, origin, 0, origin.length);
      Arrays.fill(offset, 0);
    }
    for (int i = 0; i < d.length; i++) {
      d[i] = (row[i] - origin[i]) - offset[i];
    }
    shift(d, rowWeight);
    squaredWeight += rowWeight * rowWeight;
    rows++;
  }

  /** The reverse of {@link #add}. */
  void remove(double[] row, double rowWeight, double[] d) {
    endSparseUpdates();
    rows--;
    if (rowWeight <= MomentSet.LEAST_WEIGHT) {
      return;
    }
    if (rows == 0 || weight - rowWeight < ROUNDING * weight) {
      // What is left weighs less than the rounding error of the subtraction.
      weight *= ROUNDING;
      squaredWeight = weight * weight;
      return;
    }
    for (int i = 0; i < d.length; i++) {
      d[i] = (row[i] - origin[i]) - offset[i];
    }
    double removed = rowWeight * weight / (weight - rowWeight);
    shift(d, -rowWeight);
    double square = weight * weight;
    squaredWeight =
        Math.min(square, Math.max(square / rows, squaredWeight - rowWeight * rowWeight));
    for (int i = 0; i < d.length; i++) {
      if (d[i] != 0 && scatter[Packed.index(i, i)] < 1e-12 * removed * d[i] * d[i]) {
        for (int j = 0; j < d.length; j++) {
          scatter[Packed.index(i, j)] = 0; // The feature is constant again.
        }
        offset[i] = Math.abs(offset[i]) < ROUNDING * Math.abs(d[i]) ? 0 : offset[i];
      }
    }
  }

  /** Scales the weights, though not below the least, and returns the factor that was applied. */
  double scaleWeights(double factor) {
    endSparseUpdates();
    double applied = Math.max(factor, MomentSet.LEAST_WEIGHT / weight);
    weight *= applied;
    squaredWeight *= applied * applied;
    return applied;
  }

  /** (Σw)² / Σw². */
  public double effectiveRows() {
    return weight * weight / squaredWeight;
  }

  /** Σw − Σw²/Σw, which is n − 1 for equal weights; 0 when one row holds all the weight. */
  public double unbiasedDivisor() {
    double divisor = weight - squaredWeight / weight;
    return divisor > ROUNDING * weight ? divisor : 0;
  }

  /** Chan's merge, without the other side's own scatter, which {@link MomentSet} adds. */
  void merge(Moments other, double scale, double[] d) {
    endSparseUpdates();
    if (weight == 0) {
      System.arraycopy(other.origin, 0, origin, 0, origin.length);
      System.arraycopy(other.offset, 0, offset, 0, offset.length);
    }
    for (int i = 0; i < d.length; i++) {
      d[i] = (other.origin[i] - origin[i]) + (other.offset[i] - offset[i]);
    }
    shift(d, scale * other.weight);
    squaredWeight += scale * scale * other.squaredWeight;
    rows += other.rows;
  }

  /** Adds a point of this weight at mean + d. */
  private void shift(double[] d, double mass) {
    double total = weight + mass;
    if (total > 0) {
      Packed.addScaled(offset, mass / total, d);
      Kernels.BEST.addOuter(scatter, weight * (mass / total), d, d.length);
    }
    weight = total;
  }
}
