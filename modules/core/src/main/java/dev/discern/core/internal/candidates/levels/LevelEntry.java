package dev.discern.core.internal.candidates.levels;

import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The weight of each class among the rows of one level. Immutable, so that copies of a table share
 * their entries.
 *
 * @param stamp the weights are as of this point on the half-life's clock
 * @param classes those with any weight, in no order
 */
record LevelEntry(long stamp, String[] classes, double[] weights) {
  static final LevelEntry NONE = new LevelEntry(LearningClock.UNSET, new String[0], new double[0]);

  /** If a subtraction leaves less than this share of a weight, the rest is rounding error. */
  private static final double ROUNDING = 1e-9;

  /** A new entry with this weight added to one class. A negative weight takes rows out. */
  LevelEntry plus(String label, double weight, long at, @Nullable HalfLife halfLife) {
    long latest = Math.max(stamp, at);
    int place = Arrays.asList(classes).indexOf(label);
    int count = classes.length + (place < 0 ? 1 : 0);
    place = place < 0 ? count - 1 : place;
    String[] labels = count == classes.length ? classes : Arrays.copyOf(classes, count);
    double[] sums = Arrays.copyOf(weights, count);
    Packed.scale(sums, decay(stamp, latest, halfLife));
    double change = weight * decay(at, latest, halfLife);
    sums[place] += change;
    if (count > classes.length) {
      labels[place] = label;
    }
    LevelEntry sum = new LevelEntry(latest, labels, sums);
    return sums[place] > ROUNDING * Math.abs(change) ? sum : sum.without(place);
  }

  private LevelEntry without(int place) {
    int last = classes.length - 1;
    LevelEntry rest =
        new LevelEntry(stamp, Arrays.copyOf(classes, last), Arrays.copyOf(weights, last));
    if (place < last) {
      rest.classes[place] = classes[last];
      rest.weights[place] = weights[last];
    }
    return rest;
  }

  LevelEntry renamed(String from, String to) {
    int place = Arrays.asList(classes).indexOf(from);
    return place < 0 ? this : without(place).plus(to, weights[place], stamp, null);
  }

  /** The weight of all its rows, as of a later stamp. */
  double weight(long now, @Nullable HalfLife halfLife) {
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    return sum * decay(stamp, now, halfLife);
  }

  /** What a weight of 1 has become by a later stamp. Rows without a stamp have not aged. */
  static double decay(long from, long to, @Nullable HalfLife halfLife) {
    return halfLife == null || from == LearningClock.UNSET || to <= from
        ? 1
        : Math.pow(2, (double) (from - to) / halfLife.length());
  }
}
