package dev.discern.core.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.candidates.trees.TreeStatistics;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.model.Candidates;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Tally;
import dev.discern.core.internal.quality.TestThenTrain;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The trees, through the learners that the commands and the pipeline use. */
@Tag("accuracy")
class FlexibleModelTest {
  private static final Features FEATURES = Features.numbers(List.of("x", "y", "noise"));
  private static final LearningPlan FDA =
      LearningPlan.of(FEATURES, FitOptions.LDA.withKind(FitOptions.Kind.FDA));
  private static final LearningPlan AUTO =
      LearningPlan.of(FEATURES, FitOptions.LDA.withKind(FitOptions.Kind.AUTO))
          .withHalfLife(null, true);
  private static final LearningPlan LDA = LearningPlan.of(FEATURES, FitOptions.LDA);

  private final Random random = new Random(1);
  private long rowNumber;

  private TrainingRow row(String label, double... numbers) {
    rowNumber++;
    return new TrainingRow(label, Row.of(FEATURES, numbers), rowNumber, 1000 * rowNumber, 0);
  }

  /** The classes take turns on a board of squares, which no Gaussian can follow. */
  private List<TrainingRow> board(int rows, int side, int classes, int shift) {
    return Stream.generate(
            () -> {
              double x = side * random.nextDouble();
              double y = side * random.nextDouble();
              return row(
                  "c" + (side * (int) x + (int) y + shift) % classes, x, y, random.nextGaussian());
            })
        .limit(rows)
        .toList();
  }

  private List<TrainingRow> board(int rows) {
    return board(rows, 3, 2, 0);
  }

  private TrainingRow gaussian(boolean rare, double shift) {
    double mean = rare ? shift : 0;
    return row(
        rare ? "rare" : "usual",
        mean + random.nextGaussian(),
        mean + random.nextGaussian(),
        random.nextGaussian());
  }

  private List<TrainingRow> gaussians(int rows, double share, double shift) {
    return Stream.generate(() -> gaussian(random.nextDouble() < share, shift)).limit(rows).toList();
  }

  private static FittedModel stream(OnlineLearner learner, List<TrainingRow> rows) {
    for (TrainingRow row : rows) {
      learner.learn(row);
      if (row.rowNumber() % 100 == 0 && learner.statistics().all().classes().size() > 1) {
        learner.refit(row.rowNumber());
      }
    }
    return learner.refit(rows.get(rows.size() - 1).rowNumber() + 1);
  }

  private static Tally judge(FittedModel model, List<TrainingRow> rows) {
    Scorer scorer = model.classifier().scorer();
    Tally tally = new Tally();
    for (TrainingRow row : rows) {
      scorer.score(row.row());
      tally.add(Outcome.of(scorer, row.label(), false), 1);
    }
    return tally;
  }

  private static double accuracy(FittedModel model, List<TrainingRow> rows) {
    return judge(model, rows).confusion().accuracy();
  }

  private static BatchLearner batch(List<TrainingRow> rows) {
    BatchLearner batch = new BatchLearner(FDA);
    rows.forEach(row -> batch.add(row.label(), row.row()));
    return batch;
  }

  private static byte[] bytes(SufficientStatistics statistics) {
    ByteWriter out = new ByteWriter(2);
    StatisticsCodec.write(out, statistics);
    return out.toBytes();
  }

  private static SufficientStatistics read(byte[] bytes) {
    return StatisticsCodec.read(new ByteReader(bytes, "statistics", 2), () -> FEATURES);
  }

  private static boolean holds(byte[] bytes, double value) {
    byte[] written = new ByteWriter(0).putDouble(value).toBytes();
    return IntStream.range(0, bytes.length - 7)
        .anyMatch(at -> Arrays.equals(bytes, at, at + 8, written, 1, 9));
  }

