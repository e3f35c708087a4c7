package dev.discern.core;

import dev.discern.core.internal.moments.MomentSet;
import java.util.List;

/**
 * The count, mean and scatter of each class: all that a {@link Discriminant} needs. Moments
 * gathered apart merge into those of all the rows. Not thread-safe.
 */
public final class ClassMoments {
  final List<String> features;
  final MomentSet set;

  /**
   * @param features a name for each element of a row
   */
  public ClassMoments(List<String> features) {
    this.features = List.copyOf(features);
    set = new MomentSet(features.size());
  }

  /**
   * Learns a row, and returns this.
   *
   * @throws InputException if the row has the wrong length, or a value that is not finite or over
   *     1e30
   */
  public ClassMoments add(String label, double[] row) {
    check(features, row);
    set.add(label, row);
    return this;
  }

  /**
   * Learns the other's rows, and returns this.
   *
   * @throws InputException if it has other features
   */
  public ClassMoments merge(ClassMoments other) {
    if (!features.equals(other.features)) {
      throw new InputException(
          "Cannot merge moments of " + other.features + " into those of " + features);
    }
    set.merge(other.set.copy());
    return this;
  }

  public long rows() {
    return set.rows();
  }

  static void check(List<String> features, double[] row) {
    if (row.length != features.size()) {
      throw new InputException(
          "The row has " + row.length + " values, but there are " + features.size() + " features");
    }
    for (int j = 0; j < row.length; j++) {
      if (!(Math.abs(row[j]) <= 1e30)) {
        throw new InputException(
            "Feature '"
                + features.get(j)
                + "' is "
                + row[j]
                + ", not a finite number of at most 1e30");
      }
    }
  }
}
