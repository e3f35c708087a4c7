package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Gradient boosting of the multinomial log loss (Friedman, 2001), the same on every run. */
final class Boosting {
  /** The largest Newton step of a leaf, in nats. A rare class's first steps would be far larger. */
  private static final double LONGEST_STEP = 4;

  /** The sizes of tree that are tried on a batch: for sums of simple effects, and for the rest. */
  private static final int[] BATCH_LEAVES = {6, 24};

  /** One row in this many is held out to choose the size and number of the trees. */
  private static final int HOLD_OUT = 4;

  /** The search for the number of trees ends after this many trees that did not help. */
  private static final int PATIENCE = 30;

  private final BinnedRows rows;
  private final BoostingOptions options;
  private final int classes;
  private final double[] weights;

  /** By row and then by class. */
  private final double[] posteriors;

  private final double[] gains;
  private final int[] leaves;
  private final int[] order;
  private final int[] spare;
  private final TreeGrower grower;

  private Boosting(BinnedRows rows, BoostingOptions options, double[] weights) {
    this.rows = rows;
    this.options = options;
    this.weights = weights;
    classes = rows.classes.size();
    double[] shares = new double[classes];
    for (int i = 0; i < rows.size(); i++) {
      shares[rows.labels[i]] += rows.weights[i];
    }
    Packed.scale(shares, 1 / Arrays.stream(shares).sum());
    posteriors = new double[rows.size() * classes];
    Arrays.setAll(posteriors, i -> shares[i % classes]);
    gains = new double[rows.inputs.size()];
    leaves = new int[rows.size()];
    order = new int[rows.size()];
    spare = new int[rows.size()];
    grower = new TreeGrower(rows, options, new SplittableRandom(rows.size()));
  }

  static Ensemble grow(BinnedRows rows, BoostingOptions options) {
    Boosting boosting = new Boosting(rows, options, rows.weights);
    Tree[] trees = new Tree[options.trees()];
    Arrays.setAll(trees, t -> boosting.next());
    return new Ensemble(rows.classes, rows.priors, rows.inputs, boosting.gains, trees);
  }

  /** The size and number of trees that do best on rows that are held out. */
  static BoostingOptions choose(BinnedRows rows) {
    double[] weights = rows.weights.clone();
    for (int i = HOLD_OUT - 1; i < weights.length; i += HOLD_OUT) {
      weights[i] = 0;
    }
    BoostingOptions best = BoostingOptions.forBatch(rows, BATCH_LEAVES[0]);
    double bestLoss = Double.POSITIVE_INFINITY;
    for (int leaves : BATCH_LEAVES) {
      BoostingOptions options = BoostingOptions.forBatch(rows, leaves);
      Boosting boosting = new Boosting(rows, options, weights);
      double least = Double.POSITIVE_INFINITY;
      int count = 0;
      for (int t = 1; t <= options.trees() && t <= count + PATIENCE; t++) {
        boosting.next();
        double loss = boosting.heldOutLoss();
        if (loss < least) {
          least = loss;
          count = t;
        }
      }
      if (least < bestLoss) {
        bestLoss = least;
        // The count was chosen on three quarters of the rows, and all the rows support a few more
        // trees.
        best = options.withTrees(Math.min(options.trees(), count + count / 5));
      }
    }
    return best;
  }

  private double heldOutLoss() {
    double loss = 0;
    for (int i = HOLD_OUT - 1; i < weights.length; i += HOLD_OUT) {
      loss -= rows.weights[i] * Math.log(posteriors[i * classes + rows.labels[i]] + 1e-12);
    }
    return loss;
  }

  private Tree next() {
    Tree tree = grower.grow(posteriors, weights, gains);
    rows.findLeaves(tree, leaves, order, spare);
    setScores(tree);
    double[] factors = new double[tree.scores.length];
    Arrays.setAll(factors, i -> Math.exp(tree.scores[i]));
    for (int i = 0, at = 0; i < leaves.length; i++, at += classes) {
      int leaf = leaves[i] * classes;
      double sum = 0;
      for (int k = 0; k < classes; k++) {
        posteriors[at + k] *= factors[leaf + k];
        sum += posteriors[at + k];
      }
      double scale = 1 / sum;
      for (int k = 0; k < classes; k++) {
        posteriors[at + k] *= scale;
      }
    }
    return tree;
  }

  /** Each leaf takes a damped Newton step for each class, on all its rows. */
  private void setScores(Tree tree) {
    double[] gradients = new double[tree.scores.length];
    double[] curvatures = new double[tree.scores.length];
    double[] sizes = new double[tree.nodes()];
    for (int i = 0, at = 0; i < leaves.length; i++, at += classes) {
      int leaf = leaves[i] * classes;
      double weight = weights[i];
      sizes[leaves[i]] += weight;
      gradients[leaf + rows.labels[i]] += weight;
      for (int k = 0; k < classes; k++) {
        double expected = weight * posteriors[at + k];
        gradients[leaf + k] -= expected;
        curvatures[leaf + k] += expected * (1 - posteriors[at + k]);
      }
    }
    double rate = options.rate() * (classes - 1) / classes;
    for (int node = tree.nodes() - 1; node >= 0; node--) {
      boolean leaf = tree.inputs[node] == Tree.LEAF;
      int child = tree.children[node];
      sizes[node] = leaf ? sizes[node] : sizes[child] + sizes[child + 1];
      for (int k = 0, at = node * classes; k < classes; k++, at++) {
        if (leaf) {
          double step = gradients[at] / (curvatures[at] + options.ridge());
          tree.scores[at] = (float) (rate * Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step)));
        } else {
          double share = sizes[child] / sizes[node];
          tree.scores[at] =
              (float)
                  (share * tree.scores[child * classes + k]
                      + (1 - share) * tree.scores[(child + 1) * classes + k]);
        }
      }
    }
  }
}
