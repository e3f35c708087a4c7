package dev.discern.streams.internal.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.reports.ReportEntry;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LabelJoinTest {
  private static final String ID = "7";

  private JoinRig join;
  private Settings settings;

  @BeforeEach
  void open(@TempDir Path folder) {
    join = new JoinRig(folder);
    settings = join.settings;
  }

  @AfterEach
  void close() {
    join.close();
  }

  @Test
  void aRememberedRowIsLearnedAsItWasReadAfterTheFeaturesChange() {
    join.send(ID, new JoinMessage.Announcement(Fixtures.FEATURES));
    observe(1, 2);
    join.restart(settings.with(FeatureSettings.FEATURES, "c,a"));
    assertThat(send(label("x"))).containsExactly("learn x [1.0, 2.0]");
  }

  @Test
  void aRowThatWasOnlyCountedIsNotUnlearnedOnceGapsAreLearned() {
    observe(1, Double.NaN);
    send(label("x"));
    join.restart(settings.with(FeatureSettings.MISSING, "learn"));
    assertThat(send(label("y"))).containsExactly("learn y [1.0, NaN]");
    assertThat(send(label("x"))).containsExactly("learn x [1.0, NaN]", "unlearn y [1.0, NaN]");
  }

  @Test
  void aLabelThatRepeatsSomeFeaturesKeepsTheOthersOfTheRememberedRow() {
    join.restart(settings.with(FeatureSettings.MISSING, "learn"));
    observe(1, 2);
    BitSet second = BitSet.valueOf(new byte[] {2});
    assertThat(
            send(
                new JoinMessage.Example(
                    "x", Fixtures.numbers(1, 0), second, join.nowMs, IdKind.ROW_ID)))
        .as("0 is a default")
        .containsExactly("learn x [1.0, 2.0]");
    assertThat(join.outcomes()).isEqualTo(1);
  }

  @Test
  void theRowThatWasLearnedIsTheOneThatIsTakenOut() {
    send(example("a", IdKind.ROW_ID, 1e9, 0));
    assertThat(send(example("b", IdKind.ROW_ID, 1e9 + 50, 0)))
        .containsExactly("learn b [1.00000005E9, 0.0]", "unlearn a [1.0E9, 0.0]");
  }

  @Test
  void aLateLabelIsLearnedAndCountedOnceWithItsDelay() {
    observe(1, 2);
    join.nowMs += 250;
    assertThat(send(label("x"))).containsExactly("learn x [1.0, 2.0]");
    assertThat(send(label("x"))).isEmpty();
    assertThat(join.outcomes()).isEqualTo(1);
    assertThat(join.count(ReportEntry.Count.DELAY_SUM)).isEqualTo(250);
  }

  @Test
  void aCorrectionReplacesTheLabelAndARetractionLeavesNothing() {
    observe(1, 2);
    send(label("x"));
    assertThat(send(label("y"))).containsExactly("learn y [1.0, 2.0]", "unlearn x [1.0, 2.0]");
    assertThat(join.outcomes()).isEqualTo(1);
    assertThat(send(new JoinMessage.Retraction(Fixtures.sourceRecord())))
        .containsExactly("unlearn y [1.0, 2.0]");
    assertThat(join.outcomes()).isZero();
    assertThat(join.count(ReportEntry.Count.LABELLED_PREDICTIONS)).isZero();
  }

  @Test
  void theLastEarlyLabelIsAppliedWhenItsObservationComes() {
    send(label("x"));
    send(label("y"));
    assertThat(observe(1, 2)).containsExactly("learn y [1.0, 2.0]");
    join.idle(2 * JoinRig.WINDOW_MS, Input.values());
    assertThat(join.rejects).isEmpty();
  }

  @Test
  void aLabelAfterTheWindowFindsNothingAndIsRejectedAWindowLater() {
    observe(1, 2);
    join.nowMs += JoinRig.WINDOW_MS + 1;
    assertThat(send(label("x"))).isEmpty();
    join.idle(JoinRig.WINDOW_MS, Input.values());
    assertThat(join.rejects).isEmpty();
    join.idle(1, Input.values());
    assertThat(join.rejects).containsExactly("no-observation");
  }

  @Test
  void aWaitingObservationIsLearnedAtOnceAndCountedWhenItIsScored() {
    StoredObservation earlier = join.observeUnscored(ID, 3, 4);
    StoredObservation later = join.observeUnscored(ID, 1, 2);
    assertThat(send(label("x"))).containsExactly("learn x [1.0, 2.0]");
    join.send(ID, new JoinMessage.Scored(earlier));
    assertThat(join.outcomes()).isZero();
    join.send(ID, new JoinMessage.Scored(later));
    assertThat(join.outcomes()).isEqualTo(1);
    assertThat(join.learned()).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource
  void aLabelWithSomeFeaturesThatWasLearnedBeforeItsObservationIsJoinedWithIt(IdKind idKind) {
    join.restart(settings.with(FeatureSettings.MISSING, "learn"));
    assertThat(send(firstFeatureOnly(idKind, 1))).containsExactly("learn x [1.0, NaN]");
    observe(1, 2);
    assertThat(join.learned()).containsExactly("x [1.0, 2.0]");
    send(label("y"));
    join.idle(2 * JoinRig.WINDOW_MS, Input.values());
    assertThat(join.learned()).containsExactly("y [1.0, 2.0]");
    assertThat(join.outcomes()).isEqualTo(1);
    assertThat(join.rejects).isEmpty();
  }

  @Test
  void whereGapsAreRejectedALabelWithSomeFeaturesJoinsIfTheyAgree() {
    assertThat(send(partial(1, true))).isEmpty();
    assertThat(observe(1, 2)).containsExactly("learn x [1.0, 2.0]");
    observe(3, 4);
    assertThat(send(partial(3, false))).containsExactly("learn x [3.0, 4.0]");
    assertThat(join.rejects).isEmpty();
    assertThat(send(partial(5, true))).isEmpty();
    assertThat(join.rejects).containsExactly("missing-feature");
  }

  @Test
  void aLabelWithSomeFeaturesAndNoObservationIsRejectedForThoseItLacks() {
    send(partial(1, false));
    send(partial(1, true));
    assertThat(join.rejects).containsExactly("missing-feature");
    join.idle(2 * JoinRig.WINDOW_MS, Input.values());
    assertThat(join.rejects).containsExactly("missing-feature", "missing-feature");
    assertThat(join.count(ReportEntry.Count.EXAMPLES_WITH_GAPS + "x")).isEqualTo(2);
  }

  @Test
  void anIncompleteRowIsCountedButLearnedOnlyFromAnExample() {
    observe(1, Double.NaN);
    assertThat(send(label("x"))).isEmpty();
    assertThat(join.outcomes()).isEqualTo(1);
    observe(1, Double.NaN);
    assertThat(send(example("x", IdKind.RECORD_KEY, 1, 5))).containsExactly("learn x [1.0, 5.0]");
    assertThat(join.outcomes()).isEqualTo(2);
  }

  @Test
  void anExampleThatOnlySharesAKeyLeavesTheObservationAlone() {
    observe(1, 2);
    assertThat(send(example("x", IdKind.RECORD_KEY, 3, 4))).containsExactly("learn x [3.0, 4.0]");
    assertThat(send(label("y"))).containsExactly("learn y [1.0, 2.0]");
  }

  @Test
  void anExampleWithAnIdCanBeUpdatedAndCorrected() {
    Fixtures.publish(Fixtures.model(1, settings), join.models);
    send(example("c0", IdKind.ROW_ID, 1, 2));
    assertThat(send(example("c0", IdKind.UPDATED_ROW_ID, 3, 4)))
        .containsExactly("learn c0 [3.0, 4.0]", "unlearn c0 [1.0, 2.0]");
    assertThat(send(label("c1"))).containsExactly("learn c1 [3.0, 4.0]", "unlearn c0 [3.0, 4.0]");
    assertThat(join.outcomes()).isEqualTo(1);
    assertThat(join.count(ReportEntry.Count.LABELLED_PREDICTIONS)).as("none was served").isZero();
  }

  @Test
  void aLabelForAnOutlierIsRejected() {
    Fixtures.publish(Fixtures.model(1, settings), join.models);
    observe(1e20, 2);
    assertThat(send(label("c0"))).isEmpty();
    assertThat(join.rejects).containsExactly("outlier");
    assertThat(join.outcomes()).isZero();
  }

  @Test
  void theDelayOfALabelThatComesBeforeThePredictionIsCountedOnce() {
    StoredObservation scored = join.observeUnscored(ID, 1, 2);
    join.nowMs += 250;
    send(label("x"));
    join.send(ID, new JoinMessage.Scored(scored));
    assertThat(join.delays()).isEqualTo(1);
    assertThat(join.count(ReportEntry.Count.DELAY_SUM)).isEqualTo(250);
  }

  /** Returns the changes to the training data that the record leads to. */
  private List<String> send(JoinMessage.Labelling labelling) {
    int before = join.reported.size();
    join.label(ID, join.nowMs, labelling);
    join.readToEnd(Input.OBSERVATIONS);
    return join.changesFrom(before);
  }

  private List<String> observe(double... row) {
    int before = join.reported.size();
    join.observe(ID, join.nowMs, row);
    return join.changesFrom(before);
  }

  private static JoinMessage.Label label(String name) {
    return new JoinMessage.Label(name, Fixtures.sourceRecord());
  }

  private JoinMessage.Example example(String label, IdKind idKind, double... row) {
    return new JoinMessage.Example(label, Fixtures.numbers(row), new BitSet(), join.nowMs, idKind);
  }

  private JoinMessage.Example firstFeatureOnly(IdKind idKind, double value) {
    return new JoinMessage.Example(
        "x",
        Fixtures.numbers(value, Double.NaN),
        BitSet.valueOf(new byte[] {2}),
        join.nowMs,
        idKind);
  }

  private JoinMessage.PartialExample partial(double value, boolean waits) {
    return new JoinMessage.PartialExample(
        firstFeatureOnly(IdKind.ROW_ID, value), Fixtures.sourceRecord(), "why", waits);
  }
}
