package dev.discern.core.internal.describe;

import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.Frame;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The one-way analysis of variance of one feature.
 *
 * @param between Σ nₖ (μₖ − μ)²
 * @param within the sum of squares about the class means
 */
public record Anova(double between, double within, double df1, double df2) {
  /**
   * The analysis of each feature, in O(Kp). The set may be pooled or decayed; with weights, the
   * degrees of freedom come from the effective number of rows.
   */
  public static List<Anova> of(MomentSet set) {
    List<Anova> features =
        new ArrayList<>(Collections.nCopies(set.dimension(), new Anova(0, 0, 0, 0)));
    if (set.classes().isEmpty()) {
      return features;
    }
    double[] weights = set.classes().values().stream().mapToDouble(Moments::weight).toArray();
    double total = 0;
    double squares = 0;
    double divisor = 0;
    for (Moments one : set.classes().values()) {
      total += one.weight();
      squares += one.squaredWeight();
      divisor += one.unbiasedDivisor();
    }
    // Turns weights into effective rows; 1 when they are equal.
    double scale = total / squares;
    Frame frame = Frame.of(set, false);
    double[][] means = frame.means(set);
    List<double[]> scatters = set.scatters();
    for (int i = 0; i < frame.dimension(); i++) {
      int column = frame.columns()[i];
      double grand = 0;
      for (int k = 0; k < weights.length; k++) {
        grand += weights[k] / total * means[k][i];
      }
      double between = 0;
      for (int k = 0; k < weights.length; k++) {
        between += weights[k] * (means[k][i] - grand) * (means[k][i] - grand);
      }
      double within = 0;
      for (double[] scatter : scatters) {
        within += Math.max(0, scatter[Packed.index(column, column)]);
      }
      features.set(
          column, new Anova(scale * between, scale * within, weights.length - 1, scale * divisor));
    }
    return features;
  }

  /** Whether there is an F: that takes two classes, and some spread within them. */
  public boolean testable() {
    return df1 > 0 && df2 > 0 && within > 0 && Double.isFinite(between / within * df2);
  }

  /** Whether the feature is constant within each class, and differs between them. */
  public boolean separates() {
    return between > 0 && within == 0;
  }

  /** NaN unless {@link #testable}. */
  public double f() {
    return testable() ? between / within * df2 / df1 : Double.NaN;
  }

  /** NaN unless {@link #testable}. */
  public double p() {
    return testable() ? new FTest(f(), df1, df2).p() : Double.NaN;
  }

  /**
   * η², the share of the feature's variance that lies between the classes. Always defined: 0 for a
   * constant, and 1 for a feature that is constant within each class.
   */
  public double explained() {
    return between > 0 ? between / (between + within) : 0;
  }
}
