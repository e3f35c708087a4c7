package dev.discern.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Made-up classes: correlated normal features with their own means and spreads. */
public final class Blobs {
  private Blobs() {}

  /** Row i has the class c(i mod classes). The classes are the same for every seed. */
  public static Csv draw(Random random, int width, int classes, int rows) {
    Csv data =
        new Csv(
            IntStream.range(0, width).mapToObj(j -> "x" + j).toList(),
            new ArrayList<>(),
            new ArrayList<>());
    for (int i = 0; i < rows; i++) {
      data.rows().add(row(random, width, i % classes));
      data.labels().add("c" + i % classes);
    }
    return data;
  }

  public static double[] row(Random random, int width, int k) {
    double shared = random.nextGaussian() / 2;
    double[] row = new double[width];
    Arrays.setAll(
        row,
        j ->
            2 * Math.sin((k + 1.0) * (j + 1) * 1.7)
                + shared
                + random.nextGaussian() * (1 + (j + k) % 3 / 4.0));
    return row;
  }
}
