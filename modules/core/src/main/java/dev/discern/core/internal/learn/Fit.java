package dev.discern.core.internal.learn;

import dev.discern.core.internal.fit.Covariances;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.fit.Fitter;
import dev.discern.core.internal.fit.Frame;
import dev.discern.core.internal.fit.Priors;
import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.model.Decision;
import dev.discern.core.internal.model.Gaussians;
import dev.discern.core.internal.model.Tails;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A classifier fitted from knowledge.
 *
 * @param standings for a blend, its weights in order; else empty
 * @param rows how many it was fitted on
 */
public record Fit(Classifier classifier, List<Standing> standings, long rows) {
  /** Candidates have Student t densities, which forgive the outliers of real data. */
  private static final double TAIL_FREEDOM = 5;

  /** The chance set aside for classes that a short memory has not seen lately. */
  private static final double SMOOTHING = 0.05;

  private static final Map<Candidate, String> NAMES = new ConcurrentHashMap<>();

  /**
   * Throws {@link InputException} if no model can be fitted.
   *
   * @param earlier the standings so far; evidence that they do not name starts anew
   */
  public static Fit of(Knowledge knowledge, Plan plan, List<Standing> earlier) {
    MomentSet all = knowledge.all();
    if (!plan.blended()) {
      return new Fit(
          Fitter.fit(knowledge.moments(plan.halfLife()), all, plan.columns(), plan.options()),
          List.of(),
          all.rows());
    }
    Fitter.requireTwoClasses(all);
    // A short memory is often singular, so a given shrinkage is only the least that applies.
    double least = Objects.requireNonNullElse(plan.options().shrinkage(), 0.0);
    FitOptions options = plan.options().withShrinkage(null);
    Frame frame = Frame.of(all, false);
    Map<@Nullable HalfLife, Covariances> covariances = new HashMap<>();
    Covariances longRun = new Covariances(all, frame, options, null);
    covariances.put(null, longRun);
    List<Candidate> candidates = Candidate.all(plan, all);
    List<Gaussians> members = new ArrayList<>();
    List<Standing> standings = new ArrayList<>();
    Tails tails = Tails.uniform(all.classes().size(), frame.dimension(), TAIL_FREEDOM);
    for (Candidate candidate : candidates) {
      MomentSet shapes = knowledge.moments(candidate.shapes());
      Covariances source =
          covariances.computeIfAbsent(
              candidate.shapes(), unused -> new Covariances(shapes, frame, options, longRun));
      List<double[]> matrices = new ArrayList<>();
      Fitter.estimates(shapes, source, candidate.pooling(), Math.max(least, candidate.shrinkage()))
          .forEach(estimate -> matrices.add(estimate.matrix()));
      members.add(
          new Gaussians(frame.means(knowledge.moments(candidate.means())), matrices, tails, true));
      standings.add(
          standing(
              earlier,
              NAMES.computeIfAbsent(candidate, Candidate::name),
              true,
              () -> candidate.startingWeight(candidates)));
    }
    List<@Nullable HalfLife> spans = plan.frequencies();
    double[][] frequencies = new double[spans.size()][];
    for (int h = 0; h < frequencies.length; h++) {
      frequencies[h] = logFrequencies(knowledge.moments(spans.get(h)), h == 0 ? 1e-9 : SMOOTHING);
      standings.add(
          standing(
              earlier,
              "Class frequencies, " + Candidate.span(spans.get(h)),
              false,
              h == 0 ? () -> 1 : () -> 0));
    }
    double[] weights = new double[standings.size()];
    Arrays.setAll(weights, i -> standings.get(i).weight());
    List<String> classes = all.labels();
    double[] logPriors = options.priors() == null ? null : Priors.log(all, options.priors());
    return new Fit(
        Classifier.blend(
            classes,
            frame,
            members,
            frequencies,
            weights,
            logPriors,
            Decision.of(classes, options)),
        standings,
        all.rows());
  }

  private static Standing standing(
      List<Standing> earlier,
      String name,
      boolean candidate,
      java.util.function.DoubleSupplier start) {
    for (Standing standing : earlier) {
      if (standing.name().equals(name) && standing.candidate() == candidate) {
        return standing;
      }
    }
    return new Standing(name, candidate, start.getAsDouble(), 0, 0);
  }

  private static double[] logFrequencies(MomentSet set, double smoothing) {
    double[] shares = new double[set.classes().size()];
    double total = 0;
    int k = 0;
    for (Moments one : set.classes().values()) {
      shares[k++] = one.weight();
      total += one.weight();
    }
    for (k = 0; k < shares.length; k++) {
      shares[k] = Math.log(shares[k] / total + smoothing / shares.length);
    }
    return shares;
  }
}
