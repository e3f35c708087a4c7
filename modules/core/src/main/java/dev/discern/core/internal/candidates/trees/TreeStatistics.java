package dev.discern.core.internal.candidates.trees;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.FitContext;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.model.Candidates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the flexible candidates keep: a sample of the rows, the trees that were last grown from it,
 * and what their leaves have counted since. docs/flexible.md describes the method.
 *
 * <pre>
 * double half-life | boolean by time | boolean adapts | {@link TreeGain} | {@link PrioritySample}
 * long turnover, outdated, newest row | int grown on, their weight | boolean inherited | boolean has trees
 * if so: {@link Ensemble} | for each half-life: {@link LeafCounts}
 * </pre>
 */
public final class TreeStatistics implements CandidateStatistics {
  /** With {@code model.half-life=auto}, the half-life of the sample while nothing drifts. */
  private static final HalfLife SLOW = HalfLife.rows(100_000);

  /** After drift the rows so far count this many nats less, about a twentieth. */
  private static final double DRIFT_DISCOUNT = 3;

  /** A row leaves the sample seven half-lives behind the newest of its class. */
  private static final double FADED = 7 * Math.log(2);

  private static final int STREAM_ROWS = 20_000;
  private static final int STREAM_VALUES = 1_000_000;

  /** A file's sample may be this many times as large, since it is never stored. */
  private static final int BATCH_FACTOR = 4;

  /** Growing holds a posterior for each row and class: 32 MB at most. */
  private static final int MOST_POSTERIORS = 4_000_000;

  /** The rows of a class that a partition sends along with its moments. */
  private static final int REPORTED_ROWS = 8;

  /** Fewer new rows than this are not worth new trees. */
  private static final int LEAST_ROWS = 50;

  /** Trees are grown again when this share of their sample is new, or all of it if unused. */
  private static final double TURNOVER = 0.4;

  /**
   * Errors call for trees ahead of their turn only while growth stays within this many rows for
   * each row learned.
   */
  private static final int ALLOWANCE_PER_ROW = 5;

  /** A row of a class that the trees do not know brings their successors this much nearer. */
  private static final int NEW_CLASS_TURNOVER = 10;

  private @Nullable Features features;
  private @Nullable HalfLife halfLife;

  /** Whether the half-life is chosen, so that drift may discount the sample. */
  private boolean adapts;

  private boolean batch;
  private boolean report;
  private PrioritySample sample = new PrioritySample();
  private @Nullable Ensemble ensemble;
  private Ensemble.@Nullable Walker walker;

  /** Under the sample's half-life and, if that is chosen, under a short one. */
  private List<LeafCounts> counts = List.of();

  private TreeGain gain = TreeGain.UNKNOWN;
  private final ErrorRise errors = new ErrorRise();
  private @Nullable BoostingOptions batchOptions;
  private boolean published;

  /** The rows that have entered the sample since the trees were grown. */
  private long turnover;

  /** Counts the events since then that call for new trees at once. */
  private long outdated;

  /** The highest row number that trees have been, or are being, grown from. */
  private long newestRow = Long.MIN_VALUE;

  private int grownOn;

  /** How many new rows would weigh as much as those did; fewer, if they had faded. */
  private int grownWeight;

  /** Whether the trees have been making more errors since they were grown. */
  private boolean worse;

  /** The rows that trees may be grown from ahead of their turn. */
  private long allowance = STREAM_ROWS;

  /** Whether the trees come from a model, and so from rows that this sample lacks. */
  private boolean inherited;

  @Override
  public void follow(LearningPlan plan, LearningClock clock) {
    HalfLife wanted = plan.chooseHalfLife() ? SLOW : plan.halfLife();
    if (!Objects.equals(wanted, halfLife) || adapts != plan.chooseHalfLife()) {
      double before = now(0, clock);
      halfLife = wanted;
      adapts = plan.chooseHalfLife();
      sample.replaceAll(entry -> entry.shifted(now(0, clock) - entry.weight()));
      counts = restamped(counts, before, clock);
    }
    features = plan.features();
  }

