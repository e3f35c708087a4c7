package dev.discern.core.internal.learn;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.trees.TreeGain;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.model.Classifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The weights of a blend on a stream. Several sets of weights compete, and what is served is their
 * mean, led by those whose predictions have lately had the least log loss.
 *
 * <p>A <i>quick</i> set remembers about 1,000 rows and weighs all the evidence. A <i>steady</i> set
 * remembers 50,000 and ignores evidence of a short memory, which suits rare classes and labels that
 * come in batches. Each exists with and without the optional candidates, which are the trees. The
 * last set is the trees alone: where classes hardly overlap, errors are too few for the others to
 * find that.
 *
 * <pre>
 * candidate scores | int sets | double rows | each: doubles weights | double deficit, loss
 *                                                   for each weight: doubles curvature
 * </pre>
 *
 * {@link BlendWeightsV1} reads version 1.
 */
public final class BlendWeights {
  private static final double QUICK_ROWS = 1000;
  private static final double STEADY_ROWS = 50_000;
  private static final int QUICK_ROWS_PER_STEP = 4;
  private static final int STEADY_ROWS_PER_STEP = 16;

  /** The share of the reported losses that each new row leaves, for a memory of 5,000 rows. */
  private static final double LOSS_RETAINED = 1 - 1.0 / 5000;

  /**
   * No set falls further behind than this many nats, so that it can take over soon after drift.
   * This and the next two were chosen on the streams of docs/flexible.md.
   */
  private static final double MOST_DEFICIT = 60;

  /**
   * Trees are left out while every set that has them is this far behind. Those sets start half as
   * far behind.
   */
  private static final double TREES_DEFICIT = 20;

  /**
   * A posterior counts as at least this in a set's loss, so that one row cannot decide between the
   * sets.
   */
  private static final double LEAST_CHANCE = 1e-6;

  /** The share by which leaving candidates out may raise the loss. Chosen on the same streams. */
  private static final double PRUNED_SHARE = 0.002;

  /** The places of the sets, which stored formats hold. */
  private static final int QUICK = 0;

  private static final int QUICK_WITH_TREES = 2;
  private static final int TREES_ALONE = 4;

  private static final class Rival {
    final boolean steady;
    final boolean flexible;
    final StackingWeights stacking;
    int[] used = {};

    /** How many nats its losses are behind those of the best set. */
    double deficit;

    /** The fading sum of its losses. */
    double loss;

    Rival(int position, List<CandidateScore> scores) {
      steady = position != QUICK && position != QUICK_WITH_TREES;
      flexible = position >= QUICK_WITH_TREES;
      deficit = flexible ? TREES_DEFICIT / 2 : 0;
      stacking =
          new StackingWeights(
              scores.stream().mapToDouble(CandidateScore::weight).toArray(),
              (int) scores.stream().filter(CandidateScore::candidate).count(),
              steady ? STEADY_ROWS : QUICK_ROWS,
              steady ? STEADY_ROWS_PER_STEP : QUICK_ROWS_PER_STEP);
    }
  }

  private final List<String> names;
  private final int candidates;
  private final double[] judged;
  private final double[] right;
  private final List<Rival> rivals = new ArrayList<>();
  private final List<CandidateScore> start;
  private double rows;
  private boolean arranged;
  private boolean steadyOnly;
  private boolean sorted;
  private double[] chances = {};

  /**
   * @param start the scores to go on from, candidates first
   */
  public BlendWeights(List<CandidateScore> start) {
    this.start = start;
    names = start.stream().map(CandidateScore::name).toList();
    candidates = (int) start.stream().filter(CandidateScore::candidate).count();
    judged = start.stream().mapToDouble(CandidateScore::judged).toArray();
    right = start.stream().mapToDouble(CandidateScore::right).toArray();
    rivals.add(new Rival(QUICK, start));
  }

  StackingWeights quickSet() {
    return rivals.get(QUICK).stacking;
  }

  List<String> names() {
    return names;
  }

  /** Makes the sets, once, and gives each the evidence of the model that it may weigh. */
  void arrange(Classifier model) {
    if (arranged) {
      return;
    }
    arranged = true;
    BitSet optional = model.optionalEvidence();
    BitSet recent = model.recentEvidence();
    boolean fresh = rivals.size() == 1;
    while (rivals.size() < (optional.isEmpty() ? QUICK_WITH_TREES : TREES_ALONE + 1)) {
      rivals.add(new Rival(rivals.size(), start));
    }
    for (Rival rival : rivals) {
      BitSet unused = new BitSet();
      unused.or(rival.flexible ? unused : optional);
      unused.or(rival.steady ? recent : unused);
      rival.used = IntStream.range(0, names.size()).filter(i -> !unused.get(i)).toArray();
      // A set that cannot keep weights which were learned elsewhere starts behind.
      if (fresh && unused.stream().anyMatch(i -> start.get(i).weight() != 0 && judged[i] > 0)) {
        rival.deficit = MOST_DEFICIT;
      }
      unused.stream().forEach(i -> rival.stacking.weights[i] = 0);
    }
    if (!optional.isEmpty()) {
      Rival alone = rivals.get(TREES_ALONE);
      alone.used = new int[0];
      Arrays.setAll(
          alone.stacking.weights, i -> i == optional.nextSetBit(0) || i == candidates ? 1 : 0);
    }
  }

  /**
   * Takes what the order of the labels shows.
   *
   * @param batched whether they come in batches by class, so that only steady sets may be served
   * @param sortedByClass whether they were sorted, so that trees know little of the last class
   */
  void setOrder(boolean batched, boolean sortedByClass) {
    steadyOnly = batched;
    sorted = sortedByClass;
  }

