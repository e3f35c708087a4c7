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
 * <pre>
 * varint classes | varint index of the largest | each other: double
 * varint bits of the largest − bits of (1 − the others) | each: int name hash
 * </pre>
 *
 * Posteriors add up to 1 but for rounding, so the largest takes one byte and loses nothing. {@link
 * PosteriorsV1} reads version 1.
 */
public final class Posteriors {
  /** Takes the posterior that a class was given, and whether it is the true class. */
  interface Receiver {
    void accept(int place, int hash, double posterior, boolean actual);
  }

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

  /** The hash of a class. All spellings of true share one hash, as do those of false. */
  static int hashOf(String label) {
    return hash(Labels.isBoolean(label) ? label.toLowerCase(Locale.ROOT) : label);
  }

  /**
   * FNV-1a over the UTF-16 units. {@code String.hashCode} collides on names as alike as Aa and BB.
   */
  static int hash(String label) {
    int hash = 0x811c9dc5;
    for (int i = 0; i < label.length(); i++) {
      hash = (hash ^ label.charAt(i)) * 0x01000193;
    }
    return hash;
  }

  /**
   * The posteriors under the aliases' names for the classes. The posteriors of classes that have
   * been merged add up.
   */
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

  /** Passes on every class, and last the true one if that was left out. Returns how many. */
  int forEach(String actual, Receiver receiver) {
    int truth = hashOf(actual);
    boolean truthPassed = false;
    for (int k = 0; k < hashes.length; k++) {
      truthPassed |= hashes[k] == truth;
      receiver.accept(k, hashes[k], values[k], hashes[k] == truth);
    }
    if (!truthPassed) {
      receiver.accept(hashes.length, truth, 0, true);
    }
    return hashes.length + (truthPassed ? 0 : 1);
  }

  public void write(ByteWriter out) {
    int largest = 0;
    for (int k = 1; k < values.length; k++) {
      largest = values[k] > values[largest] ? k : largest;
    }
    out.putVarLong(values.length).putVarLong(largest);
    for (int k = 0; k < values.length; k++) {
      if (k != largest) {
        out.putDouble(values[k]);
      }
    }
    if (values.length > 0) {
      out.putVarLong(
          Double.doubleToRawLongBits(values[largest]) - bitsOfRemainder(values, largest));
    }
    for (int hash : hashes) {
      out.putInt(hash);
    }
  }

  public static Posteriors read(ByteReader in) {
    if (in.version() == 1) {
      return PosteriorsV1.read(in);
    }
    double[] values = new double[in.getShortCount(Integer.BYTES)];
    long largest = in.getVarLong();
    if (largest < 0 || largest >= Math.max(1, values.length)) {
      throw in.damaged("the largest posterior is not among them");
    }
    for (int k = 0; k < values.length; k++) {
      values[k] = k == largest ? 0 : in.getDouble();
    }
    if (values.length > 0) {
      values[(int) largest] =
          Double.longBitsToDouble(in.getVarLong() + bitsOfRemainder(values, (int) largest));
    }
    int[] hashes = new int[values.length];
    for (int k = 0; k < hashes.length; k++) {
      hashes[k] = in.getInt();
    }
    return new Posteriors(hashes, values);
  }

  private static long bitsOfRemainder(double[] values, int leftOut) {
    double remainder = 1;
    for (int k = 0; k < values.length; k++) {
      remainder -= k == leftOut ? 0 : values[k];
    }
    return Double.doubleToLongBits(remainder);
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
