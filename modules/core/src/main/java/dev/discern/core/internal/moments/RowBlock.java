package dev.discern.core.internal.moments;

import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.linalg.Packed;

/**
 * Rows of one class, held by column, so that their moments are long dot products. That is several
 * times as fast as an update for each row.
 */
public final class RowBlock {
  /** Keeps the columns in the processor's cache. */
  private static final int MOST_ROWS = 128;

  /** The first row, from which the others are measured, as in {@link Moments}. */
  private final double[] origin;

  private final double[][] columns;
  private final double[][] centred;
  private final double[] weighted = new double[MOST_ROWS];
  private int rows;

  public RowBlock(int dimension) {
    origin = new double[dimension];
    columns = new double[dimension][MOST_ROWS];
    centred = new double[dimension][MOST_ROWS];
  }

  public int dimension() {
    return origin.length;
  }

  public boolean isFull() {
    return rows == MOST_ROWS;
  }

  public void add(double[] row) {
    if (rows == 0) {
      System.arraycopy(row, 0, origin, 0, origin.length);
    }
    for (int j = 0; j < origin.length; j++) {
      columns[j][rows] = row[j] - origin[j];
    }
    rows++;
  }

  public void clear() {
    rows = 0;
  }

  /**
   * @param weights one for each row
   * @param dimension this block's, or 0 for the weights alone
   */
  Moments moments(double[] weights, int dimension) {
    double weight = 0;
    int heaviest = 0;
    for (int r = 0; r < rows; r++) {
      weight += weights[r];
      heaviest = weights[r] > weights[heaviest] ? r : heaviest;
    }
    double[] offset = new double[dimension];
    double[] scatter = new double[Packed.size(dimension)];
    for (int i = 0, at = 0; i < dimension; i++) {
      offset[i] = centre(i, columns[i][heaviest], weights, weight);
      for (int j = 0; j <= i; j++) {
        scatter[at++] = Kernels.BEST.dot(weighted, 0, centred[j], 0, rows);
      }
    }
    double squaredWeight = Kernels.BEST.dot(weights, 0, weights, 0, rows);
    return new Moments(rows, weight, squaredWeight, origin, offset, scatter);
  }

  /**
   * Centres and weighs a column, and returns its mean.
   *
   * @param near the value in the heaviest row. Measured from it, the mean's rounding error cannot
   *     swamp the scatter of much lighter rows.
   */
  private double centre(int column, double near, double[] weights, double weight) {
    double[] from = columns[column];
    double[] to = centred[column];
    for (int r = 0; r < rows; r++) {
      to[r] = from[r] - near;
    }
    double shift = Kernels.BEST.dot(weights, 0, to, 0, rows) / weight;
    for (int r = 0; r < rows; r++) {
      to[r] -= shift;
      weighted[r] = weights[r] * to[r];
    }
    return near + shift;
  }
}
