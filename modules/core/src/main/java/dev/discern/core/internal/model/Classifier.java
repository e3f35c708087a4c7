package dev.discern.core.internal.model;

import dev.discern.core.internal.fit.Frame;
import dev.discern.core.internal.linalg.Packed;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model: one set of class densities with priors, or a blend of several. Immutable.
 *
 * <p>A blend scores class k as Σ weightᵢ · evidenceᵢₖ. The first kinds of evidence are the members'
 * log densities, softened so that no member can veto a class; the rest are log class frequencies
 * over different spans.
 */
public final class Classifier {
  final Frame frame;
  final Gaussians[] members;
  final Decision decision;

  /** Empty unless this is a blend. */
  final double[] weights;

  final double[][] frequencies;

  /** The log priors, or what stands for them in a blend. */
  final double[] offsets;

  private final List<String> classes;

  private Classifier(
      List<String> classes,
      Frame frame,
      Gaussians[] members,
      double[] weights,
      double[][] frequencies,
      double[] offsets,
      Decision decision) {
    this.classes = classes;
    this.frame = frame;
    this.members = members;
    this.weights = weights;
    this.frequencies = frequencies;
    this.offsets = offsets;
    this.decision = decision;
  }

  public static Classifier single(
      List<String> classes,
      Frame frame,
      Gaussians gaussians,
      double[] logPriors,
      Decision decision) {
    return new Classifier(
        classes,
        frame,
        new Gaussians[] {gaussians},
        new double[0],
        new double[0][],
        logPriors,
        decision);
  }

  /**
   * @param weights one for each member, then one for each row of frequencies
   * @param logPriors the user's own, served in place of the weighted frequencies
   */
  public static Classifier blend(
      List<String> classes,
      Frame frame,
      List<Gaussians> members,
      double[][] frequencies,
      double[] weights,
      double @Nullable [] logPriors,
      Decision decision) {
    double[] offsets = logPriors == null ? new double[classes.size()] : logPriors;
    for (int h = 0; h < frequencies.length && logPriors == null; h++) {
      Packed.addScaled(offsets, weights[members.size() + h], frequencies[h]);
    }
    return new Classifier(
        classes, frame, members.toArray(Gaussians[]::new), weights, frequencies, offsets, decision);
  }

  /** In the order of their names. */
  public List<String> classes() {
    return classes;
  }

  public Scorer scorer() {
    return new Scorer(this);
  }

  /** Roughly how many numbers it holds, and so how many products a row costs. */
  public long size() {
    long size = 0;
    for (Gaussians member : members) {
      size += member.size();
    }
    return size;
  }

  /**
   * For a model whose posteriors are the softmax of linear scores and that picks the likeliest
   * class: class k's coefficient for each of the row's columns, then its intercept. Else null.
   */
  public double @Nullable [] linearForm(int k, int width) {
    double[] centred = weights.length > 0 || decision.hasCosts() ? null : members[0].linearForm(k);
    if (centred == null) {
      return null;
    }
    double[] form = new double[width + 1];
    form[width] = centred[frame.dimension()] + offsets[k];
    for (int i = 0; i < frame.dimension(); i++) {
      form[frame.columns()[i]] = centred[i];
      form[width] -= centred[i] * frame.centre()[i];
    }
    return form;
  }

  /** The member that counts most. */
  Gaussians leader() {
    int best = 0;
    for (int i = 1; i < members.length; i++) {
      best = weights[i] > weights[best] ? i : best;
    }
    return members[best];
  }

  /** The model for rows that have only the kept columns of the frame. */
  Classifier marginal(int[] kept) {
    return new Classifier(
        classes,
        frame.keep(kept),
        Arrays.stream(members).map(member -> member.marginal(kept)).toArray(Gaussians[]::new),
        weights,
        frequencies,
        offsets,
        decision);
  }
}
