package dev.discern.streams.internal.feedback;

import static dev.discern.streams.internal.feedback.Input.LABELS;
import static dev.discern.streams.internal.feedback.Input.OBSERVATIONS;
import static dev.discern.streams.internal.feedback.JoinRig.PARTITIONS;
import static dev.discern.streams.internal.feedback.JoinRig.WINDOW_MS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.testing.Golden;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is learned does not depend on when, or how fast, the inputs are read. */
class EventTimeJoinTest {
  private static final long DAY_MS = 86_400_000;

  /** An observation, or with a name a label. */
  private record Event(String id, long timeMs, String label, int number) {}

  private JoinRig join;

  @BeforeEach
  void open(@TempDir Path folder) {
    join = new JoinRig(folder);
  }

  @AfterEach
  void close() {
    join.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void aBacklogWithReusedIdsGivesTheRowsOfALiveRunAtAnyPaceOfItsPartitions(int seed) {
    Random random = new Random(seed);
    List<Deque<Event>> partitions =
        Stream.<Deque<Event>>generate(ArrayDeque::new).limit(2 * PARTITIONS).toList();
    List<String> live = new ArrayList<>();
    long timeMs = join.nowMs - 90 * DAY_MS;
    for (int n = 0; n < 200; n++) {
      int key = random.nextInt(10);
      timeMs += 1 + random.nextInt(3000);
      partitions.get(key % 2).add(new Event("k" + key, timeMs, null, n));
      int labels = random.nextInt(3);
      for (int i = 1; i <= labels; i++) {
        timeMs += random.nextInt(3000);
        partitions.get(2 + key / 5).add(new Event("k" + key, timeMs, "c" + i, n));
      }
      if (labels > 0) {
        live.add("c" + labels + " [" + n + ".0, 0.0]");
      }
    }
    while (partitions.stream().anyMatch(partition -> !partition.isEmpty())) {
      // With even seeds the observations are far ahead, and with odd ones the labels.
      int from = 2 * ((seed + (random.nextInt(8) == 0 ? 1 : 0)) % 2) + random.nextInt(2);
      for (int i = random.nextInt(20); i > 0 && !partitions.get(from).isEmpty(); i--) {
        Event event = partitions.get(from).remove();
        if (event.label == null) {
          join.observe(event.id, event.timeMs, event.number, 0);
        } else {
          join.label(event.id, event.timeMs, event.label);
        }
        join.reach(from < 2 ? OBSERVATIONS : LABELS, from % 2, event.timeMs);
      }
      join.nowMs += random.nextInt(4000);
      if (random.nextInt(20) == 0) {
        join.restart(join.settings);
      }
    }
    join.idle(2 * WINDOW_MS, OBSERVATIONS, LABELS);
    assertThat(join.learned()).containsExactlyInAnyOrderElementsOf(live);
    assertThat(join.outcomes()).isEqualTo(live.size());
    assertThat(join.rejects).isEmpty();
  }

  @Test
  void observationsOutlastAnyLagOfTheLabelsAndAreThenDropped() {
    long writtenMs = join.nowMs;
    join.observe("a", writtenMs, 1, 2);
    for (int i = 0; i < 20; i++) {
      join.idle(WINDOW_MS / 2, OBSERVATIONS);
      join.observe("other" + i, join.nowMs, 0, 0);
      join.reach(LABELS, 0, join.nowMs);
    }
    join.label("a", writtenMs + 5000, "x");
    assertThat(join.learned()).containsExactly("x [1.0, 2.0]");
    assertThat(join.count(ReportEntry.Count.DELAY_SUM)).isEqualTo(5000);
    join.idle(3 * WINDOW_MS, OBSERVATIONS, LABELS);
    join.observe("last", join.nowMs, 0, 0);
    assertThat(join.storedObservations()).isEqualTo(1);
  }

  @Test
  void monthsOfHistoryAreNotAllKeptWhileTheyAreRead() {
    long timeMs = join.nowMs - 300 * DAY_MS;
    for (int second = 0; second < 200; second++) {
      join.nowMs += 1000;
      timeMs += DAY_MS;
      join.observe("id" + second, timeMs, 0, 0);
      join.reach(LABELS, 0, timeMs);
      join.reach(LABELS, 1, timeMs);
    }
    assertThat(join.storedObservations()).isBetween(10, 20);
  }

  @Test
  void anEarlyLabelOutlastsAnyLagOfTheObservations() {
    long writtenMs = join.nowMs;
    join.readToEnd(OBSERVATIONS);
    join.label("a", writtenMs, "x");
    join.label("late", writtenMs, "y");
    join.idle(5 * WINDOW_MS, LABELS);
    join.observe("a", writtenMs + 5000, 1, 2);
    join.observe("late", writtenMs + 2 * WINDOW_MS, 3, 4);
    join.readToEnd(OBSERVATIONS);
    assertThat(join.learned()).containsExactly("x [1.0, 2.0]");
    assertThat(join.rejects).containsExactly("no-observation");
  }

  @Test
  void recordsThatAreReadWithinTheWindowJoinWhateverTheirTimestamps() {
    join.observe("old", join.nowMs - 30 * DAY_MS, 1, 2);
    join.observe("new", join.nowMs, 3, 4);
    join.idle(WINDOW_MS - 1000, OBSERVATIONS, LABELS);
    join.label("old", join.nowMs, "x");
    join.label("new", join.nowMs - 30 * DAY_MS, "y");
    assertThat(join.learned()).containsExactly("x [1.0, 2.0]", "y [3.0, 4.0]");
  }

  @Test
  void historyThatIsLoadedAfterLiveRecordsIsPairedByItsOwnTimes() {
    join.reach(OBSERVATIONS, 0, join.nowMs);
    join.reach(OBSERVATIONS, 1, join.nowMs);
    long timeMs = join.nowMs++ - DAY_MS;
    join.label("a", timeMs + 1, "x");
    join.label("a", timeMs + 3, "y");
    join.observe("a", timeMs, 1, 2);
    join.observe("a", timeMs + 2, 3, 4);
    join.readToEnd(OBSERVATIONS);
    assertThat(join.learned()).containsExactly("x [1.0, 2.0]", "y [3.0, 4.0]");
  }

  @Test
  void aShorterWindowKeepsTheObservationsThatAreWithinIt() {
    join.restart(join.settings.with(PipelineSettings.FEEDBACK_WINDOW, "24h"));
    join.observe("oldest", join.nowMs, 0, 0);
    join.nowMs += DAY_MS / 3 - 1000;
    join.observe("a", join.nowMs, 1, 2);
    join.idle(2000, OBSERVATIONS, LABELS);
    join.restart(join.settings.with(PipelineSettings.FEEDBACK_WINDOW, "10m"));
    join.observe("b", join.nowMs, 3, 4);
    join.idle(500_000, OBSERVATIONS, LABELS);
    join.observe("c", join.nowMs, 5, 6);
    join.label("a", join.nowMs, "x");
    assertThat(join.learned()).containsExactly("x [1.0, 2.0]");
  }

  @Test
  void outcomesOfABacklogAreCountedButKeptFromTheDriftDetector() {
    join.observe("a", join.observation(new Arrival(join.nowMs, join.nowMs, true), 1, 2));
    join.observe("b", join.nowMs, 1, 2);
    join.readToEnd(OBSERVATIONS);
    join.label("a", join.nowMs, "x");
    assertThat(join.outcomes()).isEqualTo(1);
    assertThat(join.reported)
        .noneMatch(ReportEntry.ErrorSequence.class::isInstance)
        .noneMatch(entry -> entry instanceof ReportEntry.Tallied tallied && !tallied.backlog());
    join.label("b", join.nowMs, "x");
    assertThat(join.reported).anyMatch(ReportEntry.ErrorSequence.class::isInstance);
  }

  @Test
  void anObservationOfVersionOneCanBeLabelledUntilItsWindowEnds() {
    byte[] id = "a".getBytes(UTF_8);
    join.storeV1.put(id, Golden.bytes("note-v1-memo.bin", new byte[0]), 5000);
    join.journal.put("memos/bucket", Golden.bytes("memos-bucket-v1.bin", new byte[0]));
    // The golden observation names its features by this checksum.
    new StoredFeatureSets(join.journal).add(Fixtures.FEATURES);
    try (var features = join.journal.range("features/", "features0")) {
      join.journal.put("features/9", features.next().value);
    }
    join.nowMs = 7000;
    join.restart(join.settings);
    join.send("a", new JoinMessage.Label("y", Fixtures.sourceRecord()));
    join.send("a", new JoinMessage.Label("z", Fixtures.sourceRecord()));
    assertThat(join.changesFrom(0))
        .containsExactly(
            "learn y [1.0, 2.0]",
            "unlearn x [1.0, 2.0]",
            "learn z [1.0, 2.0]",
            "unlearn y [1.0, 2.0]");
    join.idle(20 * WINDOW_MS, OBSERVATIONS, LABELS);
    assertThat(join.journal.get("memos/bucket")).isNull();
  }
}
