package dev.discern.core.internal.linalg;

/** Recognises rows that are mostly zeros, as those with the indicators of categories are. */
public final class Sparsity {
  /** Skipping the zeros of narrower rows gains too little. */
  private static final int LEAST_DIMENSION = 48;

  /** A row is sparse if no more than one in this many of its values differs from 0. */
  private static final int ONE_IN = 3;

  private Sparsity() {}

  /** How many values of a sparse row may differ from 0; −1 if no row of this length is sparse. */
  public static int mostUsed(int dimension) {
    return dimension < LEAST_DIMENSION ? -1 : dimension / ONE_IN;
  }

  public static boolean isSparse(double[] row) {
    int most = mostUsed(row.length);
    int count = 0;
    for (int i = 0; i < row.length && count <= most; i++) {
      count += row[i] == 0 ? 0 : 1;
    }
    return count <= most;
  }

  /**
   * Lists the positions of the values other than 0. Returns their number, or −1 for a dense row.
   */
  public static int findUsed(double[] row, int[] used) {
    int most = mostUsed(row.length);
    int count = 0;
    for (int i = 0; i < row.length && count <= most; i++) {
      used[count] = i;
      count += row[i] == 0 ? 0 : 1;
    }
    return count <= most ? count : -1;
  }
}
