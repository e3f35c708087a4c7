package dev.discern.core.internal.moments;

import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.linalg.Sparsity;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The moments of every class seen, in label order. Not thread-safe, even to read, until it is
 * copied or fitted.
 */
public final class MomentSet {
  /**
   * The floor of a class's weight: too small to matter, and large enough that its square does not
   * underflow.
   */
  public static final double LEAST_WEIGHT = 1e-60;

  private final int dimension;
  private final NavigableMap<String, Moments> classes = new TreeMap<>();
  private final double @Nullable [] sharedScatter;
  private final double[] difference;

  /** A set with a scatter matrix for each class. */
  public MomentSet(int dimension) {
    this(dimension, false);
  }

  /**
   * @param pooled keep one scatter matrix for all classes: enough for LDA, in 1/K of the space
   */
  public MomentSet(int dimension, boolean pooled) {
    this.dimension = dimension;
    this.sharedScatter = pooled ? new double[Packed.size(dimension)] : null;
    this.difference = new double[dimension];
  }

  public int dimension() {
    return dimension;
  }

  public boolean pooled() {
    return sharedScatter != null;
  }

  public SortedMap<String, Moments> classes() {
    return Collections.unmodifiableSortedMap(classes);
  }

  public List<String> labels() {
    return List.copyOf(classes.keySet());
  }

  public long rows() {
    long rows = 0;
    for (Moments moments : classes.values()) {
      rows += moments.rows();
    }
    return rows;
  }

  /** A new packed array holding the sum of the classes' scatter matrices. */
  public double[] withinScatter() {
    if (sharedScatter != null) {
      return sharedScatter.clone();
    }
    double[] sum = new double[Packed.size(dimension)];
    for (Moments moments : classes.values()) {
      Packed.addScaled(sum, 1, moments.scatter());
    }
    return sum;
  }

  public void add(String label, double[] row) {
    add(label, row, 1);
  }

  public void add(String label, double[] row, double weight) {
    add(label, row, weight, skipsZerosOf(row));
  }

  /**
   * Whether the row is added by its non-zero values alone. A shared scatter matrix rules that out.
   */
  public boolean skipsZerosOf(double[] row) {
    return !pooled() && Sparsity.isSparse(row);
  }

  /**
   * @param skipZeros {@link #skipsZerosOf} the row, found once for all sets of the same columns and
   *     pooling
   */
  public void add(String label, double[] row, double weight, boolean skipZeros) {
    if (skipZeros && dimension > 0) {
      open(label).addSparse(row, weight, difference);
    } else {
      open(label).add(row, weight, difference);
    }
  }

  /** Adds the block's rows, of which there must be some, each with its weight. */
  public void addAll(String label, RowBlock rows, double[] weights) {
    Moments added = rows.moments(weights, dimension);
    Moments moments = open(label);
    moments.merge(added, 1, difference);
    Packed.addScaled(moments.scatter(), 1, added.scatter());
  }

  /** Takes out a row that was added with this weight. A class goes with its last row. */
  public void remove(String label, double[] row, double weight) {
    Moments moments = classes.get(label);
    if (moments != null) {
      moments.remove(row, weight, difference);
      if (moments.rows() == 0) {
        classes.remove(label);
      }
    }
  }

  /** Scales every weight. A class stops fading at {@link #LEAST_WEIGHT}, and keeps its shape. */
  public void scale(double factor) {
    for (Moments moments : classes.values()) {
      double applied = moments.scaleWeights(factor);
      if (sharedScatter == null) {
        Packed.scale(moments.scatter(), applied);
      }
    }
    if (sharedScatter != null) {
      Packed.scale(sharedScatter, factor);
    }
  }

  /** Gives one class's rows to another, which may exist already. */
  public void rename(String from, String to) {
    Moments moved = classes.remove(from);
    if (moved != null) {
      Moments target = open(to);
      target.merge(moved, 1, difference);
      if (!pooled()) {
        Packed.addScaled(target.scatter(), 1, moved.scatter());
      }
    }
  }

  public MomentSet copy() {
    return new MomentSet(dimension, pooled()).merge(this);
  }

  /** Adds every row of the other set and returns this one. */
  public MomentSet merge(MomentSet other) {
    return merge(other, 1);
  }

  /** Adds every row of the other set with its weight multiplied by scale, and returns this one. */
  public MomentSet merge(MomentSet other, double scale) {
    // A set without features takes the weights alone.
    if (dimension > 0 && (other.dimension != dimension || (other.pooled() && !pooled()))) {
      throw new IllegalArgumentException("The moments to merge have another width or are pooled");
    }
    for (Map.Entry<String, Moments> entry : other.classes.entrySet()) {
      Moments moments = open(entry.getKey());
      moments.merge(entry.getValue(), scale, difference);
      if (!other.pooled()) {
        Packed.addScaled(moments.scatter(), scale, entry.getValue().scatter());
      }
    }
    if (sharedScatter != null && other.sharedScatter != null) {
      Packed.addScaled(sharedScatter, scale, other.sharedScatter);
    }
    return this;
  }

  /** Puts back a stored class, whose scatter follows through {@link #restoreScatter}. */
  public void restore(
      String label,
      long rows,
      double weight,
      double squaredWeight,
      double[] origin,
      double[] offset) {
    classes.put(label, new Moments(rows, weight, squaredWeight, origin, offset, newScatter()));
  }

  /** The matrices that the set holds: one if it is pooled, else one for each class in order. */
  public List<double[]> scatters() {
    return sharedScatter != null
        ? List.of(sharedScatter)
        : classes.values().stream().map(Moments::scatter).toList();
  }

  /** Puts back stored matrices, in the order of {@link #scatters}. */
  public void restoreScatter(List<double[]> stored) {
    List<double[]> scatters = scatters();
    for (int i = 0; i < scatters.size(); i++) {
      System.arraycopy(stored.get(i), 0, scatters.get(i), 0, scatters.get(i).length);
    }
  }

  private Moments open(String label) {
    Moments moments = classes.get(label);
    if (moments == null) {
      moments = new Moments(0, 0, 0, new double[dimension], new double[dimension], newScatter());
      classes.put(label, moments);
    }
    return moments;
  }

  private double[] newScatter() {
    return sharedScatter != null ? sharedScatter : new double[Packed.size(dimension)];
  }

  /** Whether the weights are positive and every number is finite. */
  public boolean isSound() {
    return scatters().stream().allMatch(MomentSet::isFinite)
        && classes.values().stream()
            .allMatch(
                one ->
                    one.rows() > 0
                        && one.weight() > 0
                        && one.squaredWeight() > 0
                        && Double.isFinite(one.effectiveRows())
                        && isFinite(one.origin())
                        && isFinite(one.offset()));
  }

  private static boolean isFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }
}
