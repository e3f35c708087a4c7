package dev.discern.core.internal.quality;

import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.model.Scorer;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * One prediction set against the truth.
 *
 * @param confidence the posterior of the predicted class
 * @param truthPosterior the posterior of the actual class
 * @param squaredPosteriors the sum of the squares of all posteriors
 * @param repeated whether the label before this one was the same
 * @param posteriors null if they are not all known; the outcome then counts in no {@link Ranking}
 * @param segment null if outcomes were not counted by segment when the prediction was made
 */
public record Outcome(
    String actual,
    String predicted,
    double confidence,
    double truthPosterior,
    double squaredPosteriors,
    boolean repeated,
    @Nullable Posteriors posteriors,
    @Nullable Segment segment) {
  /** Posteriors count as at least this in the log loss. */
  public static final double LEAST_POSTERIOR = 1e-15;

  /** An outcome with no posteriors and no segment. */
  public Outcome(
      String actual,
      String predicted,
      double confidence,
      double truthPosterior,
      double squaredPosteriors,
      boolean repeated) {
    this(actual, predicted, confidence, truthPosterior, squaredPosteriors, repeated, null, null);
  }

  /** The outcome of the scorer's last prediction. */
  public static Outcome of(Scorer scored, String label, boolean repeated) {
    String actual = Labels.among(label, scored.classes());
    double[] posteriors = scored.posteriors();
    int truth = Collections.binarySearch(scored.classes(), actual);
    return new Outcome(
        actual,
        scored.label(),
        posteriors[scored.predicted()],
        truth < 0 ? 0 : posteriors[truth],
        Kernels.BEST.dot(posteriors, 0, posteriors, 0, posteriors.length),
        repeated,
        Posteriors.of(scored.classes(), posteriors),
        null);
  }

  public Outcome in(@Nullable Segment other) {
    return new Outcome(
        actual,
        predicted,
        confidence,
        truthPosterior,
        squaredPosteriors,
        repeated,
        posteriors,
        other);
  }

  public boolean error() {
    return !actual.equals(predicted);
  }
}
