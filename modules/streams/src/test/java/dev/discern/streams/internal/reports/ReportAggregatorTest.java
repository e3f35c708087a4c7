package dev.discern.streams.internal.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Moments;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.streams.internal.Fixtures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class ReportAggregatorTest {
  @Test
  void underLoadTheTreesGetASampleAndTheBlendIsJudgedOnAFairShare() {
    LearningPlan plan = ModelSettings.plan(Fixtures.settings("model.kind", "fda"));
    ReportAggregator aggregator = new ReportAggregator(plan, 60_000);
    SufficientStatistics merged = SufficientStatistics.empty(plan);
    List<String> judged = new ArrayList<>();
    Random random = new Random(1);
    for (int from = 100_000; from < 110_000; from += 250) {
      List<ReportEntry> round = new ArrayList<>();
      for (int i = from; i < from + 250; i++) {
        Row row = Row.of(plan.features(), random.nextGaussian(), random.nextGaussian());
        String label = i % 100 == 0 ? "rare" : "usual";
        round.add(new ReportEntry.Learn(new TrainingRow(label, row, i, i, 1)));
      }
      for (ReportEntry entry : aggregator.aggregate(round, true)) {
        if (entry instanceof ReportEntry.LearnMoments folded) {
          merged.merge(folded.statistics());
        } else if (entry instanceof ReportEntry.Learn single) {
          merged.add(single.row());
          if (single.row().servedVersion() != TrainingRow.NOT_JUDGED) {
            judged.add(single.row().label());
          }
        }
      }
    }
    merged.doSlowWork(SlowWork.Effort.STREAM);
    assertThat(merged.all().rows()).isEqualTo(10_000);
    assertThat(judged).hasSizeBetween(250, 380).filteredOn("rare"::equals).hasSizeLessThan(12);
    assertThat(merged.trees().grownOn()).isBetween(judged.size() + 320, judged.size() + 420);
  }

  @Test
  void foldedRowsGiveTheMomentsOfSingleOnesUnderEveryHalfLife() {
    LearningPlan plan = ModelSettings.plan(Fixtures.settings("model.half-life", "auto"));
    SufficientStatistics singly = SufficientStatistics.empty(plan);
    SufficientStatistics merged = SufficientStatistics.empty(plan);
    List<ReportEntry> round = new ArrayList<>();
    Random random = new Random(1);
    for (int i = 100_000; i < 102_000; i++) {
      Row row =
          Row.of(plan.features(), 1e6 + random.nextGaussian(), i * 1e-3 + random.nextGaussian());
      TrainingRow learned = new TrainingRow("c" + random.nextInt(3), row, i, i, 1);
      singly.add(learned);
      round.add(new ReportEntry.Learn(learned));
    }
    List<ReportEntry> entries = new ReportAggregator(plan, 60_000).aggregate(round, true);
    assertThat(entries).hasSizeLessThan(30);
    for (ReportEntry entry : entries) {
      if (entry instanceof ReportEntry.LearnMoments folded) {
        merged.merge(folded.statistics());
      } else if (entry instanceof ReportEntry.Learn single) {
        merged.add(single.row());
      }
    }
    for (HalfLife halfLife : plan.halfLives()) {
      assertThat(estimates(merged.gaussian().moments(halfLife)))
          .as("%s", halfLife)
          .containsExactly(estimates(singly.gaussian().moments(halfLife)), within(1e-9));
    }
  }

  /** Each class's share, mean and covariance. */
  private static double[] estimates(MomentSet set) {
    double total = set.classes().values().stream().mapToDouble(Moments::weight).sum();
    DoubleStream.Builder all = DoubleStream.builder();
    for (Moments moments : set.classes().values()) {
      all.add(moments.weight() / total);
      Arrays.stream(moments.mean()).forEach(all);
      Arrays.stream(moments.scatter()).forEach(sum -> all.add(sum / moments.weight()));
    }
    return all.build().toArray();
  }
}
