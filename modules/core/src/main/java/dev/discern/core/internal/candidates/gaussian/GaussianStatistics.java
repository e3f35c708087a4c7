package dev.discern.core.internal.candidates.gaussian;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.FitContext;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.columns.ColumnLayout;
import dev.discern.core.internal.columns.Design;
import dev.discern.core.internal.columns.LayoutBuilder;
import dev.discern.core.internal.columns.NumberColumns;
import dev.discern.core.internal.columns.RowEncoder;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.linalg.Kernels;
import dev.discern.core.internal.model.GaussianCandidates;
import dev.discern.core.internal.moments.ColumnMap;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.RowBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The moments of the rows in named columns that grow: with equal weights, and under each half-life
 * in use.
 */
public final class GaussianStatistics implements CandidateStatistics {
  /** Discovered levels get columns until the scatter matrices hold this many numbers: 16 MB. */
  private static final long LEVEL_BUDGET = 2_000_000;

  private ColumnLayout layout;
  private MomentSet all;
  private final List<DecayedMoments> decayed;

  /** The half-lives under which only the weights of the classes are kept. */
  private final Set<HalfLife> countsOnly = new HashSet<>();

  private final ExtremeRows extremes;
  private List<WildValue> wildValues;
  private @Nullable RowEncoder encoder;

  /**
   * Takes over the moments. Throws {@link IllegalArgumentException} if they cannot have come from
   * rows.
   *
   * @param wildValues those that were found when the extreme rows were dropped
   */
  public GaussianStatistics(
      ColumnLayout layout,
      MomentSet all,
      List<DecayedMoments> decayed,
      List<WildValue> wildValues) {
    this(layout, all, decayed, wildValues, new ExtremeRows(List.of()));
    if (!isSound()) {
      throw new IllegalArgumentException("its moments contradict each other or are not finite");
    }
  }

  private GaussianStatistics(
      ColumnLayout layout,
      MomentSet all,
      List<DecayedMoments> decayed,
      List<WildValue> wildValues,
      ExtremeRows extremes) {
    this.layout = layout;
    this.all = all;
    this.decayed = new ArrayList<>(decayed);
    this.wildValues = wildValues;
    this.extremes = extremes;
    for (DecayedMoments one : decayed) {
      if (one.moments().dimension() < all.dimension()) {
        countsOnly.add(one.halfLife());
      }
    }
  }

  /**
   * @param pooled keep one scatter matrix for all classes
   */
  public static GaussianStatistics empty(boolean pooled) {
    return new GaussianStatistics(
        ColumnLayout.EMPTY, new MomentSet(0, pooled), List.of(), List.of());
  }

  /** Takes over moments whose columns are the numbers of the features' rows, which had no gaps. */
  public static GaussianStatistics ofNumbers(
      Features features, MomentSet all, List<DecayedMoments> decayed) {
    NumberColumns columns = NumberColumns.of(features, all);
    for (DecayedMoments one : decayed) {
      if (one.moments().dimension() == all.dimension()) {
        one.map(columns.map());
      }
    }
    return new GaussianStatistics(columns.layout(), columns.map().apply(all), decayed, List.of());
  }

  private boolean isSound() {
    return all.isSound()
        && all.dimension() == layout.size()
        && layout.isSound()
        && decayed.stream()
            .allMatch(
                one -> {
                  MomentSet set = one.moments();
                  return one.halfLife().length() > 0
                      && set.isSound()
                      && set.labels().equals(all.labels())
                      && (set.dimension() == 0
                          || (set.dimension() == all.dimension() && set.pooled() == all.pooled()));
                });
  }

