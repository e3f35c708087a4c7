package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.model.Candidates;
import dev.discern.core.internal.moments.MomentSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One member of a blend. A null half-life stands for all rows.
 *
 * @param shrinkage the least shrinkage, on top of which the usual amount applies
 * @param normal whether its densities are normal and count nearly in full, instead of being Student
 *     t and softened
 */
public record GaussianSpec(
    @Nullable HalfLife means,
    @Nullable HalfLife shapes,
    double pooling,
    double shrinkage,
    boolean normal) {
  /** Far above the 6 nats that it takes to outweigh the prior of a class of 0.2%. */
  private static final double NORMAL_SOFTNESS = 100;

  /** Bytes that the fitted candidates may take. */
  public static final long BUDGET = 64L << 20;

  /** Softened densities need weights that sum to about this to be calibrated. */
  private static final double STARTING_TOTAL = 2;

  /** The share of the pooled covariance in the member named QDA. It steadies a small class. */
  private static final double OWN = 0.05;

  /**
   * Members are cached, since formatting their names takes longer than refitting a small model. The
   * settings allow few distinct lists, which bounds the cache.
   */
  private static final Map<List<GaussianSpec>, List<Candidates.Member>> MEMBERS =
      new ConcurrentHashMap<>();

  private GaussianSpec(
      @Nullable HalfLife means, @Nullable HalfLife shapes, double pooling, double shrinkage) {
    this(means, shapes, pooling, shrinkage, false);
  }

  /**
   * The members of the plan's blend, by priority. Any but the first is left out if it would exceed
   * the budget.
   */
  static List<GaussianSpec> all(LearningPlan plan, MomentSet set) {
    List<GaussianSpec> kept = new ArrayList<>();
    long bytes = 0;
    for (GaussianSpec candidate : wanted(plan)) {
      long cost =
          covarianceBytes(set.dimension()) * (candidate.pooling == 1 ? 1 : set.classes().size());
      if (kept.isEmpty() || (bytes + cost <= BUDGET && (candidate.pooling == 1 || !set.pooled()))) {
        kept.add(candidate);
        bytes += cost;
      }
    }
    return kept;
  }

  /** What one more class adds to a fitted model, blended or not, if no candidate is left out. */
  public static long fittedBytesPerClass(LearningPlan plan, int p) {
    long covariances =
        plan.blended()
            ? wanted(plan).stream().filter(one -> one.pooling < 1).count()
            : plan.options().pooledShare() < 1 ? 1 : 0;
    return covariances * covarianceBytes(p);
  }

  /** Each covariance is held as it is and as its whitening matrix. */
  private static long covarianceBytes(int p) {
    return 2L * Double.BYTES * Packed.size(p);
  }

  private static List<GaussianSpec> wanted(LearningPlan plan) {
    List<GaussianSpec> specs = new ArrayList<>(softened(plan));
    if (plan.flexible()) {
      // A rare class lies in the tail of a common one, where the shape of that tail decides.
      specs.add(new GaussianSpec(plan.halfLife(), plan.halfLife(), 1, 0, true));
      if (!plan.chooseHalfLife()) {
        specs.add(new GaussianSpec(plan.halfLife(), plan.halfLife(), 0, 0, true));
      }
    }
    return specs;
  }

  private static List<GaussianSpec> softened(LearningPlan plan) {
    HalfLife fixed = plan.halfLife();
    if (plan.options().kind() == FitOptions.Kind.FDA && !plan.chooseHalfLife()) {
      return List.of(plain(fixed, 1), plain(fixed, OWN));
    }
    if (!plan.chooseHalfLife()) {
      return List.of(
          plain(fixed, 1),
          plain(fixed, OWN),
          plain(fixed, 0.5),
          new GaussianSpec(fixed, fixed, 1, 0.5),
          new GaussianSpec(fixed, fixed, OWN, 0.5));
    }
    if (!plan.options().kind().blends()) {
      double pooling = Math.max(OWN, plan.options().pooledShare());
      return List.of(
          plain(null, pooling),
          plain(LearningPlan.MEDIUM, pooling),
          plain(LearningPlan.SHORT, pooling),
          plain(LearningPlan.LONG, pooling),
          new GaussianSpec(LearningPlan.SHORT, LearningPlan.MEDIUM, pooling, 0));
    }
    return List.of(
        plain(null, 1),
        plain(LearningPlan.MEDIUM, 1),
        plain(LearningPlan.SHORT, 1),
        plain(null, OWN),
        new GaussianSpec(LearningPlan.SHORT, LearningPlan.MEDIUM, 1, 0),
        new GaussianSpec(LearningPlan.LONG, LearningPlan.LONG, 1, 0.5),
        plain(LearningPlan.LONG, OWN),
        plain(LearningPlan.MEDIUM, OWN),
        plain(LearningPlan.SHORT, 0.5));
  }

  private static GaussianSpec plain(@Nullable HalfLife halfLife, double pooling) {
    return new GaussianSpec(halfLife, halfLife, pooling, 0);
  }

  /** The names and starting weights of the members of one blend. */
  static List<Candidates.Member> members(List<GaussianSpec> all) {
    return MEMBERS.computeIfAbsent(
        all,
        specs ->
            specs.stream()
                .map(
                    one ->
                        new Candidates.Member(
                            one.name(),
                            one.startingWeight(specs),
                            one.normal ? NORMAL_SOFTNESS : Candidates.Member.USUAL_SOFTNESS,
                            one.isRecent(specs)))
                .toList());
  }

  /** Whether this member has a short half-life that competes with longer ones. */
  private boolean isRecent(List<GaussianSpec> all) {
    return means != null && all.get(0).means == null && !means.equals(LearningPlan.LONG);
  }

  /** Until rows say otherwise, the plain candidates with the longest half-life count most. */
  private double startingWeight(List<GaussianSpec> all) {
    return STARTING_TOTAL * share(all) / all.stream().mapToDouble(other -> other.share(all)).sum();
  }

  private double share(List<GaussianSpec> all) {
    return normal ? 0 : shrinkage == 0 && Objects.equals(means, all.get(0).means) ? 10 : 1;
  }

  /**
   * The name is shown to users and keys the member's weight in stored models, so it must not
   * change.
   */
  private String name() {
    String kind = pooling == 1 ? "LDA" : pooling <= OWN ? "QDA" : "RDA " + pooling;
    String memory =
        Objects.equals(means, shapes)
            ? HalfLife.span(means)
            : "means " + means + ", covariance " + shapes;
    return kind
        + ", "
        + memory
        + (shrinkage > 0 ? ", shrinkage " + shrinkage : "")
        + (normal ? ", normal tails" : "");
  }
}
