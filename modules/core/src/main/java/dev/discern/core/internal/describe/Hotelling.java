package dev.discern.core.internal.describe;

import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.Frame;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Hotelling's T² = n₁n₂/(n₁+n₂) · D², the test that two classes have one mean.
 *
 * @param separation the distance between the means under the covariance of all classes, which
 *     unlike D² compares from pair to pair
 * @param squaredDistance D², the squared Mahalanobis distance between the means
 * @param test its df1 is the number of independent features that were used
 * @param ownCovariance whether the covariance is pooled from these two classes, or else from all
 */
public record Hotelling(
    String first,
    String second,
    double separation,
    double squaredDistance,
    double tSquared,
    FTest test,
    boolean ownCovariance) {
  private static final int MOST_PAIRS = 500;

  /** The most pairs × p³ for which each pair gets a Cholesky factor of its own. */
  private static final double BUDGET = 2e10;

  private record Pair(int first, int second, double squaredDistance) {}

  /**
   * The tests of pairs of classes, closest first. If there are very many, only the closest are
   * tested.
   */
  static List<Hotelling> pairs(MomentSet set, Basis all) {
    List<String> labels = set.labels();
    List<Moments> classes = List.copyOf(set.classes().values());
    List<Pair> closest = closest(set, all);
    boolean affordable = closest.size() * Math.pow(set.dimension(), 3) <= BUDGET;
    Frame whole = Frame.of(set, true);
    double[][] means = whole.means(set);
    List<Hotelling> tests = new ArrayList<>();
    for (Pair pair : closest) {
      Moments one = classes.get(pair.first);
      Moments other = classes.get(pair.second);
      Basis own = null;
      if (classes.size() > 2 && affordable && !set.pooled()) {
        double[] scatter = one.scatter().clone();
        Packed.addScaled(scatter, 1, other.scatter());
        own = Basis.of(whole, scatter, one.rows() + other.rows() - 2).value();
      }
      double distance =
          own == null
              ? pair.squaredDistance
              : squaredDistance(own, means[pair.first], means[pair.second]);
      double p = (own == null ? all : own).dimension();
      double freedom = (double) (own == null ? all : own).freedom();
      double tSquared = one.weight() * other.weight() / (one.weight() + other.weight()) * distance;
      tests.add(
          new Hotelling(
              labels.get(pair.first),
              labels.get(pair.second),
              Math.sqrt(pair.squaredDistance),
              distance,
              tSquared,
              new FTest((freedom - p + 1) / (freedom * p) * tSquared, p, freedom - p + 1),
              own != null || classes.size() == 2));
    }
    tests.sort(Comparator.comparingDouble(Hotelling::separation));
    return tests;
  }

  private static double squaredDistance(Basis basis, double[] one, double[] other) {
    double[] gap =
        Arrays.stream(basis.frame().columns()).mapToDouble(j -> one[j] - other[j]).toArray();
    return (double) basis.freedom() * Cholesky.whiten(basis.factor(), gap);
  }

  private static List<Pair> closest(MomentSet set, Basis all) {
    double[][] whitened = all.frame().means(set);
    PriorityQueue<Pair> kept =
        new PriorityQueue<>(Comparator.comparingDouble(Pair::squaredDistance).reversed());
    for (int b = 0; b < whitened.length; b++) {
      Cholesky.whiten(all.factor(), whitened[b]);
      for (int a = 0; a < b; a++) {
        double sum = 0;
        for (int i = 0; i < all.dimension(); i++) {
          sum += (whitened[a][i] - whitened[b][i]) * (whitened[a][i] - whitened[b][i]);
        }
        kept.add(new Pair(a, b, (double) all.freedom() * sum));
        if (kept.size() > MOST_PAIRS) {
          kept.remove();
        }
      }
    }
    return List.copyOf(kept);
  }
}
