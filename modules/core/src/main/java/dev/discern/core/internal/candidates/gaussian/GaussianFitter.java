package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.candidates.FitContext;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.columns.Design;
import dev.discern.core.internal.fit.Covariances;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.fit.Fitter;
import dev.discern.core.internal.model.GaussianCandidates;
import dev.discern.core.internal.model.Gaussians;
import dev.discern.core.internal.model.Tails;
import dev.discern.core.internal.moments.Frame;
import dev.discern.core.internal.moments.MomentSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fits the one discriminant model of a plan, or the members of its blend. */
final class GaussianFitter {
  /** Members of a blend have Student t densities, which forgive the outliers of real data. */
  private static final double TAIL_FREEDOM = 5;

  private final GaussianStatistics statistics;
  private final Design design;
  private final LearningPlan plan;
  private final Map<@Nullable HalfLife, MomentSet> moments = new HashMap<>();

  private GaussianFitter(GaussianStatistics statistics, FitContext context) {
    this.statistics = statistics;
    design = context.design();
    plan = context.plan();
  }

  static GaussianCandidates fit(GaussianStatistics statistics, FitContext context) {
    GaussianFitter fitter = new GaussianFitter(statistics, context);
    LearningPlan plan = context.plan();
    return plan.blended()
        ? fitter.blend()
        : Fitter.densities(
            fitter.moments(plan.halfLife()),
            fitter.moments(null),
            context.design(),
            plan.options());
  }

  private MomentSet moments(@Nullable HalfLife halfLife) {
    return moments.computeIfAbsent(
        halfLife, unused -> design.moments(statistics.moments(halfLife)));
  }

  private GaussianCandidates blend() {
    // The covariance of recent rows is often singular, so a given shrinkage is only a lower bound.
    double least = Objects.requireNonNullElse(plan.options().shrinkage(), 0.0);
    FitOptions options = plan.options().withShrinkage(null);
    MomentSet all = moments(null);
    Frame frame = Frame.of(all, false);
    Map<@Nullable HalfLife, Covariances> covariances = new HashMap<>();
    Covariances longRun = new Covariances(all, frame, options, null);
    covariances.put(null, longRun);
    List<GaussianSpec> specs = GaussianSpec.all(plan, all);
    List<Gaussians> densities = new ArrayList<>();
    Tails tails = Tails.uniform(all.classes().size(), frame.dimension(), TAIL_FREEDOM);
    for (GaussianSpec spec : specs) {
      MomentSet shapes = moments(spec.shapes());
      Covariances source =
          covariances.computeIfAbsent(
              spec.shapes(), unused -> new Covariances(shapes, frame, options, longRun));
      List<double[]> matrices = new ArrayList<>();
      // Without pooling, a class needs all the remedies that QDA has when it stands alone.
      List<Covariances.Estimate> estimates =
          spec.pooling() == 0
              ? source.automatic(shapes, 0)
              : Fitter.estimates(shapes, source, spec.pooling(), Math.max(least, spec.shrinkage()));
      estimates.forEach(estimate -> matrices.add(estimate.matrix()));
      densities.add(
          new Gaussians(
              frame.means(moments(spec.means())), matrices, spec.normal() ? null : tails, true));
    }
    return new GaussianCandidates(design, frame, GaussianSpec.members(specs), densities);
  }
}
