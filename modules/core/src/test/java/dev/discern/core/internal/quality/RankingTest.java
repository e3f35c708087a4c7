package dev.discern.core.internal.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.testing.ExactRanking;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RankingTest {
  private static final double TOLERANCE = 0.005;
  private static final List<String> PAIR = List.of("fraud", "ok");

  private static Outcome outcome(String actual, List<String> classes, double... posteriors) {
    return new Outcome(
        actual, classes.get(0), 1, 1, 1, false, Posteriors.of(classes, posteriors), null);
  }

  private static Outcome outcome(boolean fraud, double logOdds) {
    return outcome(fraud ? "fraud" : "ok", PAIR, shown(logOdds), shown(-logOdds));
  }

  /** The posterior as a prediction shows it. */
  private static double shown(double logOdds) {
    return BigDecimal.valueOf(1 / (1 + Math.exp(-logOdds)))
        .round(new MathContext(14))
        .doubleValue();
  }

  private static ExactRanking exact(List<Outcome> outcomes, String label) {
    ExactRanking exact = new ExactRanking();
    outcomes.forEach(one -> exact.add(one.posteriors().of(label), one.actual().equals(label)));
    return exact;
  }

  private static void assertClose(Tally tally, ExactRanking exact, String label) {
    Ranking ranking = tally.histograms().ranking(label);
    assertThat(ranking.auc()).isCloseTo(exact.auc(), within(TOLERANCE));
    assertThat(ranking.averagePrecision()).isCloseTo(exact.averagePrecision(), within(TOLERANCE));
  }

  /** The log odds are centre + spread × z, where z is normal and higher by the gap for a fraud. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "balanced, 20000, 0.5, 1, -0.5, 1, 0",
    "rare, 20000, 0.005, 2.5, -8, 2.5, 0",
    "a handful of frauds, 20000, 0.0005, 3, -12, 3, 0",
    "all near 0, 20000, 0.01, 2, -60, 3, 0",
    "spread over 300 decades, 20000, 0.02, 2, -400, 80, 0",
    "all near 1 and many at it, 20000, 0.1, 1.5, 30, 3, 0",
    "within a thousandth of the prior, 20000, 0.01, 1.5, -4.6, 0.0002, 0",
    "a few distinct values, 20000, 0.05, 1.5, -3, 1, 1",
    "few outcomes, 200, 0.05, 1, -3, 1, 0"
  })
  void agreesWithTheExactMeasuresWhetherCountedAtOnceOrMerged(
      String name, int rows, double share, double gap, double centre, double spread, double step) {
    Random random = new Random(name.hashCode());
    List<Outcome> outcomes = new ArrayList<>();
    Tally whole = new Tally();
    List<Tally> windows = Stream.generate(Tally::new).limit(8).toList();
    for (int i = 0; i < rows; i++) {
      boolean fraud = random.nextDouble() < share;
      double z = random.nextGaussian() + (fraud ? gap : 0);
      outcomes.add(outcome(fraud, centre + spread * (step > 0 ? step * Math.rint(z / step) : z)));
      whole.add(outcomes.get(i), 1);
      windows.get(i % windows.size()).add(outcomes.get(i), 1);
    }
    Tally merged = new Tally();
    windows.forEach(merged::addAll);
    Tally reported = new Tally();
    for (int from = 0, to; from < rows; from = to) {
      to = Math.min(rows, from + (1 << random.nextInt(12)));
      TallyBuilder report = new TallyBuilder();
      outcomes.subList(from, to).forEach(one -> report.add(one, 1));
      reported.addAll(report.build());
    }
    for (String label : PAIR) {
      ExactRanking exact = exact(outcomes, label);
      assertClose(whole, exact, label);
      assertClose(merged, exact, label);
      assertClose(reported, exact, label);
      List<CurvePoint> curve = whole.histograms().curve(label, 12);
      assertThat(curve).hasSizeBetween(1, 12).last().returns(1.0, CurvePoint::recall);
      for (CurvePoint point : curve) {
        assertThat(point.precision())
            .isCloseTo(exact.precision(point.threshold()), within(TOLERANCE));
        assertThat(point.recall()).isCloseTo(exact.recall(point.threshold()), within(TOLERANCE));
      }
    }
  }

  @Test
  void manyEqualRowsAmongDistinctOnesAreATie() {
    Random random = new Random(4);
    List<Outcome> outcomes = new ArrayList<>();
    Tally tally = new Tally();
    for (int i = 0; i < 20_000; i++) {
      boolean fraud = random.nextDouble() < 0.05;
      outcomes.add(
          outcome(fraud, i % 3 == 0 ? -1.1 : 2 * random.nextGaussian() + (fraud ? 1 : -5)));
      tally.add(outcomes.get(i), 1);
    }
    assertClose(tally, exact(outcomes, "fraud"), "fraud");
  }

  @Test
  void hundredsOfClassesStayBoundedAndAccurateThoughSomeComeLate() {
    Random random = new Random(2);
    List<String> all = IntStream.range(0, 200).mapToObj(k -> "c" + k).toList();
    List<Outcome> outcomes = new ArrayList<>();
    Tally tally = new Tally();
    for (int i = 0; i < 6000; i++) {
      List<String> known = i < 1000 ? all.subList(0, 190) : all;
      int truth = random.nextInt(all.size());
      double[] odds = new double[known.size()];
      Arrays.setAll(odds, k -> Math.exp(3 * (random.nextGaussian() + (k == truth ? 3 : 0))));
      double sum = Arrays.stream(odds).sum();
      outcomes.add(
          outcome(all.get(truth), known, Arrays.stream(odds).map(one -> one / sum).toArray()));
      tally.add(outcomes.get(i), 1);
    }
    assertThat(tally.histograms().bins())
        .isLessThanOrEqualTo(all.size() * ClassHistograms.MIN_BINS_PER_CLASS);
    all.subList(170, 200).forEach(label -> assertClose(tally, exact(outcomes, label), label));
  }

  @Test
  void outcomesAreTakenBackExactlyAfterTheirBinsHaveWidenedAndBeenStored() {
    Random random = new Random(3);
    List<Outcome> outcomes =
        IntStream.range(0, 6000)
            .mapToObj(i -> outcome(i % 20 == 0, random.nextGaussian() + (i % 40 == 0 ? 3 : -3)))
            .toList();
    Tally counted = new Tally();
    outcomes.forEach(one -> counted.add(one, 1));

    Tally tally = new Tally();
    tally.histograms().read(new ByteReader(histogramBytes(counted), "histograms", 2));
    outcomes.subList(0, 3000).forEach(one -> tally.add(one, -1));
    assertClose(tally, exact(outcomes.subList(3000, 6000), "fraud"), "fraud");
    for (Outcome one : outcomes.subList(3000, 6000)) {
      Tally correction = new Tally();
      correction.add(one, -1);
      tally.addAll(correction);
    }
    assertThat(tally.histograms().bins()).isZero();
    assertThat(tally.histograms().ranking("fraud").auc()).isNaN();
  }

  @Test
  void aBuilderGivesTheTallyOfOutcomesCountedSinglyAndTakenBack() {
    Random random = new Random(5);
    Tally singly = new Tally();
    TallyBuilder builder = new TallyBuilder();
    for (int i = 0; i < 250; i++) {
      List<String> classes = i % 7 == 0 ? List.of("new", "ok") : PAIR;
      double posterior = random.nextInt(20) / 19.0;
      Outcome outcome =
          i % 50 == 0
              ? new Outcome("ok", "ok", 1, 1, 1, true)
              : outcome(PAIR.get(random.nextInt(2)), classes, posterior, 1 - posterior);
      int sign = random.nextInt(3) == 0 ? -1 : 1;
      singly.add(outcome, sign);
      builder.add(outcome, sign);
    }
    Tally built = builder.build();
    assertThat(built.confusion().cells()).isEqualTo(singly.confusion().cells());
    assertThat(built.sums()).isEqualTo(singly.sums());
    assertThat(histogramBytes(built)).isEqualTo(histogramBytes(singly));
  }

  private static byte[] histogramBytes(Tally tally) {
    ByteWriter out = new ByteWriter(2);
    tally.histograms().write(out);
    return out.toBytes();
  }

  @Test
  void aRenamedClassKeepsItsMeasuresAndMergedClassesStartAfresh() {
    Tally tally = new Tally();
    List.of(outcome(true, 2), outcome(false, 1), outcome(true, 0), outcome(false, -1))
        .forEach(one -> tally.add(one, 1));
    tally.renameClasses(label -> label.equals("fraud") ? "chargeback" : label);
    assertThat(tally.histograms().ranking("chargeback"))
        .isEqualTo(new Ranking(0.75, (1 + 2.0 / 3) / 2));
    tally.renameClasses(label -> "ok");
    assertThat(tally.histograms().ranking("ok").averagePrecision()).isNaN();
  }
}