  /** Lets the sample grow as large as suits the one fit of a file. */
  public void holdBatch() {
    batch = true;
  }

  private int capacity() {
    if (report) {
      return REPORTED_ROWS * Math.max(1, sample.classes());
    }
    int width = requireNonNull(features).dimension() + features.categories();
    int rows = Math.min(STREAM_ROWS, STREAM_VALUES / Math.max(1, width));
    return Math.min(
        (batch ? BATCH_FACTOR : 1) * rows, MOST_POSTERIORS / Math.max(1, sample.classes()));
  }

  /** Counts for each half-life here, from ones in which a row of now had the given weight. */
  private List<LeafCounts> restamped(
      List<LeafCounts> source, double nowThere, LearningClock clock) {
    List<LeafCounts> copies = new ArrayList<>();
    for (int i = 0; i < members() && !source.isEmpty(); i++) {
      copies.add(source.get(0).copy());
      copies.get(i).shift(now(i, clock) - nowThere);
    }
    return copies;
  }

  private int members() {
    return adapts ? 2 : 1;
  }

  /** The logarithm of the weight that a member gives a row of these stamps. */
  private double logWeight(int member, long rowNumber, long time) {
    HalfLife own = member == 0 ? halfLife : LearningPlan.MEDIUM;
    long stamp = own != null && own.byTime() ? time : rowNumber;
    return own == null || stamp == LearningClock.UNSET
        ? 0
        : Math.log(2) * (double) stamp / own.length();
  }

  private double now(int member, LearningClock clock) {
    return logWeight(member, clock.rowNumber(), clock.time());
  }

  @Override
  public void learn(TrainingRow row) {
    add(row.label(), PrioritySample.Entry.of(row, logWeight(0, row.rowNumber(), row.time())));
  }

  private void add(String label, PrioritySample.Entry entry) {
    int k = count(label, entry, 1);
    ErrorRise.Alarm alarm = k < 0 ? ErrorRise.Alarm.NONE : errors.add(label, isWrong(k));
    worse |= alarm != ErrorRise.Alarm.NONE;
    allowance = Math.min(2L * capacity(), allowance + ALLOWANCE_PER_ROW);
    if (alarm == ErrorRise.Alarm.JUMP) {
      inherited = false;
      if (adapts) {
        sample.replaceAll(old -> old.shifted(-DRIFT_DISCOUNT));
      }
    }
    if (sample.offer(label, entry, capacity())) {
      turnover += ensemble != null && k < 0 ? NEW_CLASS_TURNOVER : 1;
    }
  }

  private boolean isWrong(int label) {
    double[] posteriors = requireNonNull(walker).posteriors;
    for (double posterior : posteriors) {
      if (posterior > posteriors[label]) {
        return true;
      }
    }
    return false;
  }

  /** Counts a row in its leaves, and returns its class among the trees', or −1 if they lack it. */
  private int count(String label, PrioritySample.Entry entry, int sign) {
    int k = ensemble == null ? -1 : ensemble.classes.indexOf(label);
    if (ensemble != null && k >= 0) {
      walker = walker == null ? ensemble.new Walker() : walker;
      walker.walk(entry.row());
      for (int i = 0; i < counts.size(); i++) {
        double weight = i == 0 ? entry.weight() : logWeight(i, entry.rowNumber(), 0);
        counts.get(i).count(walker, k, weight + entry.represented() - entry.weight(), sign);
      }
    }
    return k;
  }

  /** A row that trees were grown from leaves the model with them, when the next are grown. */
  @Override
  public void unlearn(TrainingRow row) {
    sample.remove(row);
    if (row.rowNumber() <= newestRow) {
      outdated++;
    } else {
      count(
          row.label(), PrioritySample.Entry.of(row, logWeight(0, row.rowNumber(), row.time())), -1);
    }
  }

