package dev.discern.streams.internal.reports;

import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.gaussian.GaussianStatistics;
import dev.discern.core.internal.columns.Column;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.quality.Segment;
import dev.discern.streams.internal.reports.ReportEntry.Judged.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * Sums up a round of entries, so that the partitions do the work and the coordinator only merges.
 */
final class ReportAggregator {
  /** The dashboard shows only the latest rejects, so the others of a round are just counted. */
  private static final int MAX_REJECTS_IN_FULL = 5;

  /** Roughly what a set of moments, and a row, take in a report beside their numbers. */
  private static final int MOMENTS_OVERHEAD_BYTES = 400;

  private static final int ROW_OVERHEAD_BYTES = 40;
  private static final int COLUMN_NAME_BYTES = 50;

  /** A set of moments takes the bytes of about p/2 rows, so a round has to grow to gain from it. */
  private static final int ROUND_RECORDS_PER_FEATURE = 64;

  private static final int MIN_ROUND_RECORDS = 256;
  private static final int MAX_ROUND_RECORDS = 4096;

  /** Where moments are too large for a record, longer rounds would only hold more memory. */
  private static final int ROUND_RECORDS_WITHOUT_MOMENTS = 64;

  /** A blend's first rows go singly under any load, for its first weights and trees. */
  private static final long FIRST_SINGLE_ROWS = 20_000;

  /**
   * Later and under load, about this many rows of a round go singly, for the blend to be judged on.
   */
  private static final int JUDGED_PER_ROUND = 8;

  /** Drift in a class is looked for after each tally, so tallies are small but in large rounds. */
  private static final int OUTCOMES_PER_DRIFT_CHECK = 256;

  private static final int LARGE_ROUND_OUTCOMES = 1024;

  private record Cell(long window, long version, boolean backlog) {}

  private final LearningPlan plan;
  private final long windowMs;

  /** From this many rows of a class on, their moments take fewer bytes than they do. */
  private final long minRowsForMoments;

  private final int recordsPerRound;

  /** Small classes share an entry, so that the coordinator reads their columns' names once. */
  private final int classesPerEntry;

  ReportAggregator(LearningPlan plan, long windowMs) {
    this.plan = plan;
    this.windowMs = windowMs;
    long p = plan.features().all().stream().mapToLong(Column::leastFor).sum();
    long momentsBytes =
        plan.momentSets() * (Double.BYTES * (Packed.size((int) p) + 2 * p) + MOMENTS_OVERHEAD_BYTES)
            + COLUMN_NAME_BYTES * p;
    classesPerEntry = (int) Math.max(1, ReportCodec.FULL_BYTES / 4 / momentsBytes);
    // Which levels get a column is for the coordinator to decide, so their rows go one by one.
    if (momentsBytes < ReportCodec.FULL_BYTES && plan.features().categories() == 0) {
      minRowsForMoments =
          momentsBytes / ((long) Double.BYTES * plan.features().dimension() + ROW_OVERHEAD_BYTES)
              + 1;
      recordsPerRound =
          (int)
              Math.max(
                  MIN_ROUND_RECORDS,
                  Math.min(MAX_ROUND_RECORDS, ROUND_RECORDS_PER_FEATURE * p * plan.momentSets()));
    } else {
      minRowsForMoments = Long.MAX_VALUE;
      recordsPerRound =
          momentsBytes < ReportCodec.FULL_BYTES ? MIN_ROUND_RECORDS : ROUND_RECORDS_WITHOUT_MOMENTS;
    }
  }

  /** A round is full once it has the entries of this many records. */
  int recordsPerRound() {
    return recordsPerRound;
  }

  /**
   * @param underLoad a blend judges its candidates on single rows, so its rows are replaced by
   *     their moments only when this is true
   */
  List<ReportEntry> aggregate(List<ReportEntry> entries, boolean underLoad) {
    List<TrainingRow> rows = new ArrayList<>();
    List<ReportEntry.Judged> outcomes = new ArrayList<>();
    List<ReportEntry> rest = new ArrayList<>();
    Map<String, Long> counts = new HashMap<>();
    int rejects = 0;
    for (ReportEntry entry : entries) {
      if (entry instanceof ReportEntry.Learn learn) {
        rows.add(learn.row());
      } else if (entry instanceof ReportEntry.Judged judged) {
        outcomes.add(judged);
      } else if (entry instanceof ReportEntry.Count count) {
        counts.merge(count.name(), count.change(), Long::sum);
      } else if (entry instanceof ReportEntry.Rejected rejected) {
        counts.merge(ReportEntry.Count.REJECTS + rejected.reason(), 1L, Long::sum);
        if (rejects++ < MAX_REJECTS_IN_FULL) {
          rest.add(entry);
        }
      } else {
        rest.add(entry);
      }
    }
    List<ReportEntry> aggregated = new ArrayList<>();
    if (!rows.isEmpty()) {
      counts.put(ReportEntry.Count.LABELS, (long) rows.size());
      if (!plan.blended()) {
        addRows(rows, aggregated);
      } else if (underLoad
          && minRowsForMoments <= rows.size()
          && rows.get(0).rowNumber() > FIRST_SINGLE_ROWS) {
        addRows(setAsideToJudge(rows, aggregated), aggregated);
      } else {
        rows.forEach(row -> aggregated.add(new ReportEntry.Learn(row)));
      }
    }
    tally(outcomes, counts, aggregated);
    aggregated.addAll(rest); // A row is unlearned only after it has been learned.
    new TreeMap<>(counts)
        .forEach((name, change) -> aggregated.add(new ReportEntry.Count(name, change)));
    return aggregated;
  }

