package dev.discern.core.internal.learn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.FitContext;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.gaussian.GaussianStatistics;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.model.Candidates;
import dev.discern.testing.MessyRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every kind of candidate must do. A new kind is tested here as soon as it is listed. */
class CandidateContractTest {
  private static final Features FEATURES =
      MessyRows.features("x", "big", "e[2]", "size:S|M|L", "shop:category", "at:time");
  private static final LearningPlan PLAN =
      LearningPlan.of(FEATURES, FitOptions.LDA.withKind(FitOptions.Kind.AUTO))
          .withHalfLife(HalfLife.rows(900), false);
  private static final List<TrainingRow> ROWS = MessyRows.draw(FEATURES, new Random(1), 1500, 90);
  private static final List<TrainingRow> PROBES = MessyRows.draw(FEATURES, new Random(2), 40, 90);
  private static final LearningClock END = new LearningClock(1500, 1500, 1_500_000);

  /** These rows settle which levels get a column of their own, which depends on the order. */
  private static final List<TrainingRow> FIRST = ROWS.subList(0, 200);

  private static final List<TrainingRow> LATER = ROWS.subList(200, 1500);

  private static CandidateStatistics learned(CandidateKind kind, List<TrainingRow> rows) {
    CandidateStatistics statistics = kind.empty(PLAN);
    statistics.follow(PLAN, LearningClock.START);
    rows.forEach(statistics::learn);
    return statistics;
  }

  private static void doSlowWork(CandidateStatistics statistics) {
    SlowWork work = statistics.slowWork(SlowWork.Effort.STREAM);
    if (work != null) {
      work.run();
      work.install();
    }
  }

  private static Candidates fit(
      CandidateStatistics statistics, List<String> classes, LearningPlan plan) {
    doSlowWork(statistics);
    GaussianStatistics moments =
        statistics instanceof GaussianStatistics own
            ? own
            : (GaussianStatistics) learned(CandidateKind.GAUSSIAN, ROWS);
    return statistics.fit(new FitContext(plan, classes, moments.design(plan), END));
  }

  /** Every member's log odds against the first class, for every probe. */
  private static double[] scores(Candidates candidates, int classes) {
    Candidates.RowScorer scorer = candidates.scorer();
    DoubleStream.Builder all = DoubleStream.builder();
    double[] out = new double[classes];
    for (TrainingRow probe : PROBES) {
      scorer.read(probe.row());
      for (int member = 0; member < candidates.members().size(); member++) {
        scorer.logLikelihoods(member, out);
        Arrays.stream(out).forEach(score -> all.add(score - out[0]));
      }
    }
    return all.build().toArray();
  }

  private static double[] scores(CandidateStatistics statistics) {
    return scores(fit(statistics, List.of("c0", "c1", "c2"), PLAN), 3);
  }

  private static void assertScoresAsAllRows(CandidateKind kind, CandidateStatistics statistics) {
    assertThat(scores(statistics)).containsExactly(scores(learned(kind, ROWS)), within(1e-6));
  }

  @ParameterizedTest
  @EnumSource
  void everyMemberPrefersTheTrueClassOnAverage(CandidateKind kind) {
    Candidates candidates = fit(learned(kind, ROWS), List.of("c0", "c1", "c2"), PLAN);
    assertThat(candidates.members())
        .extracting(Candidates.Member::name)
        .isNotEmpty()
        .doesNotHaveDuplicates();
    Candidates.RowScorer scorer = candidates.scorer();
    double[] out = new double[3];
    for (int member = 0; member < candidates.members().size(); member++) {
      double lead = 0;
      for (TrainingRow probe : MessyRows.draw(FEATURES, new Random(3), 300, 90)) {
        scorer.read(probe.row());
        scorer.logLikelihoods(member, out);
        lead += out[probe.label().charAt(1) - '0'] - Arrays.stream(out).average().orElseThrow();
      }
      assertThat(lead / 300).isFinite().isGreaterThan(0.05);
    }
  }

