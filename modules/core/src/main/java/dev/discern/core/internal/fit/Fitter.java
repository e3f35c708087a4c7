package dev.discern.core.internal.fit;

import dev.discern.core.InputException;
import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Fits LDA or QDA from moments, with proportional priors and unbiased covariances. */
public final class Fitter {
  private final MomentSet set;
  private final List<String> names;
  private final FitOptions options;
  private final List<String> notes = new ArrayList<>();
  private final List<Moments> classes;
  private final double[] centre;
  private final int[] columns;
  private final double[][] means;

  private Fitter(MomentSet set, List<String> names, FitOptions options) {
    this.set = set;
    this.names = names;
    this.options = options;
    classes = List.copyOf(set.classes().values());
    double[] origin = classes.get(0).origin();
    double[] within = set.withinScatter();
    columns =
        IntStream.range(0, origin.length)
            .filter(
                j ->
                    exact()
                        || within[Packed.index(j, j)] > 0
                        || classes.stream().anyMatch(c -> c.origin()[j] != origin[j]))
            .toArray();
    IntStream.range(0, origin.length)
        .filter(j -> Arrays.binarySearch(columns, j) < 0)
        .forEach(j -> notes.add("Feature " + names.get(j) + " is constant and is ignored."));
    centre = Arrays.stream(columns).mapToDouble(j -> origin[j]).toArray();
    means =
        classes.stream()
            .map(
                c ->
                    Arrays.stream(columns)
                        .mapToDouble(j -> (c.origin()[j] - origin[j]) + c.offset()[j])
                        .toArray())
            .toArray(double[][]::new);
  }

  /** Throws {@link InputException} for fewer than two classes or a singular covariance. */
  public static Classifier fit(MomentSet set, List<String> names, FitOptions options) {
    if (set.classes().size() < 2) {
      throw new InputException(
          "Not ready: a model needs rows of two classes, and so far has " + set.labels());
    }
    return new Fitter(set, names, options).fit();
  }

  private Classifier fit() {
    long freedom = set.rows() - classes.size();
    double[] pooled = select(set.withinScatter(), 1.0 / Math.max(1, freedom));
    for (int i = 0; i < columns.length && !exact(); i++) {
      if (!(pooled[Packed.index(i, i)] > 0)) {
        int column = i;
        var spread = Arrays.stream(means).mapToDouble(mean -> mean[column]).summaryStatistics();
        pooled[Packed.index(i, i)] =
            Math.max(1e-300, Math.pow(0.01 * (spread.getMax() - spread.getMin()), 2));
        notes.add(
            "Feature "
                + names.get(columns[i])
                + " is constant within each class; its spread is taken as 1% of its range.");
      }
    }
    List<double[]> factors = new ArrayList<>();
    if (options.quadratic()) {
      // A class borrows p rows of the pooled covariance: decisive when it is small, then fading.
      int borrowed = options.shrinkage() == null ? columns.length : 0;
      set.classes()
          .forEach(
              (label, moments) -> {
                double rows = Math.max(1, moments.rows() - 1 + borrowed);
                double[] own = select(moments.scatter(), 1 / rows);
                Packed.addScaled(own, borrowed / rows, pooled);
                factors.add(factor(own, rows, "The covariance of class " + label));
              });
    } else {
      factors.add(factor(pooled, Math.max(1, (double) freedom), "The pooled covariance"));
    }
    double[] logPriors =
        classes.stream().mapToDouble(c -> Math.log((double) c.rows() / set.rows())).toArray();
    return new Classifier(set.labels(), notes, columns, centre, means, logPriors, factors);
  }

  private boolean exact() {
    return Objects.equals(options.shrinkage(), 0.0);
  }

  private double[] select(double[] scatter, double scale) {
    double[] selected = new double[Packed.size(columns.length)];
    for (int i = 0; i < columns.length; i++) {
      for (int j = 0; j <= i; j++) {
        selected[Packed.index(i, j)] = scale * scatter[Packed.index(columns[i], columns[j])];
      }
    }
    return selected;
  }

  private double[] factor(double[] covariance, double rows, String what) {
    Double given = options.shrinkage();
    double shrinkage = given == null ? oas(covariance, rows) : given;
    for (int i = 0; i < columns.length; i++) {
      for (int j = 0; j < i; j++) {
        covariance[Packed.index(i, j)] *= 1 - shrinkage;
      }
    }
    int singular = Cholesky.factor(covariance, columns.length);
    if (singular >= 0) {
      throw new InputException(
          what
              + " is singular: feature "
              + names.get(columns[singular])
              + " is constant or follows from earlier ones; leave it out or set model.shrinkage=auto");
    }
    return covariance;
  }

  /** Oracle approximating shrinkage of the correlation matrix, which is free of units. */
  private double oas(double[] covariance, double rows) {
    double p = columns.length;
    double offDiagonal = 0;
    for (int i = 0; i < columns.length; i++) {
      for (int j = 0; j < i; j++) {
        double c = covariance[Packed.index(i, j)];
        offDiagonal +=
            2 * (c / covariance[Packed.index(i, i)]) * (c / covariance[Packed.index(j, j)]);
      }
    }
    return offDiagonal > 0
        ? Math.max(1e-9, Math.min(1, (p + offDiagonal + p * p) / ((rows + 1) * offDiagonal)))
        : 1;
  }
}
