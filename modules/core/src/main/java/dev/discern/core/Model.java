package dev.discern.core;

import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.model.Scorer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A fitted classifier. Immutable, and safe to share among threads. */
public final class Model {
  private final List<String> features;
  private final Classifier classifier;
  private final List<String> notes;

  Model(List<String> features, Classifier classifier, List<String> notes) {
    this.features = features;
    this.classifier = classifier;
    this.notes = notes;
  }

  /** In the order of their names. */
  public List<String> classes() {
    return classifier.classes();
  }

  /** What was awkward about the data, and what was done about it. */
  public List<String> notes() {
    return notes;
  }

  /**
   * Classifies a row.
   *
   * @throws InputException if the row has the wrong length, or a value that is not finite or over
   *     1e30
   */
  public Prediction predict(double[] row) {
    ClassMoments.check(features, row);
    Scorer scorer = classifier.scorer();
    scorer.score(row);
    Map<String, Double> posteriors = new HashMap<>();
    for (int k = 0; k < classes().size(); k++) {
      posteriors.put(classes().get(k), scorer.posteriors()[k]);
    }
    return new Prediction(scorer.label(), posteriors, 0, false);
  }
}