  @ParameterizedTest
  @EnumSource
  void contributionsNameFeaturesAndAddUp(CandidateKind kind) {
    Candidates candidates = fit(learned(kind, ROWS), List.of("c0", "c1", "c2"), PLAN);
    Candidates.RowScorer scorer = candidates.scorer();
    double[] out = new double[3];
    for (TrainingRow probe : PROBES) {
      scorer.read(probe.row());
      for (int member = 0; member < candidates.members().size(); member++) {
        Map<String, Double> parts = new HashMap<>();
        scorer.contributions(member, 2, 1, (name, part) -> parts.merge(name, part, Double::sum));
        scorer.logLikelihoods(member, out);
        assertThat(parts.keySet()).isSubsetOf("x", "big", "e", "size", "shop", "at");
        assertThat(parts.values().stream().mapToDouble(part -> part).sum())
            .isCloseTo(out[2] - out[1], within(1e-6));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void theRowsOfAClassMayBeLearnedAtOnce(CandidateKind kind) {
    CandidateStatistics statistics = learned(kind, FIRST);
    LATER.stream()
        .collect(Collectors.groupingBy(TrainingRow::label))
        .values()
        .forEach(statistics::learnAll);
    assertScoresAsAllRows(kind, statistics);
  }

  @ParameterizedTest
  @EnumSource
  void theOrderOfTheRowsDoesNotMatter(CandidateKind kind) {
    List<TrainingRow> shuffled = new ArrayList<>(ROWS);
    Collections.shuffle(shuffled.subList(FIRST.size(), ROWS.size()), new Random(4));
    assertScoresAsAllRows(kind, learned(kind, shuffled));
  }

  @ParameterizedTest
  @EnumSource
  void anUnlearnedRowLeavesNoTrace(CandidateKind kind) {
    List<TrainingRow> mistakes = MessyRows.draw(FEATURES, new Random(5), 100, 120);
    CandidateStatistics statistics = learned(kind, FIRST);
    mistakes.forEach(statistics::learn);
    LATER.forEach(statistics::learn);
    mistakes.forEach(statistics::unlearn);
    assertScoresAsAllRows(kind, statistics);
  }

  @ParameterizedTest
  @EnumSource
  void partsMergeIntoTheWhole(CandidateKind kind) {
    CandidateStatistics whole = learned(kind, FIRST);
    // A part of so few rows has a column for each of its levels.
    for (int from = 0; from < LATER.size(); from += 25) {
      whole.merge(learned(kind, LATER.subList(from, from + 25)), END, null);
    }
    assertScoresAsAllRows(kind, whole);
  }

  @ParameterizedTest
  @EnumSource
  void whatIsReadBackGoesOnLearning(CandidateKind kind) {
    ByteWriter out = new ByteWriter(2);
    learned(kind, FIRST).write(out);
    ByteReader in = new ByteReader(out.toBytes(), "statistics", 2);
    CandidateStatistics restored = kind.read(in);
    assertThat(in.hasMore()).isFalse();
    restored.follow(PLAN, END);
    LATER.forEach(restored::learn);
    assertScoresAsAllRows(kind, restored);
  }

  @ParameterizedTest
  @EnumSource
  void aCopyAndAFitAreNotChangedByLaterRows(CandidateKind kind) {
    CandidateStatistics statistics = learned(kind, ROWS);
    CandidateStatistics copy = statistics.copy();
    Candidates fitted = fit(statistics, List.of("c0", "c1", "c2"), PLAN);
    PROBES.forEach(statistics::learn);
    assertScoresAsAllRows(kind, copy);
    assertThat(scores(fitted, 3)).containsExactly(scores(copy), within(1e-12));
  }

  @ParameterizedTest
  @EnumSource
  void renamingMergesTwoClasses(CandidateKind kind) {
    CandidateStatistics split =
        learned(
            kind,
            ROWS.stream()
                .map(
                    row ->
                        row.label().equals("c1") && row.rowNumber() % 2 == 0
                            ? row.withLabel("old")
                            : row)
                .toList());
    split.renameClass("old", "c1");
    assertScoresAsAllRows(kind, split);
  }

  @ParameterizedTest
  @EnumSource
  void aForgottenFeatureIsNotStored(CandidateKind kind) {
    CandidateStatistics statistics = learned(kind, ROWS);
    doSlowWork(statistics);
    statistics.keepFeatures(feature -> !feature.name().equals("shop"));
    ByteWriter out = new ByteWriter(2);
    statistics.write(out);
    assertThat(new String(out.toBytes(), UTF_8)).doesNotContain("shop");
  }
}
