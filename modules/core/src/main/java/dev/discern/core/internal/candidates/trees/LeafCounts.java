package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;
import java.util.List;

/**
 * What the leaves have learned since their trees were grown: for each leaf and class, the weight of
 * the rows that came, and the weight that the trees expected. Their ratio corrects the posterior,
 * as one step of iterative scaling. Only the first trees are counted, because they divide the rows
 * most broadly. Both sums are linear in the rows, so a row fades, and can be taken out, exactly.
 *
 * <pre>
 * double epoch | doubles observed, expected
 * </pre>
 */
final class LeafCounts {
  private static final int MOST_TREES = 12;

  /** Bounds the counts, which every fit reads, where there are many classes. */
  private static final int MOST_COUNTS = 8_000;

  /** Both counts start from this many rows, so that a single row moves a leaf only a little. */
  private static final double SMOOTHING = 2;

  /** Weights grow to e³⁰ before all are scaled back. */
  private static final double MOST_GROWTH = 30;

  private final int classes;

  /** Where each counted tree's nodes start. The last place holds the sums over all rows. */
  private final int[] starts;

  private final double[] observed;
  private final double[] expected;

  /** The logarithm of the weight of a row that counts as 1. */
  private double epoch;

  LeafCounts(Ensemble ensemble, double epoch) {
    classes = ensemble.classes.size();
    int[] places = new int[MOST_TREES + 1];
    int trees = 0;
    for (;
        trees < Math.min(MOST_TREES, ensemble.trees.length) && places[trees] < MOST_COUNTS;
        trees++) {
      places[trees + 1] = places[trees] + ensemble.trees[trees].nodes() * classes;
    }
    starts = Arrays.copyOf(places, trees + 1);
    observed = new double[starts[trees] + classes];
    expected = new double[observed.length];
    this.epoch = epoch;
  }

  private LeafCounts(LeafCounts other) {
    classes = other.classes;
    starts = other.starts;
    observed = other.observed.clone();
    expected = other.expected.clone();
    epoch = other.epoch;
  }

  LeafCounts copy() {
    return new LeafCounts(this);
  }

  /**
   * Starts both counts from the rows that the trees were grown from, so that every ratio starts at
   * 1.
   */
  void seed(BinnedRows rows, Ensemble ensemble) {
    double[] perWeight = new double[classes];
    for (int i = 0; i < rows.size(); i++) {
      perWeight[rows.labels[i]] += rows.weights[i];
    }
    double total = Math.exp(Math.min(MOST_GROWTH, rows.logTotal - epoch));
    Arrays.setAll(perWeight, k -> total * rows.priors[k] / perWeight[k]);
    int[] leaves = new int[rows.size()];
    for (int t = 0; t < starts.length; t++) {
      if (t < trees()) {
        rows.findLeaves(ensemble.trees[t], leaves, new int[leaves.length], new int[leaves.length]);
      } else {
        Arrays.fill(leaves, 0);
      }
      for (int i = 0; i < leaves.length; i++) {
        int k = rows.labels[i];
        observed[starts[t] + leaves[i] * classes + k] += rows.weights[i] * perWeight[k];
      }
    }
    System.arraycopy(observed, 0, expected, 0, observed.length);
  }

  int trees() {
    return starts.length - 1;
  }

  /** Where the counts of a node start. */
  int place(int tree, int node) {
    return starts[tree] + node * classes;
  }

  /** Makes rows that were stamped by another clock count as they did there. */
  void shift(double by) {
    epoch += by;
  }

  /**
   * @param sign 1 to add the row that was last walked, and −1 to take it out
   */
  void count(Ensemble.Walker row, int label, double logWeight, int sign) {
    if (logWeight - epoch > MOST_GROWTH) {
      Packed.scale(observed, Math.exp(epoch - logWeight));
      Packed.scale(expected, Math.exp(epoch - logWeight));
      epoch = logWeight;
    }
    double weight = sign * Math.exp(logWeight - epoch);
    for (int t = 0; t < starts.length; t++) {
      int at = t < trees() ? place(t, row.leaves[t]) : starts[t];
      observed[at + label] += weight;
      for (int k = 0; k < classes; k++) {
        expected[at + k] += weight * row.posteriors[k];
      }
    }
  }

  /**
   * Observed over expected, by {@link #place} and class. A change in a class's overall frequency is
   * divided out, because the blend has evidence of its own for that.
   *
   * @param now the logarithm of the weight of a row that came now
   */
  float[] ratios(double now) {
    double smoothing =
        SMOOTHING * Math.exp(Math.max(-MOST_GROWTH, Math.min(2 * MOST_GROWTH, now - epoch)));
    int sums = starts[trees()];
    float[] ratios = new float[sums];
    for (int k = 0; k < classes; k++) {
      double overall =
          (Math.max(0, observed[sums + k]) + smoothing)
              / (Math.max(0, expected[sums + k]) + smoothing);
      for (int at = k; at < sums; at += classes) {
        double came = observed[at] > 0 ? observed[at] : 0;
        double due = expected[at] > 0 ? expected[at] : 0;
        ratios[at] = (float) ((came + smoothing) / (due * overall + smoothing));
      }
    }
    return ratios;
  }

  void write(ByteWriter out) {
    out.putDouble(epoch).putDoubles(observed).putDoubles(expected);
  }

  static LeafCounts read(ByteReader in, Ensemble ensemble) {
    LeafCounts counts = new LeafCounts(ensemble, in.getDouble());
    for (double[] sums : List.of(counts.observed, counts.expected)) {
      System.arraycopy(in.getDoubles(sums.length), 0, sums, 0, sums.length);
      if (!Double.isFinite(counts.epoch + Arrays.stream(sums).sum())) {
        throw in.damaged("the counts of its leaves are not finite");
      }
    }
    return counts;
  }
}
