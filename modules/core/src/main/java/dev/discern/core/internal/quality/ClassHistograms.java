package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A {@link PosteriorHistogram} for each class, from which come its {@link Ranking} and its
 * precision-recall curve. The histograms keep their own count of outcomes, since an outcome of
 * version 1 has no posteriors and counts only in the rest of its tally.
 *
 * <pre>
 * varint outcomes | int classes | each: int name hash, histogram
 * boolean frozen, then: int classes | each: int name hash, double AUC, double average precision
 * </pre>
 */
public final class ClassHistograms {
  /** Up to this many outcomes no bin is widened, however many classes there are. */
  static final int MIN_BINS_PER_CLASS = 256;

  private static final int MAX_BINS_PER_CLASS = 1024;

  /** The classes share this many bins, within the two limits above. */
  private static final int SHARED_BINS = 4096;

  private final Map<Integer, PosteriorHistogram> histograms = new HashMap<>();
  private long outcomes;
  private @Nullable Map<Integer, Ranking> frozen;

  ClassHistograms() {}

  void add(String actual, Posteriors posteriors, int sign) {
    if (frozen != null) {
      return;
    }
    outcomes += sign;
    posteriors.forEach(
        actual,
        (place, hash, posterior, positive) -> {
          PosteriorHistogram histogram = histogram(hash);
          histogram.add(PosteriorScale.key(posterior), positive ? sign : 0, positive ? 0 : sign);
          histogram.limit(binsPerClass());
        });
  }

  /** Fills these histograms, which must be empty, by taking over those of this many outcomes. */
  void fill(long count, Map<Integer, PosteriorHistogram> byClass) {
    outcomes = count;
    histograms.putAll(byClass);
  }

  void addAll(ClassHistograms other) {
    if (frozen != null) {
      return;
    }
    outcomes += other.outcomes;
    other.histograms.forEach((hash, histogram) -> histogram(hash).addAll(histogram));
    histograms.values().forEach(histogram -> histogram.limit(binsPerClass()));
  }

  private PosteriorHistogram histogram(int hash) {
    return histograms.computeIfAbsent(hash, unused -> new PosteriorHistogram(0));
  }

  private int binsPerClass() {
    return Math.max(
        MIN_BINS_PER_CLASS, Math.min(MAX_BINS_PER_CLASS, SHARED_BINS / histograms.size()));
  }

  /**
   * The posterior of two merged classes is the sum of theirs, which their histograms do not give.
   * So a merge starts the counts afresh.
   */
  void rename(Collection<String> classes, UnaryOperator<String> name) {
    Map<Integer, Integer> targets = new HashMap<>();
    classes.forEach(
        label -> targets.put(Posteriors.hashOf(label), Posteriors.hashOf(name.apply(label))));
    if (frozen != null) {
      rekey(frozen, targets);
    } else if (!rekey(histograms, targets)) {
      outcomes = 0;
    }
  }

  /** Empties the map, and returns false, if two keys become one. */
  private static <V> boolean rekey(Map<Integer, V> map, Map<Integer, Integer> targets) {
    Map<Integer, V> old = new HashMap<>(map);
    map.clear();
    old.forEach((hash, value) -> map.put(targets.getOrDefault(hash, hash), value));
    if (map.size() == old.size()) {
      return true;
    }
    map.clear();
    return false;
  }

  /** Frees the bins. The rankings stay as they are now, and there are no more curves. */
  public void freeze() {
    if (frozen == null) {
      Map<Integer, Ranking> rankings = new HashMap<>();
      histograms.forEach((hash, histogram) -> rankings.put(hash, Ranking.of(histogram, outcomes)));
      rankings.values().removeIf(ranking -> Double.isNaN(ranking.averagePrecision()));
      frozen = rankings;
      histograms.clear();
      outcomes = 0;
    }
  }

  public boolean isFrozen() {
    return frozen != null;
  }

  /** The number of bins, which is a measure of the memory that they take. */
  public int bins() {
    int bins = 0;
    for (PosteriorHistogram histogram : histograms.values()) {
      bins += histogram.size();
    }
    return bins;
  }

  public Ranking ranking(String label) {
    int hash = Posteriors.hashOf(label);
    if (frozen != null) {
      return frozen.getOrDefault(hash, Ranking.UNDEFINED);
    }
    PosteriorHistogram histogram = histograms.get(hash);
    return histogram == null ? Ranking.UNDEFINED : Ranking.of(histogram, outcomes);
  }

  /**
   * The precision-recall curve, by falling threshold; empty for a class without outcomes.
   *
   * @param maxPoints at least 2
   */
  public List<CurvePoint> curve(String label, int maxPoints) {
    PosteriorHistogram histogram = histograms.get(Posteriors.hashOf(label));
    return histogram == null ? List.of() : CurvePoint.curve(histogram, outcomes, maxPoints);
  }

  public void write(ByteWriter out) {
    out.putVarLong(outcomes).putInt(histograms.size());
    new TreeMap<>(histograms).forEach((hash, histogram) -> histogram.write(out.putInt(hash)));
    out.putBoolean(frozen != null);
    if (frozen != null) {
      out.putInt(frozen.size());
      new TreeMap<>(frozen)
          .forEach(
              (hash, ranking) ->
                  out.putInt(hash).putDouble(ranking.auc()).putDouble(ranking.averagePrecision()));
    }
  }

  /** Fills these histograms, which must be empty, with what {@link #write} wrote. */
  public void read(ByteReader in) {
    outcomes = in.getVarLong();
    for (int left = in.getCount(Integer.BYTES); left > 0; left--) {
      histograms.put(in.getInt(), PosteriorHistogram.read(in));
    }
    if (in.getBoolean()) {
      frozen = new HashMap<>();
      for (int left = in.getCount(Integer.BYTES); left > 0; left--) {
        frozen.put(in.getInt(), new Ranking(in.getDouble(), in.getDouble()));
      }
    }
  }
}