  /** The trees' log odds of the second class, for each row. */
  private static double[] treeOdds(SufficientStatistics statistics, List<TrainingRow> rows) {
    List<Candidates> kinds = FittedModel.of(statistics, FDA, List.of()).classifier().kinds();
    Candidates.RowScorer scorer = kinds.get(kinds.size() - 1).scorer();
    double[] out = new double[2];
    return rows.stream()
        .mapToDouble(
            row -> {
              scorer.read(row.row());
              scorer.logLikelihoods(0, out);
              return out[1] - out[0];
            })
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({"3,2", "6,13"})
  void aFitFollowsWhatNoGaussianCanAndNamesItsFeatures(int side, int classes) {
    BatchLearner batch = batch(board(2000, side, classes, 0));
    FittedModel model = FittedModel.of(batch.statistics(), FDA, batch.candidateScores());
    assertThat(accuracy(model, board(2000, side, classes, 0))).isGreaterThan(0.9);
    TreeStatistics trees = batch.statistics().trees();
    assertThat(trees.gain().logLossWith()).isLessThan(trees.gain().logLossWithout() / 3);
    assertThat(trees.importance().subList(0, 2))
        .extracting(Map.Entry::getKey)
        .containsOnly("x", "y");
  }

  @Test
  void treesThatAddNothingAreNeitherScoredNorPublished() {
    OnlineLearner learner = new OnlineLearner(AUTO);
    FittedModel model = stream(learner, gaussians(8000, 0.5, 1));
    assertThat(model.candidateScores())
        .filteredOn(one -> one.name().startsWith("Boosted"))
        .hasSize(2)
        .allMatch(one -> one.weight() == 0);
    assertThat(bytes(learner.statistics().copyToPublish().prepareToPublish(AUTO)))
        .hasSizeLessThan(3000);
  }

  @Test
  void aPublishedModelHoldsNoRowAndScoresAlike() {
    OnlineLearner learner = new OnlineLearner(FDA);
    List<TrainingRow> rows = board(1000);
    stream(learner, rows);
    byte[] state = bytes(learner.statistics());
    byte[] published = bytes(learner.statistics().copy().prepareToPublish(FDA));
    assertThat(rows.subList(100, 150))
        .allMatch(row -> holds(state, row.row().numbers()[0]))
        .noneMatch(row -> holds(published, row.row().numbers()[0]));
    assertThat(treeOdds(read(published).follow(FDA), rows))
        .isEqualTo(treeOdds(learner.statistics(), rows));
  }

  @Test
  void betweenGrowthsTheLeavesLearnAndForgetEachLabel() {
    OnlineLearner learner = new OnlineLearner(FDA);
    stream(learner, board(1000));
    SufficientStatistics statistics = learner.statistics();
    List<TrainingRow> probe = List.of(row("c1", 0.5, 0.5, 0));
    double before = treeOdds(statistics, probe)[0];
    List<TrainingRow> mistakes = Stream.generate(() -> row("c1", 0.5, 0.5, 0)).limit(10).toList();
    mistakes.forEach(statistics::add);
    assertThat(treeOdds(statistics, probe)[0]).isGreaterThan(before + 0.1);
    mistakes.forEach(statistics::remove);
    assertThat(treeOdds(statistics, probe)[0]).isCloseTo(before, within(1e-5));
  }

  @Test
  void withdrawnRowsLeaveTheSampleAndTheTreesThatWereGrownFromThem() {
    List<TrainingRow> right = board(600);
    List<TrainingRow> wrong = board(200, 3, 2, 1);
    SufficientStatistics clean = SufficientStatistics.empty(FDA);
    right.forEach(clean::add);
    SufficientStatistics corrected = clean.copy();
    wrong.forEach(corrected::add);
    corrected.doSlowWork(SlowWork.Effort.STREAM);
    wrong.forEach(corrected::remove);
    corrected = read(bytes(corrected)).follow(FDA);
    corrected.doSlowWork(SlowWork.Effort.STREAM);
    clean.doSlowWork(SlowWork.Effort.STREAM);
    assertThat(treeOdds(corrected, right)).isEqualTo(treeOdds(clean, right));
    byte[] state = bytes(corrected);
    assertThat(wrong.subList(0, 30)).noneMatch(row -> holds(state, row.row().numbers()[0]));
  }

  @Test
  void rowsThatComeWhileTreesGrowAreCountedInTheNewLeaves() {
    SufficientStatistics during = SufficientStatistics.empty(FDA);
    board(600).forEach(during::add);
    SufficientStatistics after = during.copy();
    List<TrainingRow> late = board(20, 3, 2, 1);
    List<SlowWork> work = during.slowWork(SlowWork.Effort.STREAM);
    late.forEach(during::add);
    work.forEach(SlowWork::run);
    work.forEach(SlowWork::install);
    after.doSlowWork(SlowWork.Effort.STREAM);
    late.forEach(after::add);
    assertThat(treeOdds(during, late)).containsExactly(treeOdds(after, late), within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "rows", "time"})
  void theTreesFollowDrift(String halfLife) {
    HalfLife fixed = halfLife.equals("time") ? new HalfLife(400_000, true) : HalfLife.rows(400);
    OnlineLearner learner =
        new OnlineLearner(halfLife.equals("auto") ? AUTO : FDA.withHalfLife(fixed, false));
    assertThat(accuracy(stream(learner, board(3000)), board(1000))).isGreaterThan(0.93);
    assertThat(accuracy(stream(learner, board(1500, 3, 2, 1)), board(1000, 3, 2, 1)))
        .isGreaterThan(0.88);
  }

  @Test
  void theTreesOfAnInitialModelServeUntilTheSampleCanMatchThem() {
    BatchLearner batch = batch(board(2000));
    OnlineLearner learner = new OnlineLearner(AUTO);
    learner.resume(new BlendWeights(batch.candidateScores()));
    learner.statistics().adopt(read(bytes(batch.statistics().prepareToPublish(FDA))));
    assertThat(accuracy(stream(learner, board(300)), board(1000))).isGreaterThan(0.96);
    assertThat(learner.statistics().trees().grownOn()).isEqualTo(2000);
    stream(learner, board(3000));
    assertThat(learner.statistics().trees().grownOn()).isGreaterThan(2000);
  }

  @Test
  void aClassOfOneInFiveHundredIsCalibratedOnAStreamFromABoundedSample() {
    List<TrainingRow> rows = gaussians(50_000, 0.002, 2.5);
    List<TrainingRow> test = gaussians(100_000, 0.002, 2.5);
    OnlineLearner learner = new OnlineLearner(AUTO);
    FittedModel model = stream(learner, rows);
    assertThat(judge(model, test).logLoss())
        .isLessThan(1.15 * judge(stream(new OnlineLearner(LDA), rows), test).logLoss());
    Scorer scorer = model.classifier().scorer();
    double expected = 0;
    for (TrainingRow row : test) {
      scorer.score(row.row());
      expected += scorer.posteriors()[0];
    }
    long rare = rows.stream().filter(row -> row.label().equals("rare")).count();
    assertThat(expected / test.size() * rows.size() / (double) rare).isBetween(0.75, 1.3);
    byte[] state = bytes(learner.statistics());
    assertThat(state).hasSizeLessThan(1_600_000);
    assertThat(rows.stream().filter(row -> row.label().equals("rare")).limit(10))
        .allMatch(row -> holds(state, row.row().numbers()[0]));
  }

  @ParameterizedTest
  @CsvSource({"900,100", "180,20", "500,500"})
  void labelsInBatchesByClassDoNotMisleadTheBlend(int usual, int rare) {
    List<TrainingRow> test = gaussians(3000, (double) rare / (usual + rare), 1.7);
    OnlineLearner auto = new OnlineLearner(AUTO);
    OnlineLearner lda = new OnlineLearner(LDA);
    double excess = 0;
    for (int step = 0; step < 80; step++) {
      List<TrainingRow> rows =
          Stream.generate(() -> gaussian(rowNumber % (usual + rare) >= usual, 1.7))
              .limit(100)
              .toList();
      if (step < 20) {
        rows.forEach(auto::learn);
        rows.forEach(lda::learn);
      } else {
        excess += accuracy(stream(lda, rows), test) - accuracy(stream(auto, rows), test);
      }
    }
    assertThat(excess / 60).isLessThan(0.01);
  }

  @Test
  void labelsInBatchesByClassAreNoDrift() {
    TestThenTrain run = new TestThenTrain(AUTO, 100, 0);
    for (int i = 0; i < 12_000; i++) {
      TrainingRow row = gaussian(i % 1000 >= 900, 1.7);
      run.add(row.label(), row.row());
    }
    assertThat(run.drifts()).isEmpty();
  }

  @Test
  void onASteadyStreamFewCandidatesAreScored() {
    OnlineLearner learner = new OnlineLearner(AUTO);
    stream(learner, gaussians(5000, 0.5, 1.0));
    assertThat(learner.prepareFit())
        .filteredOn(score -> score.candidate() && score.weight() > 0)
        .hasSizeBetween(1, 4);
  }
}