  /** A half-life that is new starts from all rows so far, as if they had just arrived. */
  @Override
  public void follow(LearningPlan plan, LearningClock clock) {
    List<DecayedMoments> kept = new ArrayList<>();
    for (HalfLife halfLife : plan.halfLives()) {
      DecayedMoments one = find(halfLife);
      int dimension = plan.countsOnly(halfLife) ? 0 : all.dimension();
      if (one == null || one.moments().dimension() < dimension) {
        long now = clock.now(halfLife);
        one =
            new DecayedMoments(
                halfLife, new MomentSet(dimension, all.pooled()).merge(all), now, now);
      }
      kept.add(one);
    }
    decayed.clear();
    decayed.addAll(kept);
    countsOnly.clear();
    kept.stream()
        .filter(one -> plan.countsOnly(one.halfLife()) && one.moments().dimension() == 0)
        .forEach(one -> countsOnly.add(one.halfLife()));
  }

  @Override
  public void learn(TrainingRow row) {
    double[] columns = encoder().encode(row.row());
    if (!encoder().wasWhole()) {
      moveTo(builder(row.row().features().dimension()).add(row.row()).build());
      columns = encoder().encode(row.row());
    }
    add(row, columns);
    extremes.offer(row, this);
  }

  @Override
  public void learnAll(List<TrainingRow> rows) {
    RowBlock block = new RowBlock(0);
    int from = 0;
    for (int next = 0; next < rows.size(); next++) {
      double[] columns = encoder().encode(rows.get(next).row());
      if (!encoder().wasWhole()) {
        addAll(rows.subList(from, next), block);
        learn(rows.get(next));
        from = next + 1;
        continue;
      }
      block = block.dimension() == columns.length ? block : new RowBlock(columns.length);
      block.add(columns);
      if (block.isFull()) {
        addAll(rows.subList(from, next + 1), block);
        from = next + 1;
      }
    }
    addAll(rows.subList(from, rows.size()), block);
  }

  /** Adds the rows that are in the block, and empties it. */
  private void addAll(List<TrainingRow> rows, RowBlock block) {
    if (rows.isEmpty()) {
      return;
    }
    double[] weights = new double[rows.size()];
    Arrays.fill(weights, 1);
    all.addAll(rows.get(0).label(), block, weights);
    decayed.forEach(one -> one.addAll(rows, block));
    rows.forEach(row -> extremes.offer(row, this));
    block.clear();
  }

  private void add(TrainingRow row, double[] columns) {
    boolean skipZeros = all.skipsZerosOf(columns);
    all.add(row.label(), columns, 1, skipZeros);
    for (DecayedMoments one : decayed) {
      one.add(row, columns, skipZeros);
    }
  }

  @Override
  public void unlearn(TrainingRow row) {
    double[] columns = encoder().encode(row.row());
    // A gap that has no column was never learned, and its NaN would spoil the moments for good.
    if (!Double.isNaN(Kernels.BEST.dot(columns, 0, columns, 0, columns.length))) {
      all.remove(row.label(), columns, 1);
      for (DecayedMoments one : decayed) {
        one.remove(row, columns);
      }
      extremes.remove(row);
    }
  }

  @Override
  public void merge(
      CandidateStatistics statistics, LearningClock theirs, @Nullable LearningClock now) {
    GaussianStatistics other = (GaussianStatistics) statistics;
    if (other.all.classes().isEmpty()) {
      return;
    }
    if (!layout.holdsAlike(other.layout)) {
      moveTo(builder(0).add(other.layout).build());
    }
    ColumnMap map = other.layout.mapTo(layout);
    MomentSet theirAll = map.apply(other.all);
    for (DecayedMoments mine : decayed) {
      HalfLife halfLife = mine.halfLife();
      DecayedMoments same = other.find(halfLife);
      boolean onlyCounts = countsOnly.contains(halfLife);
      if (same == null
          || same.epoch() == LearningClock.UNSET
          || (!onlyCounts && other.countsOnly.contains(halfLife))) {
        mine.merge(theirAll, now == null ? halfLife.stamp(theirs) : now.now(halfLife), 1);
        continue;
      }
      MomentSet moments = onlyCounts ? same.moments() : map.apply(same.moments());
      if (now == null) {
        mine.merge(moments, same.epoch(), 1);
      } else {
        mine.merge(moments, now.now(halfLife), same.weightOfKnown(halfLife.stamp(theirs)));
      }
    }
    all.merge(theirAll);
    if (now == null) {
      other.extremes.rows().forEach(row -> extremes.offer(row, this));
    }
  }

