package dev.discern.core.internal.describe;

import org.apache.commons.math3.special.Beta;

/** An F statistic with its degrees of freedom. */
public record FTest(double f, double df1, double df2) {
  /** The upper tail, found directly: 1 − cdf would round everything below 1e-16 to zero. */
  public double p() {
    return f <= 0 ? 1 : Beta.regularizedBeta(df2 / (df2 + df1 * f), df2 / 2, df1 / 2);
  }
}
