package dev.discern.core;

import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.fit.Fitter;
import dev.discern.core.internal.fit.Notes;

/** A way to fit a model, with proportional priors and automatic shrinkage. Immutable. */
public final class Discriminant {
  private final FitOptions options;

  private Discriminant(FitOptions options) {
    this.options = options;
  }

  /** One covariance for all classes. */
  public static Discriminant lda() {
    return new Discriminant(FitOptions.LDA);
  }

  /** A covariance for each class. */
  public static Discriminant qda() {
    return new Discriminant(FitOptions.LDA.withKind(FitOptions.Kind.QDA));
  }

  /** With a fixed pull toward the diagonal, from 0 (the textbook estimate) to 1. */
  public Discriminant shrinkage(double amount) {
    if (!(amount >= 0 && amount <= 1)) {
      throw new InputException("The shrinkage is " + amount + ", but must be from 0 to 1");
    }
    return new Discriminant(options.withShrinkage(amount));
  }

  /**
   * The model of the rows so far; later rows do not change it.
   *
   * @throws InputException with fewer than two classes, or a singular covariance and no shrinkage
   */
  public Model fit(ClassMoments moments) {
    return new Model(
        moments.features,
        Fitter.fit(moments.set, moments.features, options),
        Notes.of(moments.set, moments.features, options));
  }
}
