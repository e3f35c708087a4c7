package dev.discern.core.internal.fit;

import dev.discern.core.internal.model.Threshold;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a model is made from moments. Start from {@link #LDA}.
 *
 * @param pooling for RDA, the share of the pooled covariance in each class's
 * @param shrinkage toward the diagonal, from 0 to 1; null to estimate it
 * @param priors by class; null for proportional priors, empty for equal ones
 * @param costs by actual and then by predicted class; other errors cost 1
 * @param dimensions how many of Fisher's discriminants LDA classifies on; 0 for all
 * @param abstainBelow a prediction whose top posterior is lower is marked
 * @param estimator the formulas of automatic shrinkage
 * @param threshold null if no class has one
 */
public record FitOptions(
    Kind kind,
    double pooling,
    @Nullable Double shrinkage,
    Structure structure,
    boolean maximumLikelihood,
    @Nullable Map<String, Double> priors,
    Rule rule,
    Map<String, Map<String, Double>> costs,
    int dimensions,
    double abstainBelow,
    Estimator estimator,
    @Nullable Threshold threshold) {

  /** Whether classes share a covariance. */
  public enum Kind {
    LDA,
    QDA,
    RDA,
    AUTO,
    /** Flexible discriminants: boosted trees, with few Gaussian candidates beside them. */
    FDA;

    /** Whether it stands for a blend of candidates. */
    public boolean blends() {
      return this == AUTO || this == FDA;
    }
  }

  /** Which elements of a covariance are estimated. */
  public enum Structure {
    FULL,
    DIAGONAL,
    SPHERICAL
  }

  /** How distances become scores. */
  public enum Rule {
    BAYES,
    DISTANCE,
    PREDICTIVE
  }

  /** The formulas of automatic shrinkage. A stored model keeps those that it was fitted with. */
  public enum Estimator {
    /** The formulas of models that were stored in version 1 of their format. */
    V1,
    V2
  }

  public static final FitOptions LDA =
      new FitOptions(Kind.LDA, 0.5, null, Structure.FULL, false, null, Rule.BAYES, Map.of(), 0, 0);

  /** With the newest estimator, and no threshold. */
  public FitOptions(
      Kind kind,
      double pooling,
      @Nullable Double shrinkage,
      Structure structure,
      boolean maximumLikelihood,
      @Nullable Map<String, Double> priors,
      Rule rule,
      Map<String, Map<String, Double>> costs,
      int dimensions,
      double abstainBelow) {
    this(
        kind,
        pooling,
        shrinkage,
        structure,
        maximumLikelihood,
        priors,
        rule,
        costs,
        dimensions,
        abstainBelow,
        Estimator.V2,
        null);
  }

  /** The share of the pooled covariance that the kind stands for. */
  public double pooledShare() {
    return switch (kind) {
      case LDA, AUTO, FDA -> 1;
      case QDA -> 0;
      case RDA -> pooling;
    };
  }

  /** Whether the textbook estimate is asked for, with no remedy for a singular one. */
  public boolean exact() {
    return shrinkage != null && shrinkage == 0;
  }

  public FitOptions withKind(Kind other) {
    return new FitOptions(
        other,
        pooling,
        shrinkage,
        structure,
        maximumLikelihood,
        priors,
        rule,
        costs,
        other == Kind.LDA ? dimensions : 0,
        abstainBelow,
        estimator,
        threshold);
  }

  /**
   * Replacing a given amount by null selects {@link Estimator#V1}. A blend does that and applies
   * the given amount as a lower bound, which must mean the same under every estimator.
   */
  public FitOptions withShrinkage(@Nullable Double other) {
    return new FitOptions(
        kind,
        pooling,
        other,
        structure,
        maximumLikelihood,
        priors,
        rule,
        costs,
        dimensions,
        abstainBelow,
        shrinkage != null && other == null ? Estimator.V1 : estimator,
        threshold);
  }

  public FitOptions withPriors(Map<String, Double> other) {
    return new FitOptions(
        kind,
        pooling,
        shrinkage,
        structure,
        maximumLikelihood,
        other,
        rule,
        costs,
        dimensions,
        abstainBelow,
        estimator,
        threshold);
  }

  public FitOptions withEstimator(Estimator other) {
    return new FitOptions(
        kind,
        pooling,
        shrinkage,
        structure,
        maximumLikelihood,
        priors,
        rule,
        costs,
        dimensions,
        abstainBelow,
        other,
        threshold);
  }

  public FitOptions withThreshold(@Nullable Threshold other) {
    return new FitOptions(
        kind,
        pooling,
        shrinkage,
        structure,
        maximumLikelihood,
        priors,
        rule,
        costs,
        dimensions,
        abstainBelow,
        estimator,
        other);
  }
}
