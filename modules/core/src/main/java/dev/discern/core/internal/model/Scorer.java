package dev.discern.core.internal.model;

import dev.discern.core.internal.linalg.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/** Scores rows on one thread without allocating, and holds the last result. */
public final class Scorer {
  /** A member's doubt about a class counts in full up to about this many nats, then as its log. */
  private static final double SOFTNESS = 2;

  /** How many numbers the models for patterns of missing features may hold together. */
  private static final long MARGINAL_BUDGET = 2_000_000;

  private final Classifier model;
  private final Gaussians.Scratch scratch;
  private final double[] x;
  private final double[] scores;
  private final double[] one;
  private final double[] posteriors;
  private final Map<BitSet, Scorer> marginals = new HashMap<>();
  private Scorer last = this;
  private int likeliest;
  private int predicted;

  Scorer(Classifier model) {
    this.model = model;
    int classes = model.classes().size();
    scratch = new Gaussians.Scratch(model.frame.dimension(), classes);
    x = new double[model.frame.dimension()];
    scores = new double[classes];
    one = new double[classes];
    posteriors = new double[classes];
  }

  /** Scores a row that has every feature. */
  public void score(double[] row) {
    last = this;
    model.frame.place(row, x);
    if (model.weights.length == 0) {
      model.members[0].logDensities(x, scratch, scores);
    } else {
      blend();
    }
    int best = 0;
    double top = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < posteriors.length; k++) {
      double score = finite(scores[k] + model.offsets[k]);
      scores[k] = score;
      if (score > top) {
        top = score;
        best = k;
      }
    }

    double sum = 0;
    for (int k = 0; k < posteriors.length; k++) {
      scores[k] = Math.exp(scores[k] - top);
      sum += scores[k];
    }
    double scale = 1 / sum;
    for (int k = 0; k < posteriors.length; k++) {
      posteriors[k] = scores[k] * scale;
    }
    likeliest = best;
    predicted = model.decision.choose(posteriors, best, one);
  }

  /** Scores a row on the features that it has; NaN marks one that is missing. */
  public void scorePresent(double[] row) {
    BitSet missing = null;
    for (int i = 0; i < x.length; i++) {
      if (Double.isNaN(row[model.frame.columns()[i]])) {
        missing = missing == null ? new BitSet() : missing;
        missing.set(i);
      }
    }
    if (missing == null) {
      score(row);
      return;
    }
    if (marginals.size() * (model.size() + 500) > MARGINAL_BUDGET
        && !marginals.containsKey(missing)) {
      marginals.clear();
    }
    last =
        marginals.computeIfAbsent(
            missing,
            gaps ->
                model
                    .marginal(IntStream.range(0, x.length).filter(i -> !gaps.get(i)).toArray())
                    .scorer());
    last.score(row);
    System.arraycopy(last.posteriors, 0, posteriors, 0, posteriors.length);
    likeliest = last.likeliest;
    predicted = last.predicted;
  }

  private void blend() {
    Arrays.fill(scores, 0);
    for (int i = 0; i < model.members.length; i++) {
      if (model.weights[i] != 0) {
        soften(model.members[i], one);
        Kernels.BEST.addScaled(scores, 0, model.weights[i], one, 0, one.length);
      }
    }
  }

  /**
   * Fills in what a blend's weights multiply: one row for each weight, one column for each class.
   */
  public void evidence(double[] row, double[][] evidence) {
    model.frame.place(row, x);
    for (int i = 0; i < model.members.length; i++) {
      soften(model.members[i], evidence[i]);
    }
    for (int h = 0; h < model.frequencies.length; h++) {
      System.arraycopy(model.frequencies[h], 0, evidence[model.members.length + h], 0, one.length);
    }
  }

  private void soften(Gaussians member, double[] out) {
    member.logDensities(x, scratch, out);
    double top = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < one.length; k++) {
      out[k] = finite(out[k]);
      top = out[k] > top ? out[k] : top;
    }
    for (int k = 0; k < one.length; k++) {
      out[k] = out[k] == top ? 0 : -SOFTNESS * Math.log(1 + (top - out[k]) / SOFTNESS);
    }
  }

  /** Overflow, for a point absurdly far away, must not become a NaN posterior. */
  private static double finite(double score) {
    return Math.abs(score) < 1e300 ? score : score > 0 ? 1e300 : -1e300;
  }

  public List<String> classes() {
    return model.classes();
  }

  /** The position of the chosen class, which with costs need not be the likeliest. */
  public int predicted() {
    return predicted;
  }

  public String label() {
    return classes().get(predicted);
  }

  /** The next row overwrites them. */
  public double[] posteriors() {
    return posteriors;
  }

  /** Whether the model marks predictions that are too unsure. */
  public boolean mayAbstain() {
    return model.decision.abstainBelow() > 0;
  }

  public boolean abstained() {
    return posteriors[likeliest] < model.decision.abstainBelow();
  }

  /** A new array of squared Mahalanobis distances; in a blend, those of its leading member. */
  public double[] squaredDistances() {
    double[] distances = new double[posteriors.length];
    last.model.leader().squaredDistances(last.x, last.scratch, distances);
    Arrays.setAll(
        distances, k -> distances[k] < Double.MAX_VALUE ? distances[k] : Double.MAX_VALUE);
    return distances;
  }

  /** The χ² chance that a member of the predicted class lies at least this far from its mean. */
  public double outlierProbability() {
    double distance = squaredDistances()[predicted];
    int p = last.x.length;
    if (p == 0) {
      return 1;
    }
    return distance > 3000 + 10.0 * p ? 0 : Gamma.regularizedGammaQ(p / 2.0, distance / 2);
  }
}