  private LayoutBuilder builder(int numbers) {
    long matrices = (1L + decayed.size() - countsOnly.size()) * Math.max(1, all.scatters().size());
    int affordable = (int) Math.sqrt(2.0 * LEVEL_BUDGET / (double) matrices);
    return new LayoutBuilder(
        layout, !all.classes().isEmpty(), Math.max(affordable, numbers + LayoutBuilder.OWN_LEVELS));
  }

  @SuppressWarnings("ReferenceEquality")
  private void moveTo(ColumnLayout target) {
    if (target != layout) {
      ColumnMap map = layout.mapTo(target);
      all = map.apply(all);
      decayed.stream()
          .filter(one -> !countsOnly.contains(one.halfLife()))
          .forEach(one -> one.map(map));
      layout = target;
      encoder = null;
    }
  }

  @Override
  public void renameClass(String from, String to) {
    all.rename(from, to);
    decayed.forEach(one -> one.moments().rename(from, to));
    extremes.renameClass(from, to);
  }

  @Override
  public void keepFeatures(Predicate<Feature.Key> kept) {
    moveTo(layout.keep(kept));
    extremes.keepFeatures(kept);
  }

  @Override
  public GaussianStatistics copy() {
    GaussianStatistics copy =
        new GaussianStatistics(
            layout,
            all.copy(),
            decayed.stream().map(DecayedMoments::copy).toList(),
            wildValues,
            new ExtremeRows(extremes.rows()));
    copy.countsOnly.addAll(countsOnly);
    return copy;
  }

  /**
   * Whether some rows hold wild values, which are replaced in the moments that a blend is fitted
   * on.
   */
  public boolean hasWildRows() {
    return !WildRows.among(extremes.rows(), this).replacements().isEmpty();
  }

  /**
   * A blend's moments get the feature's mean in place of each wild value. The moments of a single
   * model stay exact.
   */
  @Override
  public void prepareToPublish(LearningPlan plan) {
    if (extremes.rows().isEmpty()) {
      return;
    }
    WildRows wild = WildRows.among(extremes.rows(), this);
    wildValues = wild.values();
    if (plan.blended()) {
      wild.replacements()
          .forEach(
              replacement -> {
                add(replacement.tamed(), encoder().encode(replacement.tamed().row()));
                unlearn(replacement.original());
              });
    }
    extremes.clear();
  }

  @Override
  public GaussianCandidates fit(FitContext context) {
    return GaussianFitter.fit(this, context);
  }

  @Override
  public void write(ByteWriter out) {
    GaussianCodec.write(out, this);
  }

  /** The columns that a plan's model has. */
  public Design design(LearningPlan plan) {
    return Design.of(
        plan.features(), layout, all, plan.options().estimator() != FitOptions.Estimator.V1);
  }

  public ColumnLayout layout() {
    return layout;
  }

  /** The moments of every row, with equal weights. */
  public MomentSet all() {
    return all;
  }

  /** The moments under a half-life that is followed, or for null those with equal weights. */
  public MomentSet moments(@Nullable HalfLife halfLife) {
    return halfLife == null ? all : requireNonNull(find(halfLife)).moments();
  }

  public List<DecayedMoments> decayed() {
    return Collections.unmodifiableList(decayed);
  }

  public List<WildValue> wildValues() {
    return wildValues;
  }

  ExtremeRows extremes() {
    return extremes;
  }

  private @Nullable DecayedMoments find(HalfLife halfLife) {
    for (DecayedMoments one : decayed) {
      if (one.halfLife().equals(halfLife)) {
        return one;
      }
    }
    return null;
  }

  private RowEncoder encoder() {
    if (encoder == null) {
      encoder = new RowEncoder(layout);
    }
    return encoder;
  }
}