  /**
   * Reports a fair share of the rows singly, and returns the rest. Those of the rest that go singly
   * too are mostly of rare classes, so the blend must not be judged on them.
   */
  private static List<TrainingRow> setAsideToJudge(
      List<TrainingRow> rows, List<ReportEntry> aggregated) {
    List<TrainingRow> rest = new ArrayList<>(rows.size());
    SplittableRandom random = new SplittableRandom(rows.get(0).rowNumber());
    for (TrainingRow row : rows) {
      if (random.nextInt(rows.size()) < JUDGED_PER_ROUND) {
        aggregated.add(new ReportEntry.Learn(row));
      } else {
        rest.add(row.notJudged());
      }
    }
    return rest;
  }

  private void addRows(List<TrainingRow> rows, List<ReportEntry> aggregated) {
    Map<String, List<TrainingRow>> byClass = new HashMap<>();
    for (TrainingRow row : rows) {
      if (mayJoinMoments(row)) {
        byClass.computeIfAbsent(row.label(), label -> new ArrayList<>()).add(row);
      }
    }
    byClass.values().removeIf(ofClass -> ofClass.size() < minRowsForMoments);
    for (TrainingRow row : rows) {
      if (!byClass.containsKey(row.label()) || !mayJoinMoments(row)) {
        aggregated.add(new ReportEntry.Learn(row));
      }
    }
    List<List<TrainingRow>> classes = List.copyOf(byClass.values());
    for (int from = 0; from < classes.size(); from += classesPerEntry) {
      SufficientStatistics moments =
          SufficientStatistics.of(GaussianStatistics.empty(false), LearningClock.START)
              .follow(plan)
              .holdForReport();
      classes
          .subList(from, Math.min(classes.size(), from + classesPerEntry))
          .forEach(moments::addAll);
      aggregated.add(new ReportEntry.LearnMoments(moments));
    }
  }

  /** Gaps and other features would widen the moments beyond what a record holds. */
  private boolean mayJoinMoments(TrainingRow row) {
    return !row.row().hasGaps() && row.row().features().equals(plan.features());
  }

  private void tally(
      List<ReportEntry.Judged> outcomes, Map<String, Long> counts, List<ReportEntry> aggregated) {
    int most = outcomes.size() < LARGE_ROUND_OUTCOMES ? OUTCOMES_PER_DRIFT_CHECK : outcomes.size();
    TallyBatcher<Cell> byCell =
        new TallyBatcher<>(
            most,
            (cell, tally) ->
                aggregated.add(
                    new ReportEntry.Tallied(cell.window, cell.version, tally, cell.backlog)));
    TallyBatcher<Segment> bySegment =
        new TallyBatcher<>(
            most,
            (segment, tally) -> aggregated.add(new ReportEntry.SegmentTallied(segment, tally)));
    byte[] errors = new byte[outcomes.size()];
    int firsts = 0;
    long[] delays = new long[Long.SIZE];
    long labelled = 0;
    long delaySumMs = 0;
    for (ReportEntry.Judged judged : outcomes) {
      byCell.add(
          new Cell(
              judged.timeMs() - judged.timeMs() % windowMs,
              judged.modelVersion(),
              judged.kind() == Kind.FIRST_IN_BACKLOG),
          judged);
      Segment segment = judged.outcome().segment();
      if (segment != null) {
        bySegment.add(segment, judged);
      }
      labelled += judged.served() ? judged.kind().sign() : 0;
      if (judged.kind() == Kind.FIRST) {
        errors[firsts++] = (byte) (judged.outcome().error() ? 1 : 0);
      }
      if (judged.kind().isFirst() && judged.delayMs() != ReportEntry.Judged.NO_DELAY) {
        delays[ReportEntry.Count.delayBucket(judged.delayMs())] += judged.served() ? 1 : 0;
        delaySumMs += judged.delayMs();
      }
    }
    byCell.flush();
    bySegment.flush();
    if (firsts > 0) {
      aggregated.add(new ReportEntry.ErrorSequence(Arrays.copyOf(errors, firsts)));
    }
    counts.put(ReportEntry.Count.LABELLED_PREDICTIONS, labelled);
    counts.merge(ReportEntry.Count.DELAY_SUM, delaySumMs, Long::sum);
    for (int n = 0; n < delays.length; n++) {
      if (delays[n] > 0) {
        counts.merge(ReportEntry.Count.DELAY + n, delays[n], Long::sum);
      }
    }
    counts.values().removeIf(change -> change == 0);
  }
}
