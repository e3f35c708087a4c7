package dev.discern.core.internal.describe;

import dev.discern.core.internal.linalg.Cholesky;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.Frame;
import dev.discern.core.internal.moments.MomentSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The columns in which a scatter matrix can be inverted: those that vary within the classes and do
 * not follow from earlier ones.
 *
 * @param factor the Cholesky factor of the scatter in those columns
 * @param freedom the degrees of freedom of the scatter
 */
record Basis(Frame frame, double[] factor, long freedom) {
  /** The basis of the scatter within all classes. */
  static Result<Basis> of(MomentSet set) {
    return of(Frame.of(set, true), set.withinScatter(), set.rows() - set.classes().size());
  }

  /**
   * @param whole the frame of every column
   */
  static Result<Basis> of(Frame whole, double[] scatter, long freedom) {
    int[] varying =
        IntStream.range(0, whole.dimension())
            .filter(j -> scatter[Packed.index(j, j)] > 0)
            .toArray();
    if (varying.length == 0) {
      return Result.unavailable("No feature varies within a class.");
    }
    if (varying.length > freedom) {
      // With fewer degrees of freedom than columns, the choice of a basis would be arbitrary.
      return Result.unavailable(
          "There are too few rows: %d features need at least %d more."
              .formatted(varying.length, varying.length - freedom));
    }
    int[] columns = varying;
    while (true) {
      double[] factor = Packed.select(scatter, columns, 1);
      Set<Integer> dependent = new HashSet<>(Cholesky.factor(factor, columns.length));
      if (dependent.isEmpty()) {
        return Result.of(new Basis(whole.keep(columns), factor, freedom));
      }
      int[] all = columns;
      columns =
          IntStream.range(0, all.length)
              .filter(i -> !dependent.contains(i))
              .map(i -> all[i])
              .toArray();
    }
  }

  int dimension() {
    return frame.dimension();
  }

  /** The log determinant of the covariance, which is the scatter over its degrees of freedom. */
  double logDeterminant() {
    return Cholesky.logDeterminant(factor, dimension()) - dimension() * Math.log((double) freedom);
  }
}
