package dev.discern.core.internal.candidates.trees;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.FitContext;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.trees.GrownTrees.Verdict;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.model.Candidates;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the flexible candidates keep. A learned row goes to the {@link PrioritySample} and to the
 * leaves of the {@link GrownTrees}, whose errors {@link ErrorRise} watches. When the {@link
 * GrowthSchedule} says so, a {@link Growth} makes new trees from the sample. docs/flexible.md
 * describes the method.
 *
 * <pre>
 * {@link RowWeights} | {@link TreeGain} | {@link PrioritySample} | {@link GrowthSchedule}
 * boolean has trees | if so: {@link GrownTrees}
 * </pre>
 */
public final class TreeStatistics implements CandidateStatistics {
  /** After drift the rows so far count this many nats less, about a twentieth. */
  private static final double DRIFT_DISCOUNT = 3;

  /** A row leaves the sample seven half-lives behind the newest of its class. */
  private static final double FADED = 7 * Math.log(2);

  private @Nullable Features features;
  private RowWeights weights = RowWeights.EQUAL;
  private SampleLimit limit = SampleLimit.STREAM;
  private PrioritySample sample = new PrioritySample();
  private GrowthSchedule schedule = new GrowthSchedule();
  private final ErrorRise errors = new ErrorRise();
  private @Nullable GrownTrees trees;
  private TreeGain gain = TreeGain.UNKNOWN;
  private @Nullable BoostingOptions batchOptions;
  private boolean published;

  @Override
  public void follow(LearningPlan plan, LearningClock clock) {
    RowWeights wanted = RowWeights.of(plan);
    if (!wanted.equals(weights)) {
      sample.replaceAll(entry -> entry.shifted(wanted.now(0, clock) - entry.weight()));
      trees = trees == null ? null : trees.restamped(weights.now(0, clock), wanted, clock);
      weights = wanted;
    }
    features = plan.features();
  }

  /** Lets the sample grow as large as suits the one fit of a file. */
  public void holdBatch() {
    limit = SampleLimit.BATCH;
  }

  @Override
  public void holdForReport() {
    limit = SampleLimit.REPORT;
  }

  private int capacity() {
    return limit.rows(requireNonNull(features), sample.classes());
  }

  @Override
  public void learn(TrainingRow row) {
    add(row.label(), weights.entry(row));
  }

  private void add(String label, PrioritySample.Entry entry) {
    Verdict verdict = trees == null ? null : trees.count(label, entry, 1);
    ErrorRise.Alarm alarm =
        verdict == null || verdict == Verdict.NEW_CLASS
            ? ErrorRise.Alarm.NONE
            : errors.add(label, verdict == Verdict.WRONG);
    schedule.rowLearned(alarm, capacity());
    if (alarm == ErrorRise.Alarm.JUMP && weights.adapts()) {
      sample.replaceAll(old -> old.shifted(-DRIFT_DISCOUNT));
    }
    if (sample.offer(label, entry, capacity())) {
      schedule.rowSampled(verdict == Verdict.NEW_CLASS);
    }
  }

  /** A row that the trees were grown from stays in them until the next trees replace them. */
  @Override
  public void unlearn(TrainingRow row) {
    sample.remove(row);
    if (row.rowNumber() <= schedule.newestRow()) {
      schedule.rowWithdrawn();
    } else if (trees != null) {
      trees.count(row.label(), weights.entry(row), -1);
    }
  }

  /** Trees do not merge, so those that were grown from more rows are kept. */
  @Override
  public void merge(
      CandidateStatistics statistics, LearningClock theirs, @Nullable LearningClock now) {
    TreeStatistics other = (TreeStatistics) statistics;
    LearningClock here = now == null ? theirs : now;
    double nowThere = other.weights.now(0, theirs);
    double shift = weights.now(0, here) - nowThere;
    other
        .sample
        .entries()
        .forEach((label, entries) -> entries.forEach(entry -> add(label, entry.shifted(shift))));
    if (other.trees != null && (trees == null || other.grownOn() > grownOn())) {
      trees = other.trees.restamped(nowThere, weights, here);
      schedule.treesInherited(other.schedule);
      gain = other.gain;
    }
  }

