package dev.discern.core.internal.learn;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.FormatException;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.gaussian.GaussianStatistics;
import dev.discern.core.internal.candidates.levels.LevelStatistics;
import dev.discern.core.internal.candidates.trees.TreeStatistics;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that has been learned from rows, by every kind of candidate. It merges exactly with
 * statistics gathered elsewhere. Not thread-safe.
 */
public final class SufficientStatistics {
  private final Map<CandidateKind, CandidateStatistics> kinds = new EnumMap<>(CandidateKind.class);

  /** Classes that were renamed, so that a row learned under the old name can still be taken out. */
  private final SortedMap<String, String> renamed;

  private LabelAliases aliases = LabelAliases.NONE;
  private long added;
  private long rowNumber;
  private long time;

  /**
   * @param kinds those that are missing start empty when a plan is followed; the Gaussian is needed
   */
  public SufficientStatistics(
      Map<CandidateKind, CandidateStatistics> kinds,
      LearningClock clock,
      Map<String, String> renamed) {
    if (!kinds.containsKey(CandidateKind.GAUSSIAN)) {
      throw new FormatException("The model is damaged: it has no moments");
    }
    this.kinds.putAll(kinds);
    this.renamed = new TreeMap<>(renamed);
    added = clock.added();
    rowNumber = clock.rowNumber();
    time = clock.time();
  }

  public static SufficientStatistics of(GaussianStatistics moments, LearningClock clock) {
    return new SufficientStatistics(Map.of(CandidateKind.GAUSSIAN, moments), clock, Map.of());
  }

  /** Takes over moments whose columns are the numbers of the features' rows. */
  public static SufficientStatistics ofNumbers(Features features, MomentSet moments) {
    return of(GaussianStatistics.ofNumbers(features, moments, List.of()), LearningClock.START);
  }

  public static SufficientStatistics empty(LearningPlan plan) {
    return of(GaussianStatistics.empty(plan.pooled()), LearningClock.START).follow(plan);
  }

  /**
   * Keeps what the plan needs, renames the classes that it has other names for, and returns this.
   */
  public SufficientStatistics follow(LearningPlan plan) {
    for (CandidateKind kind : CandidateKind.values()) {
      if (kind.isPartOf(plan)) {
        kinds.computeIfAbsent(kind, unused -> kind.empty(plan)).follow(plan, clock());
      } else {
        kinds.remove(kind);
      }
    }
    aliases = plan.aliases();
    if (plan.options().estimator() != FitOptions.Estimator.V1 || !aliases.targets().isEmpty()) {
      unifyClasses();
    }
    return this;
  }

  /** Applies the aliases, and merges the spellings of true and of false into the commonest. */
  private void unifyClasses() {
    Map<String, Moments> classes = gaussian().all().classes();
    List<String> kept = new ArrayList<>();
    List<String> commonestFirst = new ArrayList<>(classes.keySet());
    commonestFirst.sort(
        Comparator.comparingLong(label -> -requireNonNull(classes.get(label)).rows()));
    for (String label : commonestFirst) {
      String name = Labels.among(aliases.apply(label), kept);
      if (!name.equals(label)) {
        kinds.values().forEach(kind -> kind.renameClass(label, name));
        renamed.replaceAll((old, target) -> target.equals(label) ? name : target);
        renamed.put(label, name);
      }
      kept.add(name);
    }
  }

  /** The class that a label is learned as. */
  public String classOf(String label) {
    String name = aliases.apply(label);
    return Labels.isBoolean(name) ? Labels.among(name, gaussian().all().classes().keySet()) : name;
  }

  public void add(TrainingRow given) {
    TrainingRow row = given.withLabel(classOf(given.label()));
    for (CandidateStatistics kind : kinds.values()) {
      kind.learn(row);
    }
    count(row);
  }

  /** Adds rows that have one label. For dozens of rows, this is quicker than adding them singly. */
  public void addAll(List<TrainingRow> given) {
    String label = classOf(given.get(0).label());
    List<TrainingRow> rows = new ArrayList<>(given);
    if (!label.equals(given.get(0).label())) {
      rows.replaceAll(row -> row.withLabel(label));
    }
    kinds.values().forEach(kind -> kind.learnAll(rows));
    rows.forEach(this::count);
  }

  private void count(TrainingRow row) {
    added++;
    rowNumber = Math.max(rowNumber, row.rowNumber());
    time = Math.max(time, row.time());
  }

