package dev.discern.core.internal.learn;

import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The weights of a blend that give weighted rows the least log loss, by Newton's method. It solves
 * for a batch what {@link StackingWeights} follows on a stream.
 */
final class BatchStacking {
  /** Holds the weights near their start as firmly as about this many rows would. */
  private static final double RIDGE = 2;

  private static final int MOST_STEPS = 25;
  private static final int SWEEPS = 200;
  private static final double LEAST_GAIN = 1e-6;

  private record Case(double[][] evidence, int actual, double weight) {}

  private final List<CandidateScore> start;
  private final int candidates;
  private final List<Case> cases = new ArrayList<>();
  private final Map<BitSet, Solution> solved = new HashMap<>();

  /**
   * @param start candidates first
   */
  BatchStacking(List<CandidateScore> start) {
    this.start = start;
    candidates = (int) start.stream().filter(CandidateScore::candidate).count();
  }

  /** Takes over the evidence about one row, whose class has the given position. */
  void add(double[][] evidence, int actual, double weight) {
    cases.add(new Case(evidence, actual, weight));
    solved.clear();
  }

  int cases() {
    return cases.size();
  }

  /** The weights, and the mean log loss that they give. */
  record Solution(List<CandidateScore> scores, double logLoss) {}

  /**
   * @param unused the evidence that gets no weight
   */
  Solution solve(BitSet unused) {
    return solved.computeIfAbsent(unused, this::search);
  }

  private Solution search(BitSet unused) {
    double[] weights = new double[start.size()];
    Arrays.setAll(weights, i -> unused.get(i) ? 0 : start.get(i).weight());
    double loss = loss(weights);
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] direction = newtonStep(weights, unused);
      double[] next = weights;
      double nextLoss = Double.POSITIVE_INFINITY;
      for (double length = 1; !(nextLoss < loss) && length > 1e-3; length /= 2) {
        next = weights.clone();
        Packed.addScaled(next, length, direction);
        nextLoss = loss(next);
      }
      weights = nextLoss < loss ? next : weights;
      if (!(nextLoss < loss * (1 - LEAST_GAIN))) {
        break;
      }
      loss = nextLoss;
    }
    double rows = cases.stream().mapToDouble(Case::weight).sum();
    return new Solution(scores(weights), logLoss(weights) / Math.max(1, rows));
  }

  private double loss(double[] weights) {
    double loss = 0;
    for (int i = 0; i < weights.length; i++) {
      loss += RIDGE / 2 * Math.pow(weights[i] - start.get(i).weight(), 2);
    }
    return loss + logLoss(weights);
  }

  private double logLoss(double[] weights) {
    double loss = 0;
    for (Case one : cases) {
      double[] chances = new double[one.evidence[0].length];
      Stacking.posteriors(weights, one.evidence, chances);
      loss -= one.weight * Math.log(Math.max(Double.MIN_NORMAL, chances[one.actual]));
    }
    return loss;
  }

  private double[] newtonStep(double[] weights, BitSet unused) {
    int size = weights.length;
    double[] gradient = new double[size];
    double[][] curvature = new double[size][size];
    for (int i = 0; i < size; i++) {
      gradient[i] = RIDGE * (weights[i] - start.get(i).weight());
      curvature[i][i] = RIDGE;
    }
    double[] expected = new double[size];
    double[] apart = new double[size];
    for (Case one : cases) {
      double[] chances = new double[one.evidence[0].length];
      Stacking.posteriors(weights, one.evidence, chances);
      for (int i = 0; i < size; i++) {
        expected[i] = Kernels.BEST.dot(chances, 0, one.evidence[i], 0, chances.length);
        gradient[i] += one.weight * (expected[i] - one.evidence[i][one.actual]);
      }
      for (int k = 0; k < chances.length; k++) {
        for (int i = 0; i < size; i++) {
          apart[i] = one.evidence[i][k] - expected[i];
        }
        for (int i = 0; i < size && chances[k] > 1e-9; i++) {
          Packed.addScaled(curvature[i], one.weight * chances[k] * apart[i], apart);
        }
      }
    }
    // Infinite curvature keeps an unused weight from moving.
    unused.stream().forEach(i -> curvature[i][i] = Double.POSITIVE_INFINITY);
    double[] moved = weights.clone();
    Stacking.step(moved, candidates, gradient, curvature, SWEEPS);
    Packed.addScaled(moved, -1, weights);
    return moved;
  }

  private List<CandidateScore> scores(double[] weights) {
    double judged = cases.stream().mapToDouble(Case::weight).sum();
    List<CandidateScore> scores = new ArrayList<>();
    for (int i = 0; i < weights.length; i++) {
      double right = 0;
      for (Case one : cases) {
        right += Stacking.choiceAlone(one.evidence, i, candidates) == one.actual ? one.weight : 0;
      }
      scores.add(
          new CandidateScore(start.get(i).name(), i < candidates, weights[i], judged, right));
    }
    return scores;
  }
}
