package dev.discern.streams.internal.feedback;

import static dev.discern.streams.internal.feedback.Input.LABELS;
import static dev.discern.streams.internal.feedback.Input.OBSERVATIONS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.DefaultLabel;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.reports.ReportEntry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DefaultLabelTest {
  private JoinRig join;
  private Settings settings;

  @BeforeEach
  void open(@TempDir Path folder) {
    join = new JoinRig(folder);
    settings =
        join.settings.with(Map.of("feedback.default-label", "ok", "feedback.default-after", "4s"));
    join.restart(settings);
  }

  @AfterEach
  void close() {
    join.close();
  }

  @Test
  void aReportedLabelWaitsAsLongAsTheDefaultAndEachObservationCountsOnce() {
    join.observe("a", join.nowMs, 1, 0);
    join.observe("b", join.nowMs, 2, 0);
    join.observe("b", join.nowMs, 3, 0);
    join.idle(1000, OBSERVATIONS, LABELS);
    join.label("b", join.nowMs, "fraud");
    join.restart(settings);
    join.idle(3000, OBSERVATIONS, LABELS);
    assertThat(join.learned()).isEmpty();
    join.idle(1, OBSERVATIONS, LABELS);
    assertThat(join.learned())
        .containsExactly("ok [1.0, 0.0]", "ok [2.0, 0.0]", "fraud [3.0, 0.0]");
    join.restart(settings);
    join.idle(30_000, OBSERVATIONS, LABELS);
    assertThat(join.changesFrom(0)).hasSize(3);
    assertThat(join.outcomes()).isEqualTo(3);
    assertThat(join.count(ReportEntry.Count.DELAY_SUM)).as("of the reported label").isEqualTo(1000);
  }

  /** A run of the reported class would look like drift, and mislead the blend. */
  @ParameterizedTest
  @CsvSource({"0,false", "1,false", "0,true", "100,true"})
  void reportedAndDefaultLabelsCountInTheOrderOfTheirObservations(int gapMs, boolean behind) {
    long startMs = join.nowMs - 100L * gapMs;
    List<String> expected = new ArrayList<>();
    Runnable traffic =
        () -> {
          join.readToEnd(OBSERVATIONS);
          for (int i = 0; i < 100; i++) {
            long timeMs = startMs + (long) i * gapMs;
            join.observe("" + i, timeMs, i, 0);
            if (i % 10 == 9) {
              join.label("" + i, timeMs, "fraud");
            }
            expected.add((i % 10 == 9 ? "fraud [" : "ok [") + i + ".0, 0.0]");
          }
        };
    if (behind) {
      join.catchUp(join.nowMs + 6000, traffic);
    } else {
      traffic.run();
    }
    join.idle(6000, OBSERVATIONS, LABELS);
    assertThat(join.learned()).isEqualTo(expected);
  }

  @Test
  void aBacklogOfLabelsHidesNoReportedClassFromTheDriftDetectors() {
    join.observe("a", join.nowMs, 1, 0);
    join.observe("b", join.nowMs, 2, 0);
    join.send(
        "a",
        new JoinMessage.Timed(
            new Arrival(join.nowMs, join.nowMs, true),
            new JoinMessage.Label("fraud", Fixtures.sourceRecord())));
    join.idle(5000, OBSERVATIONS, LABELS);
    assertThat(join.reported)
        .filteredOn(ReportEntry.Tallied.class::isInstance)
        .isNotEmpty()
        .noneMatch(entry -> ((ReportEntry.Tallied) entry).backlog());
  }

  @Test
  void aLabelForAnObservationFromBeforeTheSettingCountsToo() {
    join.restart(join.settings);
    join.observe("a", join.nowMs, 1, 0);
    join.observe("b", join.nowMs, 2, 0);
    join.restart(settings);
    join.label("a", join.nowMs, "fraud");
    join.idle(6000, OBSERVATIONS, LABELS);
    assertThat(join.changesFrom(0)).containsExactly("learn fraud [1.0, 0.0]");
  }

  @Test
  void noDefaultIsGivenWhileOnePartitionOfTheLabelsLags() {
    long writtenMs = join.nowMs;
    join.observe("a", writtenMs, 1, 0);
    join.idle(100_000, OBSERVATIONS);
    join.reach(LABELS, 0, join.nowMs);
    join.reach(LABELS, 1, writtenMs + 1000);
    assertThat(join.learned()).isEmpty();
    join.label("a", writtenMs + 2000, "fraud");
    join.readToEnd(LABELS);
    assertThat(join.changesFrom(0)).containsExactly("learn fraud [1.0, 0.0]");
  }

  @Test
  void aLabelThatIsHeldForTheObservationsIsNotOvertakenByTheDefault() {
    join.observe("a", join.nowMs, 1, 0);
    join.label("a", join.nowMs + 1, "fraud");
    join.idle(100_000, LABELS);
    join.readToEnd(OBSERVATIONS);
    assertThat(join.changesFrom(0)).containsExactly("learn fraud [1.0, 0.0]");
  }

  @Test
  void aLateLabelCorrectsTheDefaultAndItsWithdrawalRestoresIt() {
    join.observe("a", join.nowMs, 1, 0);
    join.idle(6000, OBSERVATIONS, LABELS);
    join.label("a", join.nowMs, "fraud");
    assertThat(join.learned()).containsExactly("fraud [1.0, 0.0]");
    join.label("a", join.nowMs, new JoinMessage.Retraction(Fixtures.sourceRecord()));
    assertThat(join.learned()).containsExactly("ok [1.0, 0.0]");
    assertThat(join.outcomes()).isEqualTo(1);
  }

  @Test
  void anEarlyLabelCountsAndAWithdrawnOneDoesNot() {
    join.readToEnd(OBSERVATIONS);
    join.label("a", join.nowMs, "fraud");
    join.observe("a", join.nowMs, 1, 0);
    join.observe("b", join.nowMs, 2, 0);
    join.label("b", join.nowMs, "fraud");
    join.label("b", join.nowMs, new JoinMessage.Retraction(Fixtures.sourceRecord()));
    join.idle(5000, OBSERVATIONS, LABELS);
    assertThat(join.changesFrom(0))
        .containsExactly("learn fraud [1.0, 0.0]", "learn ok [2.0, 0.0]");
  }

  @Test
  void onlyReportedLabelsHaveADelayThoughTheObservationsWaitedForAModel() {
    List<StoredObservation> scored =
        IntStream.range(0, 20).mapToObj(i -> join.observeUnscored("" + i, i, 0)).toList();
    join.idle(1000, OBSERVATIONS, LABELS);
    join.label("0", join.nowMs, "fraud");
    join.idle(5000, OBSERVATIONS, LABELS);
    join.label("1", join.nowMs, "fraud");
    join.label("1", join.nowMs, "refund");
    IntStream.range(0, 20).forEach(i -> join.send("" + i, new JoinMessage.Scored(scored.get(i))));
    assertThat(join.outcomes()).isEqualTo(20);
    assertThat(join.delays()).as("one before the default, and one after").isEqualTo(2);
    assertThat(join.count(ReportEntry.Count.DELAY_SUM)).isEqualTo(1000 + 6000);
  }

  @Test
  void anOutlierIsCountedButNotLearned() {
    Fixtures.publish(Fixtures.model(1, settings), join.models);
    join.observe("a", join.nowMs, 1e20, 0);
    join.idle(5000, OBSERVATIONS, LABELS);
    assertThat(join.learned()).isEmpty();
    assertThat(join.outcomes()).isEqualTo(1);
  }

  @Test
  void removingTheSettingLosesNoReportedLabel() {
    join.observe("a", join.nowMs, 1, 0);
    join.observe("b", join.nowMs, 2, 0);
    join.readToEnd(OBSERVATIONS);
    join.label("a", join.nowMs, "fraud");
    join.restart(join.settings);
    join.idle(1, OBSERVATIONS);
    assertThat(join.learned()).containsExactly("fraud [1.0, 0.0]");
  }

  @Test
  void settingsThatContradictEachOtherAreRefused() {
    Map.of(
            Map.of("feedback.default-after", "1s"), "needs feedback.default-label",
            Map.of("feedback.default-label", "ok", "feedback.window", "0"), "window is 0",
            Map.of("feedback.default-label", "ok", "feedback.default-after", "1m"), "lengthen")
        .forEach(
            (given, message) ->
                assertThatThrownBy(() -> DefaultLabel.of(join.settings.with(given)))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(message));
    assertThat(
            DefaultLabel.of(
                join.settings.with(
                    Map.of("feedback.default-label", "0.0", "label.aliases", "0:ok"))))
        .isEqualTo(new DefaultLabel("ok", JoinRig.WINDOW_MS));
  }
}
