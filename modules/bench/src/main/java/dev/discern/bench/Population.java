package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.records.RecordWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Overlapping, correlated normal classes, and their records. */
final class Population {
  final int width;
  final int classes;

  private final Random random = new Random(1);
  private final double[][] means;
  private final RecordWriter writer;
  private final Features features;

  Population(int width, int classes) {
    this.width = width;
    this.classes = classes;
    writer = new RecordWriter(settings());
    features = FeatureSettings.features(settings());
    means = new double[classes][];
    Arrays.setAll(
        means,
        k ->
            DoubleStream.generate(() -> 2 * random.nextGaussian() / Math.sqrt(width))
                .limit(width)
                .toArray());
  }

  /** Values have six decimals. */
  double[] row(int k) {
    double shared = random.nextGaussian() / 2;
    double[] row = new double[width];
    Arrays.setAll(
        row,
        j ->
            Math.rint(
                    1e6 * (means[k][j] + shared + random.nextGaussian() * (1 + (j + k) % 3 / 20.0)))
                / 1e6);
    return row;
  }

  /** Row i has class i mod K. */
  double[][] rows(int count) {
    return IntStream.range(0, count).mapToObj(i -> row(i % classes)).toArray(double[][]::new);
  }

  int[] classesOf(int count) {
    return IntStream.range(0, count).map(i -> i % classes).toArray();
  }

  static String label(int k) {
    return "class" + k;
  }

  List<String> names() {
    return IntStream.range(0, width).mapToObj(j -> "x" + j).toList();
  }

  Settings settings() {
    return Settings.of(Map.of("features", String.join(",", names())));
  }

  MomentSet moments(double[][] rows) {
    MomentSet set = new MomentSet(width);
    for (int i = 0; i < rows.length; i++) {
      set.add(label(i % classes), rows[i]);
    }
    return set;
  }

  /** JSON for record i, of class i mod K, from a pool that is gone through again and again. */
  IntFunction<byte[]> records(boolean labelled) {

    double[][] rows = rows(classes * (1 + 2_000_000 / width / classes));
    byte[][] pool = new byte[rows.length][];
    Arrays.setAll(
        pool,
        i -> writer.write(null, Row.of(features, rows[i]), labelled ? label(i % classes) : null));
    return i -> pool[i % pool.length];
  }

  /** JSON for a new row of the class. */
  byte[] record(int k) {
    return writer.write(null, Row.of(features, row(k)), null);
  }

  /** A label with nothing else, for record i. */
  byte[] truth(int i) {
    return ("{\"label\":\"" + label(i % classes) + "\"}").getBytes(UTF_8);
  }
}
