package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.TrainingRow;
import org.jspecify.annotations.Nullable;

/**
 * How the tree candidates weigh a row by its age. Member 0 has the sample's half-life, and member
 * 1, if there is one, a short half-life in rows. Weights are logarithms, and grow with time.
 *
 * <pre>
 * double half-life, 0 for none | boolean by time | boolean adapts
 * </pre>
 *
 * @param halfLife that of the sample; null if rows do not fade
 * @param adapts whether the half-life is automatic, which adds member 1 and lets drift discount the
 *     sample
 */
record RowWeights(@Nullable HalfLife halfLife, boolean adapts) {
  static final RowWeights EQUAL = new RowWeights(null, false);

  /** With {@code model.half-life=auto}, the half-life of the sample while nothing drifts. */
  private static final HalfLife SLOW = HalfLife.rows(100_000);

  static RowWeights of(LearningPlan plan) {
    return new RowWeights(plan.chooseHalfLife() ? SLOW : plan.halfLife(), plan.chooseHalfLife());
  }

  int members() {
    return adapts ? 2 : 1;
  }

  /** The row with its weight in the sample. */
  PrioritySample.Entry entry(TrainingRow row) {
    return PrioritySample.Entry.of(row, logWeight(halfLife, row.rowNumber(), row.time()));
  }

  /** The weight that a member gives a row that arrives at the clock's reading. */
  double now(int member, LearningClock clock) {
    return logWeight(member == 0 ? halfLife : LearningPlan.MEDIUM, clock.rowNumber(), clock.time());
  }

  /** The weight that member 1 gives a row. */
  static double shortLived(long rowNumber) {
    return logWeight(LearningPlan.MEDIUM, rowNumber, 0);
  }

  private static double logWeight(@Nullable HalfLife halfLife, long rowNumber, long time) {
    long stamp = halfLife != null && halfLife.byTime() ? time : rowNumber;
    return halfLife == null || stamp == LearningClock.UNSET
        ? 0
        : Math.log(2) * (double) stamp / halfLife.length();
  }

  void write(ByteWriter out) {
    out.putDouble(halfLife == null ? 0 : halfLife.length())
        .putBoolean(halfLife != null && halfLife.byTime())
        .putBoolean(adapts);
  }

  static RowWeights read(ByteReader in) {
    HalfLife stored = new HalfLife(in.getDouble(), in.getBoolean());
    return new RowWeights(stored.length() > 0 ? stored : null, in.getBoolean());
  }
}
