package dev.discern.core.internal.candidates.trees;

import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Grows the splits of one tree after another, best split first, from histograms of the gradient of
 * the log loss. With more than two classes each node is split for the class that it fits worst, so
 * a tree costs no more histograms for hundreds of classes than for two.
 */
final class TreeGrower {
  /** The least curvature, Σ p(1 − p), on either side of a split. */
  private static final double LEAST_CURVATURE = 0.5;

  /** Pulls a level's mean gradient toward zero when the levels are put in order. */
  private static final double LEVEL_RIDGE = 10;

  /** Putting levels in order fits noise, which gains about this much for each level. */
  private static final double LEVEL_PENALTY = 0.5;

  /** A node with its rows, which are a range of {@link #order}, and its best split. */
  private static final class Node {
    final int index;
    final int from;
    final int to;
    int input = Tree.LEAF;
    long mask;
    double gain = 1e-3;

    Node(int index, int from, int to) {
      this.index = index;
      this.from = from;
      this.to = to;
    }
  }

  private final BinnedRows rows;
  private final BoostingOptions options;
  private final SplittableRandom random;
  private final int classes;
  private final int[] order;
  private final int[] spare;
  private final int[] shuffledInputs;

  /** For each row of the node in hand, its gradient and then its curvature. */
  private final float[] derivatives;

  /** The gradients and curvatures, summed by bin. */
  private final float[] histogram = new float[2 * BinnedInput.BINS];

  private final int[] binOrder = new int[BinnedInput.BINS];
  private final double[] binKeys = new double[BinnedInput.BINS];

  TreeGrower(BinnedRows rows, BoostingOptions options, SplittableRandom random) {
    this.rows = rows;
    this.options = options;
    this.random = random;
    classes = rows.classes.size();
    order = new int[rows.size()];
    spare = new int[rows.size()];
    derivatives = new float[2 * rows.size()];
    shuffledInputs = IntStream.range(0, rows.inputs.size()).toArray();
  }

  /**
   * A tree whose scores are yet to be set.
   *
   * @param posteriors by row and then by class
   * @param weights 0 for a row that is held out
   * @param gains by input; the tree's are added
   */
  Tree grow(double[] posteriors, double[] weights, double[] gains) {
    int most = 2 * options.leaves() - 1;
    int[] inputs = new int[most];
    int[] children = new int[most];
    long[] masks = new long[most];
    Arrays.fill(inputs, Tree.LEAF);
    Queue<Node> open = new PriorityQueue<>((a, b) -> Double.compare(b.gain, a.gain));
    open.add(search(new Node(0, 0, drawRows(weights)), posteriors, weights));
    int nodes = 1;
    for (Node best = open.remove(); best.input != Tree.LEAF; best = open.remove()) {
      inputs[best.index] = best.input;
      children[best.index] = nodes;
      masks[best.index] = best.mask;
      gains[best.input] += best.gain;
      nodes += 2;
      if (nodes == most) {
        break;
      }
      int middle = rows.partition(best.input, best.mask, order, best.from, best.to, spare);
      open.add(search(new Node(nodes - 2, best.from, middle), posteriors, weights));
      open.add(search(new Node(nodes - 1, middle, best.to), posteriors, weights));
    }
    return new Tree(
        Arrays.copyOf(inputs, nodes),
        Arrays.copyOf(children, nodes),
        Arrays.copyOf(masks, nodes),
        classes);
  }

  /** Draws this tree's share of the rows, and returns how many there are. */
  private int drawRows(double[] weights) {
    int count = 0;
    // Draw one row from each stretch, so that only the drawn rows cost a random number.
    double stretch = 1 / options.rowShare();
    for (double from = 0; from < weights.length; from += stretch) {
      int row = Math.min(weights.length - 1, (int) (from + stretch * random.nextDouble()));
      if (weights[row] > 0 && (count == 0 || order[count - 1] != row)) {
        order[count++] = row;
      }
    }
    return count;
  }

