package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.moments.ColumnMap;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.RowBlock;
import java.util.List;

/**
 * Moments in which a row's weight halves with each half-life. Instead of old rows shrinking, new
 * ones grow: a row weighs 2^((stamp − epoch) / half-life), whatever the order of arrival. Estimates
 * depend only on the ratios of weights.
 */
public final class DecayedMoments {
  /** Weights grow to 2⁴⁰ before all are scaled back, which leaves a double ample range. */
  private static final double MOST_DOUBLINGS = 40;

  private final HalfLife halfLife;
  private final long floor;
  private MomentSet moments;
  private long epoch;

  /**
   * @param moments of no columns, to keep just the weights of the classes
   * @param epoch unset for moments that will count as new when the first row arrives
   * @param floor rows stamped earlier count as stamped then: they were taken over with equal
   *     weights
   */
  public DecayedMoments(HalfLife halfLife, MomentSet moments, long epoch, long floor) {
    this.halfLife = halfLife;
    this.moments = moments;
    this.epoch = epoch;
    this.floor = floor;
  }

  public HalfLife halfLife() {
    return halfLife;
  }

  public MomentSet moments() {
    return moments;
  }

  public long epoch() {
    return epoch;
  }

  public long floor() {
    return floor;
  }

  void add(TrainingRow row, double[] columns, boolean skipZeros) {
    moments.add(row.label(), columns, weight(halfLife.stamp(row)), skipZeros);
  }

  /** Adds rows of one class, whose columns are in the block. */
  void addAll(List<TrainingRow> rows, RowBlock block) {
    long latest = LearningClock.UNSET;
    for (TrainingRow row : rows) {
      latest = Math.max(latest, halfLife.stamp(row));
    }
    advanceTo(latest);
    double[] weights = new double[rows.size()];
    for (int r = 0; r < weights.length; r++) {
      weights[r] = weightOfKnown(halfLife.stamp(rows.get(r)));
    }
    moments.addAll(rows.get(0).label(), block, weights);
  }

  void remove(TrainingRow row, double[] columns) {
    moments.remove(row.label(), columns, weight(halfLife.stamp(row)));
  }

  /** Adds moments in which a row of the given stamp has the given weight. */
  void merge(MomentSet other, long stamp, double weightThere) {
    moments.merge(other, (stamp == LearningClock.UNSET ? 1 : weight(stamp)) / weightThere);
  }

  void map(ColumnMap map) {
    moments = map.apply(moments);
  }

  private double weight(long stamp) {
    advanceTo(stamp);
    return weightOfKnown(stamp);
  }

  /** A stamp far past the epoch moves the epoch there. */
  private void advanceTo(long stamp) {
    long at = Math.max(stamp, floor);
    if (epoch == LearningClock.UNSET) {
      epoch = at;
    }
    if (doublings(at) > MOST_DOUBLINGS) {
      moments.scale(Math.pow(2, -doublings(at)));
      epoch = at;
    }
  }

  /**
   * The weight of a row whose stamp is no later than the newest learned, so the epoch need not
   * move.
   */
  double weightOfKnown(long stamp) {
    return Math.max(
        MomentSet.LEAST_WEIGHT, Math.exp(doublings(Math.max(stamp, floor)) * Math.log(2)));
  }

  private double doublings(long stamp) {
    return stamp == LearningClock.UNSET ? 0 : (double) (stamp - epoch) / halfLife.length();
  }

  DecayedMoments copy() {
    return new DecayedMoments(halfLife, moments.copy(), epoch, floor);
  }
}