  /** Takes out a row that was added, with the weight that it has by now. */
  public void remove(TrainingRow given) {
    String name = classOf(given.label());
    TrainingRow row =
        given.withLabel(
            gaussian().all().classes().containsKey(name) ? name : renamed.getOrDefault(name, name));
    for (CandidateStatistics kind : kinds.values()) {
      kind.unlearn(row);
    }
  }

  /** Adds rows that were stamped by the same clocks. */
  public void merge(SufficientStatistics other) {
    merge(other, null);
    added += other.added;
    rowNumber = Math.max(rowNumber, other.rowNumber);
    time = Math.max(time, other.time);
  }

  /** Adds rows from another source, such as a model file, as if they had just been gathered. */
  public void adopt(SufficientStatistics other) {
    merge(other, clock());
  }

  private void merge(SufficientStatistics other, @Nullable LearningClock now) {
    boolean known =
        gaussian().all().classes().keySet().containsAll(other.gaussian().all().classes().keySet());
    kinds.forEach(
        (kind, own) -> {
          CandidateStatistics theirs = other.kinds.get(kind);
          if (theirs != null) {
            own.merge(theirs, other.clock(), now);
          }
        });
    if (!known) {
      unifyClasses();
    }
  }

  /** Forgets the features that fail the test. */
  public void keepFeatures(Predicate<Feature.Key> kept) {
    kinds.values().forEach(kind -> kind.keepFeatures(kept));
  }

  /**
   * Keeps only what a stored model holds: the plan's features, and no raw row. Returns this. A
   * blend's wild values are replaced too, so learning from its published statistics is not exact.
   */
  public SufficientStatistics prepareToPublish(LearningPlan plan) {
    kinds.values().forEach(kind -> kind.prepareToPublish(plan));
    keepFeatures(feature -> plan.features().find(feature) != null);
    renamed.clear();
    return this;
  }

  /** From now on keeps only a few raw rows, as suits a partition's report. Returns this. */
  public SufficientStatistics holdForReport() {
    kinds.values().forEach(CandidateStatistics::holdForReport);
    return this;
  }

  /** The slow work that is due; see {@link CandidateStatistics#slowWork}. */
  public List<SlowWork> slowWork(SlowWork.Effort effort) {
    List<SlowWork> due = new ArrayList<>();
    for (CandidateStatistics kind : kinds.values()) {
      SlowWork work = kind.slowWork(effort);
      if (work != null) {
        due.add(work);
      }
    }
    return due;
  }

  /** Runs and installs the slow work that is due, on the calling thread. */
  public void doSlowWork(SlowWork.Effort effort) {
    for (SlowWork work : slowWork(effort)) {
      work.run();
      work.install();
    }
  }

  public SufficientStatistics copy() {
    return copy(CandidateStatistics::copy);
  }

  /** A cheaper copy, which can be fitted and published, but is no good for slow work. */
  public SufficientStatistics copyToPublish() {
    return copy(CandidateStatistics::copyToPublish);
  }

  private SufficientStatistics copy(UnaryOperator<CandidateStatistics> copier) {
    Map<CandidateKind, CandidateStatistics> copies = new HashMap<>();
    kinds.forEach((kind, statistics) -> copies.put(kind, copier.apply(statistics)));
    SufficientStatistics copy = new SufficientStatistics(copies, clock(), renamed);
    copy.aliases = aliases;
    return copy;
  }

  public Map<CandidateKind, CandidateStatistics> kinds() {
    return Collections.unmodifiableMap(kinds);
  }

  public GaussianStatistics gaussian() {
    return (GaussianStatistics) requireNonNull(kinds.get(CandidateKind.GAUSSIAN));
  }

  /** The counts of levels, which exist only once a plan has been followed. */
  public LevelStatistics levels() {
    return (LevelStatistics) requireNonNull(kinds.get(CandidateKind.LEVEL_COUNTS));
  }

  /** Null unless a flexible plan is followed. */
  public @Nullable TreeStatistics trees() {
    return (TreeStatistics) kinds.get(CandidateKind.TREES);
  }

  /** The moments of every row, with equal weights, in the stored columns. */
  public MomentSet all() {
    return gaussian().all();
  }

  public LearningClock clock() {
    return new LearningClock(added, rowNumber, time);
  }

  SortedMap<String, String> renamed() {
    return renamed;
  }
}
