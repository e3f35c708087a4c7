package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.model.Candidates;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The boosted trees with their leaves' corrections: one candidate for each half-life of those. */
public final class TreeCandidates implements Candidates {
  /** The trees' posteriors are calibrated, so they count nearly in full. */
  private static final double SOFTNESS = 30;

  private static final List<Member> MEMBERS =
      List.of(
          new Member("Boosted trees", 0.5, SOFTNESS, false),
          new Member(
              "Boosted trees, leaves at half-life " + LearningPlan.MEDIUM,
              0,
              Member.USUAL_SOFTNESS,
              true));

  /** A walk down one tree costs about as much as this many products. */
  private static final long WALK_COST = 20;

  private static final double LEAST_RATIO = 1e-30;

  private final int members;
  private final @Nullable Ensemble ensemble;
  private final List<LeafCounts> counts;
  private final float[][] ratios;

  /** For each class of the trees, its place among the model's; negative if it has none. */
  private final int[] places;

  /** For each class of the model, its prior in the trees; 0 if they do not know it. */
  private final double[] priors;

  /**
   * @param ensemble null before there are trees, when the candidates favour no class
   * @param counts only their layout is read, which never changes
   */
  TreeCandidates(
      int members,
      @Nullable Ensemble ensemble,
      List<LeafCounts> counts,
      float[][] ratios,
      List<String> classes) {
    this.members = members;
    this.ensemble = ensemble;
    this.counts = counts;
    this.ratios = ratios;
    priors = new double[classes.size()];
    places = new int[ensemble == null ? 0 : ensemble.classes.size()];
    for (int k = 0; ensemble != null && k < places.length; k++) {
      places[k] = Collections.binarySearch(classes, ensemble.classes.get(k));
      if (places[k] >= 0) {
        priors[places[k]] += ensemble.priors[k];
      }
    }
  }

  @Override
  public List<Member> members() {
    return MEMBERS.subList(0, members);
  }

  @Override
  public boolean optional() {
    return true;
  }

  @Override
  public long size() {
    return ensemble == null
        ? 0
        : ensemble.trees.length * (WALK_COST + places.length) + (long) members * ratios[0].length;
  }

  @Override
  public RowScorer scorer() {
    return new TreeScorer();
  }

  /** Walks a row only when it is asked for a score, so trees of no weight cost nothing. */
  private final class TreeScorer implements RowScorer {
    private final Ensemble.@Nullable Walker walker =
        ensemble == null ? null : ensemble.new Walker();
    private final double[] products = new double[places.length];
    private @Nullable Row unwalked;

    @Override
    public void read(Row row) {
      unwalked = row;
    }

    private void walk(Ensemble.Walker trees) {
      if (unwalked != null) {
        trees.walk(unwalked);
        unwalked = null;
      }
    }

    /**
     * A likelihood is the posterior over the prior, and 1 for a class that the trees do not know.
     */
    @Override
    public void logLikelihoods(int member, double[] out) {
      Arrays.fill(out, 0);
      if (walker == null) {
        return;
      }
      walk(walker);
      LeafCounts layout = counts.get(member);
      Arrays.fill(products, 1);
      for (int t = 0; t < layout.trees(); t++) {
        for (int k = 0, at = layout.place(t, walker.leaves[t]); k < products.length; k++) {
          products[k] *= ratios[member][at + k];
        }
      }
      for (int k = 0; k < places.length; k++) {
        if (places[k] >= 0) {
          out[places[k]] += walker.posteriors[k] * Math.pow(products[k], 1.0 / layout.trees());
        }
      }
      for (int k = 0; k < out.length; k++) {
        out[k] = priors[k] == 0 ? 0 : Math.log(out[k] / priors[k] + LEAST_RATIO);
      }
    }

    /**
     * Each split on the row's paths gives its feature the change in the scores. What is left, which
     * is mostly the leaves' corrections, is shared in proportion to the sizes of those parts.
     */
    @Override
    public void contributions(int member, int a, int b, ObjDoubleConsumer<String> parts) {
      if (ensemble == null || walker == null) {
        return;
      }
      double[] scores = new double[priors.length];
      logLikelihoods(member, scores);
      double[] signs =
          Arrays.stream(places).mapToDouble(k -> k == a ? 1 : k == b ? -1 : 0).toArray();
      double[] byInput = walker.pathContributions(signs);
      double rest = scores[a] - scores[b] - Arrays.stream(byInput).sum();
      double size = Arrays.stream(byInput).map(Math::abs).sum();
      for (int i = 0; i < byInput.length; i++) {
        double share = size > 0 ? Math.abs(byInput[i]) / size : 1.0 / byInput.length;
        parts.accept(ensemble.inputs.get(i).feature.name(), byInput[i] + share * rest);
      }
    }
  }
}
