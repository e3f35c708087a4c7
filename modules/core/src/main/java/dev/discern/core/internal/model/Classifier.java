package dev.discern.core.internal.model;

import dev.discern.core.internal.linalg.Packed;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model: candidates, and how their scores add up. Immutable.
 *
 * <p>A single model scores class k as its log prior plus its candidates' log likelihoods. A blend
 * scores it as Σ weightᵢ · evidenceᵢₖ. The first kinds of evidence are the candidates' log
 * likelihoods, softened so that none can veto a class; the rest are log class frequencies over
 * different spans.
 */
public final class Classifier {
  final GaussianCandidates gaussians;

  /** The Gaussian candidates, then those of the other kinds. */
  final List<Candidates> kinds;

  final Decision decision;

  /** Empty unless this is a blend. */
  final double[] weights;

  final double[][] frequencies;

  /** The log priors, or what stands for them in a blend. */
  final double[] offsets;

  private final List<String> classes;

  private Classifier(
      List<String> classes,
      List<Candidates> kinds,
      double[] weights,
      double[][] frequencies,
      double[] offsets,
      Decision decision) {
    this.classes = classes;
    this.kinds = kinds;
    this.gaussians = (GaussianCandidates) kinds.get(0);
    this.weights = weights;
    this.frequencies = frequencies;
    this.offsets = offsets;
    this.decision = decision;
  }

  /**
   * @param kinds the Gaussian one first, since distances and outliers are measured by it
   */
  public static Classifier single(
      List<String> classes, List<Candidates> kinds, double[] logPriors, Decision decision) {
    return new Classifier(classes, kinds, new double[0], new double[0][], logPriors, decision);
  }

  /**
   * @param weights one for each member of each kind, then one for each row of frequencies
   * @param logPriors the user's own, served in place of the weighted frequencies
   */
  public static Classifier blend(
      List<String> classes,
      List<Candidates> kinds,
      double[][] frequencies,
      double[] weights,
      double @Nullable [] logPriors,
      Decision decision) {
    double[] offsets = logPriors == null ? new double[classes.size()] : logPriors;
    for (int h = 0; h < frequencies.length && logPriors == null; h++) {
      Packed.addScaled(offsets, weights[weights.length - frequencies.length + h], frequencies[h]);
    }
    return new Classifier(classes, kinds, weights, frequencies, offsets, decision);
  }

  /** In the order of their names. */
  public List<String> classes() {
    return classes;
  }

  public List<Candidates> kinds() {
    return kinds;
  }

  /** In a blend, the log frequencies of the classes over one of its spans. Not to be changed. */
  public double[] logFrequencies(int span) {
    return frequencies[span];
  }

  /** In a blend, the places among its weights of the {@link Candidates#optional} candidates. */
  public BitSet optionalEvidence() {
    return evidence((kind, member) -> kind.optional());
  }

  /** In a blend, the places among its weights of the evidence that has a short memory. */
  public BitSet recentEvidence() {
    BitSet places = evidence((kind, member) -> member.recent());
    places.set(weights.length - frequencies.length + 1, weights.length);
    return places;
  }

  private BitSet evidence(BiPredicate<Candidates, Candidates.Member> test) {
    BitSet places = new BitSet();
    int i = 0;
    for (Candidates kind : kinds) {
      for (Candidates.Member member : kind.members()) {
        places.set(i++, test.test(kind, member));
      }
    }
    return places;
  }

  public Scorer scorer() {
    return new Scorer(this);
  }

  /** Roughly how many numbers the model holds, and so how many products a row costs. */
  public long size() {
    long size = 0;
    for (Candidates kind : kinds) {
      size += kind.size();
    }
    return size;
  }

  /**
   * For a single model whose Gaussian scores are linear and that picks the likeliest class: class
   * k's coefficient for each column of the design, then its intercept. Else null. The log
   * likelihoods of any other {@link #kinds} add to that.
   */
  public double @Nullable [] linearForm(int k) {
    double[] form =
        weights.length > 0 || !decision.picksLikeliest() ? null : gaussians.linearForm(k);
    if (form != null) {
      form[form.length - 1] += offsets[k];
    }
    return form;
  }

  /** The Gaussian candidate that counts most. */
  int leader() {
    int best = 0;
    for (int i = 1; i < gaussians.members().size(); i++) {
      best = weights[i] > weights[best] ? i : best;
    }
    return best;
  }
}
