package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;

/**
 * Decides when a stream's trees are grown again: when enough of the sample is new, when their
 * errors have risen, or when they hold a row or feature that has been taken out.
 *
 * <pre>
 * long turnover, outdated, newest row | int grown on, their weight | boolean inherited
 * </pre>
 */
final class GrowthSchedule {
  /** Fewer new rows than this are not worth new trees. */
  static final int LEAST_ROWS = 50;

  /** Trees are grown again when this share of their sample is new, or all of it if unused. */
  private static final double TURNOVER = 0.4;

  /** A row of a class that the trees do not know counts as this many new rows. */
  private static final int NEW_CLASS_TURNOVER = 10;

  /** Each learned row adds this much to the {@link #allowance}. */
  private static final int ALLOWANCE_PER_ROW = 5;

  /** What had called for new trees when a growth began. That growth settles no more than this. */
  record Start(long turnover, long outdated) {}

  /** The rows that have entered the sample since the trees were grown. */
  private long turnover;

  /** The rows and features of the trees that have been taken out since they were grown. */
  private long outdated;

  /** The highest row number that trees have been, or are being, grown from. */
  private long newestRow = Long.MIN_VALUE;

  /** How many rows the trees were grown from. */
  private int grownOn;

  /** How many new rows would weigh as much as those did; fewer, if they had faded. */
  private int grownWeight;

  /** Whether the trees come from a model, and so from rows that the sample lacks. */
  private boolean inherited;

  /** Whether the trees have been making more errors since they were grown. Not stored. */
  private boolean worse;

  /**
   * The rows that trees may still be grown from because of errors, which bounds the work for each
   * learned row. Not stored.
   */
  private long allowance = SampleLimit.STREAM_ROWS;

  /** Takes what a learned row showed of the trees' errors. */
  void rowLearned(ErrorRise.Alarm alarm, int capacity) {
    worse |= alarm != ErrorRise.Alarm.NONE;
    inherited &= alarm != ErrorRise.Alarm.JUMP;
    allowance = Math.min(2L * capacity, allowance + ALLOWANCE_PER_ROW);
  }

  void rowSampled(boolean ofNewClass) {
    turnover += ofNewClass ? NEW_CLASS_TURNOVER : 1;
  }

  /** A row that the trees may have been grown from has been unlearned. */
  void rowWithdrawn() {
    outdated++;
  }

  void treesDropped() {
    inherited = false;
    outdated++;
  }

  void treesInherited(GrowthSchedule from) {
    grownOn = from.grownOn;
    grownWeight = from.grownWeight;
    inherited = true;
  }

  /**
   * @param used whether the blend uses the trees
   */
  boolean isDue(boolean hasTrees, boolean used, int sampleSize, int capacity) {
    if (inherited && hasTrees && sampleSize < Math.min(grownOn, capacity / 2)) {
      return false;
    }
    boolean outgrown =
        turnover
            >= Math.max(LEAST_ROWS, (used ? TURNOVER : 1) * Math.max(grownWeight, grownOn / 4));
    return outgrown || (worse && allowance >= sampleSize) || (outdated > 0 && (used || !hasTrees));
  }

  Start start(Growth growth) {
    newestRow = Math.max(newestRow, growth.newestRow());
    return new Start(turnover, outdated);
  }

  void finish(Growth growth, Start start) {
    turnover -= start.turnover;
    outdated -= start.outdated;
    grownOn = growth.rows();
    grownWeight = growth.weight();
    inherited = false;
    worse = false;
    allowance = Math.max(0, allowance - growth.rows());
  }

  /** Whether the sample has taken rows that the trees were not grown from. */
  boolean hasNewRows() {
    return turnover > 0;
  }

  long newestRow() {
    return newestRow;
  }

  int grownOn() {
    return grownOn;
  }

  /** Copies the fields that are stored. */
  GrowthSchedule copy() {
    GrowthSchedule copy = new GrowthSchedule();
    copy.turnover = turnover;
    copy.outdated = outdated;
    copy.newestRow = newestRow;
    copy.grownOn = grownOn;
    copy.grownWeight = grownWeight;
    copy.inherited = inherited;
    return copy;
  }

  void write(ByteWriter out) {
    out.putLong(turnover).putLong(outdated).putLong(newestRow);
    out.putInt(grownOn).putInt(grownWeight).putBoolean(inherited);
  }

  static GrowthSchedule read(ByteReader in) {
    GrowthSchedule read = new GrowthSchedule();
    read.turnover = in.getLong();
    read.outdated = in.getLong();
    read.newestRow = in.getLong();
    read.grownOn = in.getInt();
    read.grownWeight = in.getInt();
    read.inherited = in.getBoolean();
    return read;
  }
}
