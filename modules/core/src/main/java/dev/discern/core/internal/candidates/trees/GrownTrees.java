package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.FitContext;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.features.Feature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Trees, with what their leaves have counted since they were grown. Not thread-safe.
 *
 * <pre>
 * {@link Ensemble} | for each member of the {@link RowWeights}: {@link LeafCounts}
 * </pre>
 */
final class GrownTrees {
  /** How the trees classed a labelled row. */
  enum Verdict {
    RIGHT,
    WRONG,
    /** The trees lack the row's class, so it is not counted. */
    NEW_CLASS
  }

  private final Ensemble ensemble;
  private final List<LeafCounts> counts;
  private Ensemble.@Nullable Walker walker;

  GrownTrees(Ensemble ensemble, List<LeafCounts> counts) {
    this.ensemble = ensemble;
    this.counts = counts;
  }

  /**
   * Counts a row in its leaves.
   *
   * @param sign 1 to add the row, and −1 to take it out
   */
  Verdict count(String label, PrioritySample.Entry entry, int sign) {
    int k = ensemble.classes.indexOf(label);
    if (k < 0) {
      return Verdict.NEW_CLASS;
    }
    walker = walker == null ? ensemble.new Walker() : walker;
    walker.walk(entry.row());
    for (int i = 0; i < counts.size(); i++) {
      double weight = i == 0 ? entry.weight() : RowWeights.shortLived(entry.rowNumber());
      counts.get(i).count(walker, k, weight + entry.represented() - entry.weight(), sign);
    }
    for (double posterior : walker.posteriors) {
      if (posterior > walker.posteriors[k]) {
        return Verdict.WRONG;
      }
    }
    return Verdict.RIGHT;
  }

  /**
   * A copy under other weights or another clock, in which every member starts from member 0's
   * counts.
   *
   * @param nowBefore the weight that member 0 has so far given a row that arrives now
   */
  GrownTrees restamped(double nowBefore, RowWeights weights, LearningClock clock) {
    List<LeafCounts> copies = new ArrayList<>();
    for (int i = 0; i < weights.members(); i++) {
      copies.add(counts.get(0).copy());
      copies.get(i).shift(weights.now(i, clock) - nowBefore);
    }
    return new GrownTrees(ensemble, copies);
  }

  /** Takes over the counts. */
  GrownTrees renamed(String from, String to) {
    return new GrownTrees(ensemble.renamed(from, to), counts);
  }

  GrownTrees copy() {
    return new GrownTrees(ensemble, counts.stream().map(LeafCounts::copy).toList());
  }

  boolean readsOnly(Predicate<Feature.Key> features) {
    return ensemble.inputs.stream().allMatch(input -> features.test(input.feature));
  }

  int size() {
    return ensemble.trees.length;
  }

  TreeCandidates fit(RowWeights weights, FitContext context) {
    float[][] ratios = new float[counts.size()][];
    Arrays.setAll(ratios, i -> counts.get(i).ratios(weights.now(i, context.clock())));
    return new TreeCandidates(weights.members(), ensemble, counts, ratios, context.classes());
  }

  List<Map.Entry<String, Double>> importance() {
    Map<String, Double> shares = new TreeMap<>();
    double total = Arrays.stream(ensemble.gains).sum();
    for (int i = 0; i < ensemble.gains.length; i++) {
      if (ensemble.gains[i] > 0) {
        shares.merge(ensemble.inputs.get(i).feature.name(), ensemble.gains[i] / total, Double::sum);
      }
    }
    return shares.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .toList();
  }

  void write(ByteWriter out) {
    ensemble.write(out);
    counts.forEach(one -> one.write(out));
  }

  static GrownTrees read(ByteReader in, int members) {
    Ensemble ensemble = Ensemble.read(in);
    return new GrownTrees(
        ensemble, Stream.generate(() -> LeafCounts.read(in, ensemble)).limit(members).toList());
  }
}
