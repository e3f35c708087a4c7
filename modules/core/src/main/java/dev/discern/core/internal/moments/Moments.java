package dev.discern.core.internal.moments;

import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;

/**
 * The weight, mean and scatter of one class. The accessors return the live arrays, which callers
 * must not change.
 *
 * <p>The mean is held as an origin (the first row) plus an offset, so that features far from zero
 * keep the digits of their spread.
 */
public final class Moments {
  private long rows;

  /** Σw. */
  private double weight;

  /** Σw². */
  private double squaredWeight;

  private final double[] origin;
  private final double[] offset;

  /** Σw(x−μ)(x−μ)ᵀ, packed. In a pooled set every class adds to one shared array. */
  private final double[] scatter;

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
    return scatter;
  }

  /** Welford's update. */
  void add(double[] row, double rowWeight, double[] d) {
    if (weight == 0) {
      System.arraycopy(row, 0, origin, 0, origin.length);
      Arrays.fill(offset, 0);
    }
    for (int i = 0; i < d.length; i++) {
      d[i] = (row[i] - origin[i]) - offset[i];
    }
    shift(d, rowWeight);
    squaredWeight = Math.max(0, squaredWeight + rowWeight * Math.abs(rowWeight));
  }

  /** Chan's merge, but for the other side's own scatter, which the set adds. */
  void merge(Moments other, double scale, double[] d) {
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

  /** Joins a mass that lies at mean + d. */
  private void shift(double[] d, double mass) {
    double total = weight + mass;
    if (total > 0) {
      Packed.addScaled(offset, mass / total, d);
      Packed.addOuter(scatter, weight * (mass / total), d);
    }
    weight = total;
  }

  void count(int change) {
    rows += change;
  }
}