  /** The leader among the sets that may be served and that pass the test. */
  private Rival leader(Predicate<Rival> test) {
    Rival best = null;
    for (Rival rival : rivals) {
      if (test.test(rival) && mayServe(rival) && (best == null || rival.deficit < best.deficit)) {
        best = rival;
      }
    }
    return best == null ? rivals.get(0) : best;
  }

  /** The mean of the sets' weights, each counting less the further it is behind. */
  private double[] served() {
    if (sorted && rows == 0 && rivals.get(QUICK).deficit == 0) {
      return rivals.get(QUICK).stacking.weights;
    }
    boolean flexible = usesTrees();
    double least = leader(any -> true).deficit;
    double[] mean = new double[names.size()];
    double total = 0;
    for (Rival rival : rivals) {
      if (mayServe(rival) && (flexible || !rival.flexible)) {
        double share = Math.pow(1 - (rival.deficit - least) / (MOST_DEFICIT + 1), 2);
        rival.stacking.step();
        Packed.addScaled(mean, share, rival.stacking.weights);
        total += share;
      }
    }
    Packed.scale(mean, 1 / total);
    return mean;
  }

  private boolean usesTrees() {
    Rival best = leader(rival -> rival.flexible);
    return best.flexible && best.deficit < TREES_DEFICIT;
  }

  private boolean mayServe(Rival rival) {
    return rival.steady || !steadyOnly || !arranged;
  }

  /** The candidates' scores, with the mean of the sets' weights. */
  public List<CandidateScore> candidateScores() {
    return scores(served());
  }

  /**
   * The scores to serve: as {@link #candidateScores}, with no weight on candidates that add next to
   * nothing.
   */
  List<CandidateScore> prunedScores() {
    if (!arranged || rows < QUICK_ROWS) {
      return candidateScores();
    }
    // Only this set has learned the curvature of all the evidence.
    Rival widest = rivals.get(rivals.size() > QUICK_WITH_TREES ? QUICK_WITH_TREES : QUICK);
    double loss = leader(any -> true).loss / rows * judged[0];
    return scores(
        Pruning.of(served(), candidates, widest.stacking.observedCurvature(), PRUNED_SHARE * loss));
  }

  private List<CandidateScore> scores(double[] weights) {
    List<CandidateScore> scores = new ArrayList<>(weights.length);
    for (int i = 0; i < weights.length; i++) {
      scores.add(new CandidateScore(names.get(i), i < candidates, weights[i], judged[i], right[i]));
    }
    return scores;
  }

  /** Null until the sets have been arranged. */
  @Nullable TreeGain treeGain() {
    if (!arranged || rivals.size() <= QUICK_WITH_TREES) {
      return null;
    }
    return new TreeGain(
        rows,
        leader(rival -> rival.flexible).loss / Math.max(1, rows),
        leader(rival -> !rival.flexible).loss / Math.max(1, rows),
        usesTrees());
  }

  /** The weights of every set as they are now. */
  double[][] snapshot() {
    double[][] weights = new double[rivals.size()][];
    Arrays.setAll(weights, r -> rivals.get(r).stacking.weights.clone());
    return weights;
  }

  /**
   * Learns from the evidence about one row, whose class has the given position.
   *
   * @param then the {@link #snapshot} from when the row was predicted
   */
  void judge(double[][] evidence, int actual, double[][] then) {
    if (chances.length != evidence[0].length) {
      chances = new double[evidence[0].length];
    }
    double retained = 1 - 1 / QUICK_ROWS;
    for (int i = 0; i < names.size(); i++) {
      judged[i] = retained * judged[i] + 1;
      right[i] =
          retained * right[i] + (Stacking.choiceAlone(evidence, i, candidates) == actual ? 1 : 0);
    }
    rows = LOSS_RETAINED * rows + 1;
    for (int r = 0; r < rivals.size(); r++) {
      Rival rival = rivals.get(r);
      Stacking.posteriors(then[r], evidence, chances);
      double loss = -Math.log(Math.max(LEAST_CHANCE, chances[actual]));
      rival.loss = LOSS_RETAINED * rival.loss + loss;
      rival.deficit += rival.flexible ? loss / (1 - TreeGain.LEAST_SHARE) : loss;
      if (rival.used.length > 0) {
        rival.stacking.judge(evidence, actual, rival.used, chances);
      }
    }
    double least = leader(any -> true).deficit;
    for (Rival rival : rivals) {
      rival.deficit = Math.max(0, Math.min(MOST_DEFICIT, rival.deficit - least));
    }
  }

  public void write(ByteWriter out) {
    StatisticsCodec.writeCandidateScores(out, candidateScores());
    out.putInt(rivals.size()).putDouble(rows);
    for (Rival rival : rivals) {
      out.putDoubles(rival.stacking.weights).putDouble(rival.deficit).putDouble(rival.loss);
      Arrays.stream(rival.stacking.curvature).forEach(out::putDoubles);
    }
  }

  public static BlendWeights read(ByteReader in) {
    if (in.version() == 1) {
      return BlendWeightsV1.read(in);
    }
    BlendWeights read = new BlendWeights(StatisticsCodec.readCandidateScores(in));
    int size = read.names.size();
    int sets = in.getCount(Double.BYTES);
    read.rows = in.getDouble();
    for (int r = 0; r < sets; r++) {
      if (r > 0) {
        read.rivals.add(new Rival(r, read.start));
      }
      Rival rival = read.rivals.get(r);
      System.arraycopy(in.getDoubles(size), 0, rival.stacking.weights, 0, size);
      rival.deficit = in.getDouble();
      rival.loss = in.getDouble();
      Arrays.setAll(rival.stacking.curvature, i -> in.getDoubles(size));
    }
    return read;
  }
}
