package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;

/** A sample in the form that trees are grown from. */
final class BinnedRows {
  /** Keeps the prior of a class that has faded away above zero. */
  private static final double LEAST_PRIOR = 1e-9;

  final List<String> classes;
  final List<BinnedInput> inputs = new ArrayList<>();
  final int[] labels;
  final byte[][] byInput;

  /**
   * The weights of a class's rows sum to its effective number of rows. So a rare class weighs more
   * here than it does in the stream, which changes the priors but not the ratios of the
   * likelihoods.
   */
  final double[] weights;

  /** The shares of the classes among all the rows that the sample stands for. */
  final double[] priors;

  /** The logarithm of the weight of all those rows. */
  final double logTotal;

  BinnedRows(SortedMap<String, List<PrioritySample.Entry>> sample, Features features, int layers) {
    classes = List.copyOf(sample.keySet());
    Row[] rows =
        sample.values().stream()
            .flatMap(List::stream)
            .map(PrioritySample.Entry::row)
            .toArray(Row[]::new);
    labels = new int[rows.length];
    weights = new double[rows.length];
    double[] logSums = new double[classes.size()];
    int from = 0;
    int k = 0;
    for (List<PrioritySample.Entry> entries : sample.values()) {
      Arrays.fill(labels, from, from + entries.size(), k);
      logSums[k++] = weigh(entries, from);
      from += entries.size();
    }
    double top = Arrays.stream(logSums).max().orElse(0);
    logTotal = top + Math.log(Arrays.stream(logSums).map(one -> Math.exp(one - top)).sum());
    priors =
        Arrays.stream(logSums)
            .map(one -> Math.max(LEAST_PRIOR, Math.exp(one - logTotal)))
            .toArray();
    List<byte[]> columns = new ArrayList<>();
    for (BinnedInput input : BinnedInput.of(features, rows, layers)) {
      byte[] bins = input.bins(rows);
      if (IntStream.range(1, bins.length).anyMatch(i -> bins[i] != bins[0])) {
        inputs.add(input);
        columns.add(bins);
      }
    }
    byInput = columns.toArray(byte[][]::new);
  }

  /** Sets the weights of one class's rows, and returns the logarithm of what they stand for. */
  private double weigh(List<PrioritySample.Entry> entries, int from) {
    double top = entries.stream().mapToDouble(PrioritySample.Entry::represented).max().orElse(0);
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < entries.size(); i++) {
      double weight = Math.exp(entries.get(i).represented() - top);
      weights[from + i] = weight;
      sum += weight;
      squares += weight * weight;
    }
    for (int i = 0; i < entries.size(); i++) {
      weights[from + i] *= sum / squares;
    }
    return top + Math.log(sum);
  }

  int size() {
    return labels.length;
  }

  /**
   * Sets each row's leaf.
   *
   * @param order room for the rows' numbers
   * @param spare the same
   */
  void findLeaves(Tree tree, int[] leaves, int[] order, int[] spare) {
    int[] from = new int[tree.nodes()];
    int[] to = new int[tree.nodes()];
    to[0] = size();
    for (int i = 0; i < order.length; i++) {
      order[i] = i;
    }
    for (int node = 0; node < tree.nodes(); node++) {
      if (tree.inputs[node] == Tree.LEAF) {
        for (int i = from[node]; i < to[node]; i++) {
          leaves[order[i]] = node;
        }
      } else {
        int child = tree.children[node];
        int middle =
            partition(tree.inputs[node], tree.masks[node], order, from[node], to[node], spare);
        from[child] = from[node];
        to[child] = middle;
        from[child + 1] = middle;
        to[child + 1] = to[node];
      }
    }
  }

  /** Moves the rows of a range that the mask lacks to its front, and returns where they end. */
  int partition(int input, long mask, int[] order, int from, int to, int[] spare) {
    byte[] bins = byInput[input];
    int left = from;
    int right = 0;
    for (int i = from; i < to; i++) {
      int row = order[i];
      int side = (int) ((mask >>> bins[row]) & 1);
      order[left] = row;
      spare[right] = row;
      left += 1 - side;
      right += side;
    }
    System.arraycopy(spare, 0, order, left, right);
    return left;
  }
}
