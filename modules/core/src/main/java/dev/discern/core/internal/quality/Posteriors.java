package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.linalg.Kernels;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The posteriors of one prediction, by the hashes of their classes' names, which take fewer bytes
 * than the names. A class that is left out has the posterior 0. Immutable.
 *
 * <pre>int classes | each: int name hash, double</pre>
 */
public final class Posteriors {
  private static final int TRUE = hash("true");
  private static final int FALSE = hash("false");
  private static final int[] OTHER_TRUES = {hash("True"), hash("TRUE")};
  private static final int[] OTHER_FALSES = {hash("False"), hash("FALSE")};

  private final int[] hashes;
  private final double[] values;

  /** Takes over the arrays. */
  public Posteriors(int[] hashes, double[] values) {
    this.hashes = hashes;
    this.values = values;
  }

  /** Copies the values. */
  public static Posteriors of(List<String> classes, double[] values) {
    int[] hashes = new int[values.length];
    double[] positive = new double[values.length];
    int kept = 0;
    for (int k = 0; k < values.length; k++) {
      if (values[k] > 0) {
        hashes[kept] = hashOf(classes.get(k));
        positive[kept++] = values[k];
      }
    }
    return kept == values.length
        ? new Posteriors(hashes, positive)
        : new Posteriors(Arrays.copyOf(hashes, kept), Arrays.copyOf(positive, kept));
  }

  /** The hash of a class. All spellings of true have one, and so have those of false. */
  static int hashOf(String label) {
    return hash(Labels.isBoolean(label) ? label.toLowerCase(Locale.ROOT) : label);
  }

  /**
   * FNV-1a over the UTF-16 units. {@code String.hashCode} collides on names as alike as Aa and BB.
   */
  private static int hash(String label) {
    int hash = 0x811c9dc5;
    for (int i = 0; i < label.length(); i++) {
      hash = (hash ^ label.charAt(i)) * 0x01000193;
    }
    return hash;
  }

  /** The first release hashed true and false as they were spelled. */
  private static int respelled(int hash) {
    if (hash == OTHER_TRUES[0] || hash == OTHER_TRUES[1]) {
      return TRUE;
    }
    return hash == OTHER_FALSES[0] || hash == OTHER_FALSES[1] ? FALSE : hash;
  }

  /** By today's names of the classes. The posteriors of classes that have been merged add up. */
  public Posteriors renamed(LabelAliases aliases) {
    if (aliases.targets().isEmpty()) {
      return this;
    }
    Map<Integer, Integer> targets = new HashMap<>();
    aliases.targets().forEach((old, target) -> targets.put(hashOf(old), hashOf(target)));
    Map<Integer, Double> sums = new LinkedHashMap<>();
    for (int k = 0; k < hashes.length; k++) {
      sums.merge(targets.getOrDefault(hashes[k], hashes[k]), values[k], Double::sum);
    }
    return new Posteriors(
        sums.keySet().stream().mapToInt(hash -> hash).toArray(),
        sums.values().stream().mapToDouble(sum -> sum).toArray());
  }

  public double of(String label) {
    int hash = hashOf(label);
    double sum = 0;
    for (int k = 0; k < hashes.length; k++) {
      sum += hashes[k] == hash ? values[k] : 0;
    }
    return sum;
  }

  public double sumOfSquares() {
    return Kernels.BEST.dot(values, 0, values, 0, values.length);
  }

  int size() {
    return hashes.length;
  }

  int hashAt(int index) {
    return hashes[index];
  }

  double valueAt(int index) {
    return values[index];
  }

  public void write(ByteWriter out) {
    out.putInt(hashes.length);
    for (int k = 0; k < hashes.length; k++) {
      out.putInt(hashes[k]).putDouble(values[k]);
    }
  }

  public static Posteriors read(ByteReader in) {
    int[] hashes = new int[in.getCount(Integer.BYTES + Double.BYTES)];
    double[] values = new double[hashes.length];
    for (int k = 0; k < hashes.length; k++) {
      hashes[k] = respelled(in.getInt());
      values[k] = in.getDouble();
    }
    return new Posteriors(hashes, values);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Posteriors that
        && Arrays.equals(hashes, that.hashes)
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(hashes) + Arrays.hashCode(values);
  }
}
