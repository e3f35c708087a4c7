package dev.discern.core.internal.candidates.trees;

/**
 * How trees are grown. The values were chosen on the tables and streams of docs/flexible.md.
 *
 * @param trees the most that are grown
 * @param rate the share of its Newton step that a leaf takes
 * @param rowShare of the rows, the share that chooses one tree's splits
 * @param ridge added to the curvature of a leaf
 */
record BoostingOptions(
    int trees, int leaves, double rate, double rowShare, int inputsPerSplit, double ridge) {
  /** The scores that an ensemble may hold, at 4 bytes each. */
  private static final int MOST_STREAM_SCORES = 250_000;

  private static final int MOST_BATCH_SCORES = 1_000_000;

  /** Roughly the passes over a row's value that one ensemble of a batch may take: two seconds. */
  private static final double BATCH_WORK = 2e8;

  /** A split tries at most this many inputs, which bounds its cost on wide rows. */
  private static final int MOST_INPUTS_PER_SPLIT = 32;

  /** Few trees with long steps, whose splits are chosen on at most 3,000 rows each. */
  static BoostingOptions forStream(BinnedRows rows) {
    int leaves = Math.max(4, Math.min(16, rows.size() / 40));
    int trees = Math.min(40, affordable(MOST_STREAM_SCORES, leaves, rows));
    double rowShare = Math.min(0.6, 3000.0 / rows.size());
    return new BoostingOptions(trees, leaves, 0.3, rowShare, inputs(rows, 0.5), 1);
  }

  /** Many trees with short steps, which grow longer where fewer trees can be afforded. */
  static BoostingOptions forBatch(BinnedRows rows, int leaves) {
    int inputs = inputs(rows, 0.3);
    int inTime = (int) (BATCH_WORK / rows.size() / (inputs + 6 + 2 * rows.classes.size()));
    int trees =
        Math.min(Math.max(40, Math.min(400, inTime)), affordable(MOST_BATCH_SCORES, leaves, rows));
    double rate = Math.min(0.3, (rows.classes.size() == 2 ? 30.0 : 60.0) / trees);
    return new BoostingOptions(
        trees, leaves, rate, Math.min(0.65, 15_000.0 / rows.size()), inputs, 3);
  }

  private static int affordable(int scores, int leaves, BinnedRows rows) {
    return Math.max(1, scores / (2 * leaves * rows.classes.size()));
  }

  private static int inputs(BinnedRows rows, double share) {
    int all = rows.inputs.size();
    return Math.min(
        Math.min(all, MOST_INPUTS_PER_SPLIT), Math.max(3, (int) Math.ceil(share * all)));
  }

  BoostingOptions withTrees(int count) {
    return new BoostingOptions(count, leaves, rate, rowShare, inputsPerSplit, ridge);
  }
}
