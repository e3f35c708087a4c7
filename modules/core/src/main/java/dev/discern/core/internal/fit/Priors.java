package dev.discern.core.internal.fit;

import dev.discern.core.internal.moments.MomentSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The log prior of each class. */
public final class Priors {
  /** A class that has long been silent stays possible. */
  private static final double LEAST = 1e-12;

  private Priors() {}

  /**
   * @param given as in {@link FitOptions#priors}. Classes that it does not name share what is left
   *     of 1 in proportion to their weight; a named class that has no rows yet is passed over.
   */
  public static double[] log(MomentSet set, @Nullable Map<String, Double> given) {
    Map<String, Double> named = given == null ? Map.of() : given;
    double left = 1;
    for (double prior : named.values()) {
      left -= prior;
    }
    double unnamedWeight = 0;
    for (var entry : set.classes().entrySet()) {
      unnamedWeight += named.containsKey(entry.getKey()) ? 0 : entry.getValue().weight();
    }
    double[] priors = new double[set.classes().size()];
    int k = 0;
    double sum = 0;
    for (var entry : set.classes().entrySet()) {
      double share = Math.max(0, left) * entry.getValue().weight() / unnamedWeight;
      priors[k] =
          given != null && given.isEmpty()
              ? 1
              : Math.max(LEAST, named.getOrDefault(entry.getKey(), share));
      sum += priors[k++];
    }
    for (k = 0; k < priors.length; k++) {
      priors[k] = Math.log(priors[k] / sum);
    }
    return priors;
  }
}