  /** Finds the node's best split among a random share of the inputs. */
  private Node search(Node node, double[] posteriors, double[] weights) {
    int target = classes == 2 ? 0 : worstClass(node, posteriors, weights);
    double gradient = 0;
    double curvature = 0;
    for (int i = node.from; i < node.to; i++) {
      int row = order[i];
      double p = posteriors[row * classes + target];
      derivatives[2 * i] = (float) (weights[row] * ((rows.labels[row] == target ? 1 : 0) - p));
      derivatives[2 * i + 1] = (float) (weights[row] * (p * (1 - p) + 1e-6));
      gradient += derivatives[2 * i];
      curvature += derivatives[2 * i + 1];
    }
    // The options may come from a larger sample, in which more levels were common enough.
    int tried = Math.min(options.inputsPerSplit(), shuffledInputs.length);
    for (int n = 0; n < tried && curvature >= 2 * LEAST_CURVATURE; n++) {
      int pick = n + random.nextInt(shuffledInputs.length - n);
      int input = shuffledInputs[pick];
      shuffledInputs[pick] = shuffledInputs[n];
      shuffledInputs[n] = input;
      fillHistogram(node, rows.byInput[input]);
      BinnedInput binned = rows.inputs.get(input);
      int filled = orderBins(binned, gradient / curvature);
      scan(node, input, filled, gradient, curvature);
      if (binned.ordered() && histogram[1] > 0) {
        // Gaps were tried beside the lowest values; now they go beside the highest.
        System.arraycopy(binOrder, 1, binOrder, 0, filled - 1);
        binOrder[filled - 1] = 0;
        scan(node, input, filled, gradient, curvature);
      }
    }
    return node;
  }

  private int worstClass(Node node, double[] posteriors, double[] weights) {
    double[] misfit = new double[classes];
    int[] counts = new int[classes];
    for (int i = node.from; i < node.to; i++) {
      int row = order[i];
      int label = rows.labels[row];
      double residual = 1 - posteriors[row * classes + label];
      misfit[label] += weights[row] * residual * residual;
      counts[label]++;
    }
    int worst = 0;
    for (int k = 0; k < classes; k++) {
      // The random factor keeps a class that cannot be fitted from taking every split.
      misfit[k] *= (node.to - node.from - counts[k]) * random.nextDouble();
      worst = misfit[k] > misfit[worst] ? k : worst;
    }
    return worst;
  }

  private void fillHistogram(Node node, byte[] bins) {
    Arrays.fill(histogram, 0);
    for (int i = node.from; i < node.to; i++) {
      int at = 2 * bins[order[i]];
      histogram[at] += derivatives[2 * i];
      histogram[at + 1] += derivatives[2 * i + 1];
    }
  }

  /** Lists the bins that have rows, levels by their mean gradient, and returns how many. */
  private int orderBins(BinnedInput input, double mean) {
    int filled = 0;
    for (int bin = 0; bin < input.bins(); bin++) {
      if (histogram[2 * bin + 1] > 0) {
        int at = filled++;
        if (!input.ordered()) {
          double curvature = histogram[2 * bin + 1];
          binKeys[bin] = (histogram[2 * bin] - mean * curvature) / (curvature + LEVEL_RIDGE);
          for (; at > 0 && binKeys[binOrder[at - 1]] > binKeys[bin]; at--) {
            binOrder[at] = binOrder[at - 1];
          }
        }
        binOrder[at] = bin;
      }
    }
    return filled;
  }

  private void scan(Node node, int input, int filled, double gradient, double curvature) {
    BinnedInput binned = rows.inputs.get(input);
    double ridge = options.ridge();
    double whole = gradient * gradient / (curvature + ridge);

    double handicap = binned.ordered() ? 0 : LEVEL_PENALTY * (filled - 2);
    double g = 0;
    double h = 0;
    int best = -1;
    boolean rightIsLarger = false;
    for (int i = 0; i < filled - 1; i++) {
      g += histogram[2 * binOrder[i]];
      h += histogram[2 * binOrder[i] + 1];
      double rest = curvature - h;
      // The gain is a sum of two fractions; comparing without dividing is several times as fast.
      double above = g * g * (rest + ridge) + (gradient - g) * (gradient - g) * (h + ridge);
      double below = (h + ridge) * (rest + ridge);
      if (above > (node.gain + whole + handicap) * below
          && h >= LEAST_CURVATURE
          && rest >= LEAST_CURVATURE) {
        node.gain = above / below - whole - handicap;
        best = i;
        rightIsLarger = rest > h;
      }
    }
    if (best >= 0) {
      node.input = input;
      node.mask = mask(binned, best, filled, rightIsLarger);
    }
  }

  /** A gap or level that the node has no row of goes with the larger side. */
  private long mask(BinnedInput input, int last, int filled, boolean rightIsLarger) {
    long mask = rightIsLarger ? -1 : 0;
    if (input.ordered()) {
      int above = binOrder[last + 1];
      int first =
          above == 0
              ? BinnedInput.BINS
              : binOrder[last] == 0 ? 1 : (binOrder[last] + above + 1) / 2;
      mask = (mask & 1) | (first == BinnedInput.BINS ? 0 : -1L << first);
    }
    for (int i = 0; i < filled; i++) {
      mask = i > last ? mask | (1L << binOrder[i]) : mask & ~(1L << binOrder[i]);
    }
    return mask;
  }
}
