package dev.discern.core.internal.model;

import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Packed;
import java.util.List;

/** A fitted LDA or QDA model. Immutable. */
public final class Classifier {
  private final List<String> classes;
  private final List<String> notes;
  private final int[] columns;
  private final double[] centre;
  private final List<double[]> factors;

  /** QDA: the centred class means μ. LDA: the coefficients Σ⁻¹μ. */
  private final double[][] vectors;

  private final double[] constants;

  /**
   * Takes over the arrays.
   *
   * @param columns the positions in a row that the model uses
   * @param centre a point near the data, from which the means are measured
   * @param factors Cholesky factors: one for LDA, one a class for QDA
   */
  public Classifier(
      List<String> classes,
      List<String> notes,
      int[] columns,
      double[] centre,
      double[][] means,
      double[] logPriors,
      List<double[]> factors) {
    this.classes = List.copyOf(classes);
    this.notes = List.copyOf(notes);
    this.columns = columns;
    this.centre = centre;
    this.factors = List.copyOf(factors);
    vectors = means;
    constants = logPriors;
    for (int k = 0; k < means.length; k++) {
      if (factors.size() == 1) {
        constants[k] -= Cholesky.whiten(factors.get(0), vectors[k]) / 2;
        Cholesky.solveTransposed(factors.get(0), vectors[k]);
      } else {
        for (int i = 0; i < columns.length; i++) {
          constants[k] -= Math.log(factors.get(k)[Packed.index(i, i)]);
        }
      }
    }
  }

  public List<String> classes() {
    return classes;
  }

  public String kind() {
    return factors.size() == 1 ? "lda" : "qda";
  }

  /** What was done about awkward features. */
  public List<String> notes() {
    return notes;
  }

  public Scorer scorer() {
    return new Scorer(this, columns.length);
  }

  /** Each class's log posterior, up to a shared constant. */
  void discriminants(double[] row, double[] work, double[] scores) {
    for (int k = 0; k < scores.length; k++) {
      double[] vector = vectors[k];
      double score = 0;
      if (factors.size() == 1) {
        for (int i = 0; i < columns.length; i++) {
          score += vector[i] * (row[columns[i]] - centre[i]);
        }
      } else {
        for (int i = 0; i < columns.length; i++) {
          work[i] = (row[columns[i]] - centre[i]) - vector[i];
        }
        score = -Cholesky.whiten(factors.get(k), work) / 2;
      }
      score += constants[k];
      // Overflow, for a point absurdly far away, must not become a NaN posterior.
      scores[k] =
          Double.isNaN(score)
              ? -Double.MAX_VALUE
              : Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, score));
    }
  }
}