  @Override
  public void renameClass(String from, String to) {
    sample.renameClass(from, to);
    trees = trees == null ? null : trees.renamed(from, to);
  }

  @Override
  public void keepFeatures(Predicate<Feature.Key> kept) {
    sample.keepFeatures(kept);
    if (trees != null && !trees.readsOnly(kept)) {
      trees = null;
      schedule.treesDropped();
    }
  }

  @Override
  public TreeStatistics copy() {
    TreeStatistics copy = copyToPublish();
    copy.sample = sample.copy();
    return copy;
  }

  @Override
  public TreeStatistics copyToPublish() {
    TreeStatistics copy = new TreeStatistics();
    copy.features = features;
    copy.weights = weights;
    copy.limit = limit;
    copy.schedule = schedule.copy();
    copy.trees = trees == null ? null : trees.copy();
    copy.gain = gain;
    copy.batchOptions = batchOptions;
    return copy;
  }

  @Override
  public void prepareToPublish(LearningPlan plan) {
    sample = new PrioritySample();
    published = true;
  }

  @Override
  public @Nullable SlowWork slowWork(SlowWork.Effort effort) {
    boolean stream = effort == SlowWork.Effort.STREAM;
    if (stream && !schedule.isDue(trees != null, gain.used(), sample.size(), capacity())) {
      return null;
    }
    sample.dropFaded(FADED);
    BoostingOptions options = effort == SlowWork.Effort.FOLD ? batchOptions : null;
    Growth growth = new Growth(sample, requireNonNull(features), stream, options);
    GrowthSchedule.Start start = schedule.start(growth);
    return new SlowWork() {
      @Override
      public void run() {
        growth.run();
      }

      @Override
      public void install() {
        schedule.finish(growth, start);
        batchOptions = growth.batchOptions();
        trees = growth.trees(weights, schedule.newestRow());
        if (trees != null && schedule.hasNewRows()) {
          countNewRows(trees);
        }
      }
    };
  }

  /** Counts the rows that entered the sample while the trees were growing. */
  private void countNewRows(GrownTrees grown) {
    for (var stratum : sample.entries().entrySet()) {
      for (PrioritySample.Entry entry : stratum.getValue()) {
        if (entry.rowNumber() > schedule.newestRow()) {
          grown.count(stratum.getKey(), entry, 1);
        }
      }
    }
  }

  @Override
  public Candidates fit(FitContext context) {
    return trees == null
        ? new TreeCandidates(weights.members(), null, List.of(), new float[0][], context.classes())
        : trees.fit(weights, context);
  }

  public TreeGain gain() {
    return gain;
  }

  /** Trees that the blend does not use are grown less often, and are not published. */
  public void setGain(TreeGain measured) {
    gain = measured;
  }

  public int trees() {
    return trees == null ? 0 : trees.size();
  }

  /** How many rows the trees were grown from. */
  public int grownOn() {
    return schedule.grownOn();
  }

  /** Each feature's share of the loss that the trees' splits saved, largest first. */
  public List<Map.Entry<String, Double>> importance() {
    return trees == null ? List.of() : trees.importance();
  }

  @Override
  public void write(ByteWriter out) {
    weights.write(out);
    gain.write(out);
    sample.write(out);
    schedule.write(out);
    GrownTrees written = published && !gain.used() ? null : trees;
    out.putBoolean(written != null);
    if (written != null) {
      written.write(out);
    }
  }

  public static TreeStatistics read(ByteReader in) {
    TreeStatistics read = new TreeStatistics();
    read.weights = RowWeights.read(in);
    read.gain = TreeGain.read(in);
    read.sample = PrioritySample.read(in);
    read.schedule = GrowthSchedule.read(in);
    read.trees = in.getBoolean() ? GrownTrees.read(in, read.weights.members()) : null;
    return read;
  }
}
