package dev.discern.cli.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The outlines that pictures draw, as lists of (x, y). */
final class Curves {
  private static final int STEPS = 160;

  /** The radius that holds 95% of a standard normal in two dimensions. */
  private static final double RADIUS = Math.sqrt(-2 * Math.log(0.05));

  private Curves() {}

  /**
   * A Gaussian kernel estimate with Silverman's bandwidth, per length of the axis. The bandwidth
   * has a floor, so that a class with a single value does not flatten all the others.
   */
  static List<double[]> density(double[] values, Axis axis) {
    double[] shares = Arrays.stream(values).map(axis::share).toArray();
    double mean = Arrays.stream(shares).average().orElse(0);
    double variance =
        Arrays.stream(shares).map(share -> (share - mean) * (share - mean)).average().orElse(0);
    double bandwidth = Math.max(0.02, 0.9 * Math.sqrt(variance) * Math.pow(shares.length, -0.2));
    List<double[]> outline = new ArrayList<>();
    outline.add(new double[] {axis.at(-0.01), 0});
    for (int step = -1; step <= STEPS + 1; step++) {
      double at = (double) step / STEPS;
      double sum =
          Arrays.stream(shares)
              .map(share -> (share - at) / bandwidth)
              .map(z -> Math.exp(-z * z / 2))
              .sum();
      outline.add(
          new double[] {axis.at(at), sum / (shares.length * bandwidth * Math.sqrt(2 * Math.PI))});
    }
    outline.add(new double[] {axis.at(1.01), 0});
    return outline;
  }

  /** The 95% ellipse of a normal distribution: a circle, mapped by the Cholesky factor. */
  static List<double[]> ellipse(double[] centre, double xx, double xy, double yy) {
    double a = Math.sqrt(Math.max(0, xx));
    double b = a > 0 ? xy / a : 0;
    double c = Math.sqrt(Math.max(0, yy - b * b));
    return IntStream.range(0, 90)
        .mapToDouble(step -> Math.toRadians(4.0 * step))
        .mapToObj(
            angle ->
                new double[] {
                  centre[0] + RADIUS * a * Math.cos(angle),
                  centre[1] + RADIUS * (b * Math.cos(angle) + c * Math.sin(angle))
                })
        .toList();
  }
}
