package dev.discern.core.internal.model;

import dev.discern.core.internal.linalg.Packed;
import java.util.List;

/** Scores rows on one thread without allocating, and holds the last result. */
public final class Scorer {
  private final Classifier classifier;
  private final double[] work;
  private final double[] posteriors;
  private int predicted;

  Scorer(Classifier classifier, int width) {
    this.classifier = classifier;
    this.work = new double[width];
    this.posteriors = new double[classifier.classes().size()];
  }

  public void score(double[] row) {
    classifier.discriminants(row, work, posteriors);
    predicted = 0;
    for (int k = 1; k < posteriors.length; k++) {
      predicted = posteriors[k] > posteriors[predicted] ? k : predicted;
    }
    double top = posteriors[predicted];
    double sum = 0;
    for (int k = 0; k < posteriors.length; k++) {
      posteriors[k] = Math.exp(posteriors[k] - top);
      sum += posteriors[k];
    }
    Packed.scale(posteriors, 1 / sum);
  }

  public List<String> classes() {
    return classifier.classes();
  }

  public String label() {
    return classes().get(predicted);
  }

  public double[] posteriors() {
    return posteriors;
  }
}
