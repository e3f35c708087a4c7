package dev.discern.core.internal.model;

import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Scores rows on one thread without allocating, and holds the last result. */
public final class Scorer {

  private final Classifier model;
  private final GaussianCandidates.DensityScorer densities;
  private final Candidates.RowScorer[] kinds;

  /** By kind and then by member. */
  private final double[][] softness;

  private final double[] scores;
  private final double[] one;
  private final double[] posteriors;
  private int likeliest;
  private int predicted;
  private @Nullable ContributionSums contributions;

  Scorer(Classifier model) {
    this.model = model;
    densities = model.gaussians.scorer();
    kinds = new Candidates.RowScorer[model.kinds.size()];
    softness = new double[kinds.length][];
    for (int i = 0; i < kinds.length; i++) {
      kinds[i] = i == 0 ? densities : model.kinds.get(i).scorer();
      List<Candidates.Member> members = model.kinds.get(i).members();
      softness[i] = new double[members.size()];
      Arrays.setAll(softness[i], member -> members.get(member).softness());
    }
    int classes = model.classes().size();
    scores = new double[classes];
    one = new double[classes];
    posteriors = new double[classes];
  }

  /** Scores a row. A gap of a kind that the model never learned is left out of the densities. */
  public void score(Row row) {
    for (Candidates.RowScorer kind : kinds) {
      kind.read(row);
    }
    scoreBy(kinds.length);
  }

  /** Scores a point in the design's columns, by the Gaussian candidates alone. NaN is left out. */
  public void score(double[] columns) {
    densities.read(columns, Double.isNaN(Kernels.BEST.dot(columns, 0, columns, 0, columns.length)));
    scoreBy(1);
  }

  private void scoreBy(int kindCount) {
    if (model.weights.length == 0) {
      addUp(kindCount);
    } else {
      blend(kindCount);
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
      posteriors[k] = Math.exp(scores[k] - top);
      sum += posteriors[k];
    }
    double scale = 1 / sum;
    for (int k = 0; k < posteriors.length; k++) {
      posteriors[k] *= scale;
    }
    likeliest = best;
    predicted = model.decision.choose(posteriors, best, one);
  }

  private void addUp(int kindCount) {
    densities.logLikelihoods(0, scores);
    for (int kind = 1; kind < kindCount; kind++) {
      for (int member = 0; member < softness[kind].length; member++) {
        kinds[kind].logLikelihoods(member, one);
        Packed.addScaled(scores, 1, one);
      }
    }
  }

  private void blend(int kindCount) {
    Arrays.fill(scores, 0);
    for (int kind = 0, i = 0; kind < kindCount; kind++) {
      for (int member = 0; member < softness[kind].length; member++, i++) {
        if (model.weights[i] != 0) {
          soften(kind, member, one);
          Kernels.BEST.addScaled(scores, 0, model.weights[i], one, 0, one.length);
        }
      }
    }
  }

  /**
   * Fills in what a blend's weights multiply: one row for each weight, one column for each class.
   */
  public void evidence(Row row, double[][] evidence) {
    int i = 0;
    for (int kind = 0; kind < kinds.length; kind++) {
      kinds[kind].read(row);
      for (int member = 0; member < softness[kind].length; member++) {
        soften(kind, member, evidence[i++]);
      }
    }
    for (double[] frequencies : model.frequencies) {
      System.arraycopy(frequencies, 0, evidence[i++], 0, one.length);
    }
  }

  private void soften(int kind, int member, double[] out) {
    double nats = softness[kind][member];
    kinds[kind].logLikelihoods(member, out);
    double top = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < one.length; k++) {
      out[k] = finite(out[k]);
      top = out[k] > top ? out[k] : top;
    }
    for (int k = 0; k < one.length; k++) {
      out[k] = out[k] == top ? 0 : -nats * Math.log(1 + (top - out[k]) / nats);
    }
  }

  /** Overflow, for a point absurdly far away, must not become a NaN posterior. */
  static double finite(double score) {
    return Math.abs(score) < 1e300 ? score : score > 0 ? 1e300 : -1e300;
  }

  public List<String> classes() {
    return model.classes();
  }

  /**
   * The position of the chosen class, which with costs or a threshold need not be the likeliest.
   */
  public int predicted() {
    return predicted;
  }

  public String label() {
    return classes().get(predicted);
  }

  /** The last row's posteriors, in an array that the next row overwrites. */
  public double[] posteriors() {
    return posteriors;
  }

  /**
   * The last row in the columns of the model's design, with NaN for those it was scored without.
   */
  public double[] columns() {
    return densities.columns();
  }

  /** Why the last row got its class. It costs several times as much as scoring the row. */
  public Explanation explain() {
    return explain(predicted, rivalOf(predicted));
  }

  /** What the features of the last row say for class {@code a} against class {@code b}. */
  public Explanation explain(int a, int b) {
    if (contributions == null) {
      contributions = new ContributionSums(model.gaussians.features());
    }
    contributions.clear();
    for (int kind = 0, i = 0; kind < kinds.length; kind++) {
      for (int member = 0; member < softness[kind].length; member++, i++) {
        double weight = model.weights.length == 0 ? 1 : model.weights[i];
        if (weight != 0) {
          double kept = model.weights.length == 0 ? 1 : keptBySoftening(kind, member, a, b);
          kinds[kind].contributions(member, a, b, contributions.scaledBy(weight * kept));
        }
      }
    }
    return new Explanation(classes().get(b), contributions.largestFirst());
  }

  /** The likeliest of the other classes. */
  public int rivalOf(int chosen) {
    // Compare the scores, because the posteriors of all the others can underflow to 0.
    int best = chosen == 0 ? 1 : 0;
    for (int k = 0; k < scores.length; k++) {
      best = k != chosen && scores[k] > scores[best] ? k : best;
    }
    return best;
  }

  /** The share of a member's log odds of a against b that is left after softening. */
  private double keptBySoftening(int kind, int member, int a, int b) {
    kinds[kind].logLikelihoods(member, one);
    double raw = finite(one[a]) - finite(one[b]);
    soften(kind, member, one);
    return Math.abs(raw) < 1e-9 ? 1 : (one[a] - one[b]) / raw;
  }

  /** Whether the model marks predictions that are too unsure. */
  public boolean mayAbstain() {
    return model.decision.abstainBelow() > 0;
  }

  public boolean abstained() {
    return posteriors[likeliest] < model.decision.abstainBelow();
  }

  /** A new array of squared Mahalanobis distances; in a blend, those of its leading Gaussian. */
  public double[] squaredDistances() {
    double[] distances = new double[posteriors.length];
    densities.squaredDistances(model.leader(), distances);
    Arrays.setAll(
        distances, k -> distances[k] < Double.MAX_VALUE ? distances[k] : Double.MAX_VALUE);
    return distances;
  }

  /** The χ² chance that a member of the predicted class lies at least this far from its mean. */
  public double outlierProbability() {
    double distance = squaredDistances()[predicted];
    int p = densities.dimension();
    if (p == 0) {
      return 1;
    }
    // Far out the tail underflows, and its continued fraction would overflow.
    return distance > 3000 + 10.0 * p
        ? 0
        : org.apache.commons.math3.special.Gamma.regularizedGammaQ(p / 2.0, distance / 2);
  }
}