  @Override
  public void merge(
      CandidateStatistics statistics, LearningClock theirs, @Nullable LearningClock now) {
    TreeStatistics other = (TreeStatistics) statistics;
    LearningClock here = now == null ? theirs : now;
    double shift = now(0, here) - other.now(0, theirs);
    other
        .sample
        .entries()
        .forEach((label, entries) -> entries.forEach(entry -> add(label, entry.shifted(shift))));
    if (other.ensemble != null && (ensemble == null || other.grownOn > grownOn)) {
      use(other.ensemble, restamped(other.counts, other.now(0, theirs), here));
      grownOn = other.grownOn;
      grownWeight = other.grownWeight;
      gain = other.gain;
      inherited = true;
    }
  }

  private void use(@Nullable Ensemble trees, List<LeafCounts> leaves) {
    ensemble = trees;
    counts = leaves;
    walker = null;
  }

  @Override
  public void renameClass(String from, String to) {
    sample.renameClass(from, to);
    if (ensemble != null) {
      use(ensemble.renamed(from, to), counts);
    }
  }

  @Override
  public void keepFeatures(Predicate<Feature.Key> kept) {
    sample.keepFeatures(kept);
    if (ensemble != null && !ensemble.inputs.stream().allMatch(input -> kept.test(input.feature))) {
      use(null, List.of());
      inherited = false;
      outdated++;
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
    copy.halfLife = halfLife;
    copy.adapts = adapts;
    copy.batch = batch;
    copy.use(ensemble, counts.stream().map(LeafCounts::copy).toList());
    copy.gain = gain;
    copy.batchOptions = batchOptions;
    copy.turnover = turnover;
    copy.outdated = outdated;
    copy.newestRow = newestRow;
    copy.grownOn = grownOn;
    copy.grownWeight = grownWeight;
    copy.inherited = inherited;
    return copy;
  }

  @Override
  public void prepareToPublish(LearningPlan plan) {
    sample = new PrioritySample();
    published = true;
  }

  @Override
  public void holdForReport() {
    report = true;
  }

  @Override
  public @Nullable SlowWork slowWork(SlowWork.Effort effort) {
    return effort != SlowWork.Effort.STREAM || isDue() ? new Growth(effort) : null;
  }

  private boolean isDue() {
    if (inherited && ensemble != null && sample.size() < Math.min(grownOn, capacity() / 2)) {
      return false;
    }
    boolean outgrown =
        turnover
            >= Math.max(
                LEAST_ROWS, (gain.used() ? TURNOVER : 1) * Math.max(grownWeight, grownOn / 4));
    return outgrown
        || (worse && allowance >= sample.size())
        || (outdated > 0 && (gain.used() || ensemble == null));
  }

  /** Grows trees from the sample as it was when this was made. */
  private final class Growth implements SlowWork {
    private final SlowWork.Effort effort;
    private final Features inputs = requireNonNull(features);
    private final SortedMap<String, List<PrioritySample.Entry>> entries;
    private final int rows;
    private final long turnoverThen = turnover;
    private final long outdatedThen = outdated;
    private final double newestWeight;
    private @Nullable BoostingOptions options;
    private int weight;
    private @Nullable Ensemble grown;
    private @Nullable LeafCounts seeded;

    Growth(SlowWork.Effort effort) {
      this.effort = effort;
      options = effort == SlowWork.Effort.FOLD ? batchOptions : null;
      sample.dropFaded(FADED);
      entries = sample.entries();
      rows = sample.size();
      double top = Double.NEGATIVE_INFINITY;
      for (List<PrioritySample.Entry> stratum : entries.values()) {
        for (PrioritySample.Entry entry : stratum) {
          newestRow = Math.max(newestRow, entry.rowNumber());
          top = Math.max(top, entry.weight());
        }
      }
      newestWeight = top;
    }

    @Override
    public void run() {
      if (entries.size() < 2 || rows < LEAST_ROWS / 2) {
        return;
      }
      boolean stream = effort == SlowWork.Effort.STREAM;
      BinnedRows binned = new BinnedRows(entries, inputs, stream ? 1 : 2);
      if (binned.inputs.isEmpty()) {
        return;
      }
      if (options == null) {
        options = stream ? BoostingOptions.forStream(binned) : Boosting.choose(binned);
      }
      weight = (int) Math.min(rows, Math.exp(binned.logTotal - newestWeight));
      grown = Boosting.grow(binned, options);
      seeded = new LeafCounts(grown, newestWeight);
      seeded.seed(binned, grown);
    }

    @Override
    public void install() {
      turnover -= turnoverThen;
      outdated -= outdatedThen;
      grownOn = rows;
      grownWeight = weight;
      worse = false;
      allowance = Math.max(0, allowance - rows);
      inherited = false;
      batchOptions = effort == SlowWork.Effort.STREAM ? null : options;
      List<LeafCounts> leaves = new ArrayList<>();
      if (grown != null && seeded != null) {
        leaves.add(seeded);
        if (adapts) {
          leaves.add(new LeafCounts(grown, logWeight(1, newestRow, 0)));
        }
      }
      use(grown, leaves);
      if (turnover > 0) {
        sample.entries().forEach(this::countNewer);
      }
    }

    /** Counts the rows that came while the trees were growing. */
    private void countNewer(String label, List<PrioritySample.Entry> stratum) {
      stratum.stream()
          .filter(entry -> entry.rowNumber() > newestRow)
          .forEach(entry -> count(label, entry, 1));
    }
  }

  @Override
  public Candidates fit(FitContext context) {
    float[][] ratios = new float[counts.size()][];
    Arrays.setAll(ratios, i -> counts.get(i).ratios(now(i, context.clock())));
    return new TreeCandidates(members(), ensemble, counts, ratios, context.classes());
  }

  public TreeGain gain() {
    return gain;
  }

  /**
   * Takes the blend's verdict. Trees that it does not use are grown less often, and not published.
   */
  public void setGain(TreeGain measured) {
    gain = measured;
  }

  public int trees() {
    return ensemble == null ? 0 : ensemble.trees.length;
  }

  /** How many rows the trees were grown from. */
  public int grownOn() {
    return grownOn;
  }

  /** Each feature's share of the loss that the trees' splits saved, largest first. */
  public List<Map.Entry<String, Double>> importance() {
    Map<String, Double> shares = new TreeMap<>();
    if (ensemble != null) {
      double total = Arrays.stream(ensemble.gains).sum();
      for (int i = 0; i < ensemble.gains.length; i++) {
        if (ensemble.gains[i] > 0) {
          shares.merge(
              ensemble.inputs.get(i).feature.name(), ensemble.gains[i] / total, Double::sum);
        }
      }
    }
    return shares.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .toList();
  }

  @Override
  public void write(ByteWriter out) {
    out.putDouble(halfLife == null ? 0 : halfLife.length())
        .putBoolean(halfLife != null && halfLife.byTime())
        .putBoolean(adapts);
    gain.write(out);
    sample.write(out);
    out.putLong(turnover)
        .putLong(outdated)
        .putLong(newestRow)
        .putInt(grownOn)
        .putInt(grownWeight)
        .putBoolean(inherited);
    Ensemble written = published && !gain.used() ? null : ensemble;
    out.putBoolean(written != null);
    if (written != null) {
      written.write(out);
      counts.forEach(one -> one.write(out));
    }
  }

  public static TreeStatistics read(ByteReader in) {
    TreeStatistics read = new TreeStatistics();
    HalfLife stored = new HalfLife(in.getDouble(), in.getBoolean());
    read.halfLife = stored.length() > 0 ? stored : null;
    read.adapts = in.getBoolean();
    read.gain = TreeGain.read(in);
    read.sample = PrioritySample.read(in);
    read.turnover = in.getLong();
    read.outdated = in.getLong();
    read.newestRow = in.getLong();
    read.grownOn = in.getInt();
    read.grownWeight = in.getInt();
    read.inherited = in.getBoolean();
    if (in.getBoolean()) {
      Ensemble trees = Ensemble.read(in);
      read.use(
          trees, Stream.generate(() -> LeafCounts.read(in, trees)).limit(read.members()).toList());
    }
    return read;
  }
}
