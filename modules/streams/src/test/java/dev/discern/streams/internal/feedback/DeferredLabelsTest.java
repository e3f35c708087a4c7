package dev.discern.streams.internal.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.records.Arrival;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

class DeferredLabelsTest {
  private final KeyValueStore<byte[], byte[]> store = Fixtures.store(Serdes.ByteArray());
  private final DeferredLabels deferred = new DeferredLabels(store, 3_600_000, () -> {});

  private static ObservationKey key(String id, long timeMs, long offset) {
    return new ObservationKey(id.getBytes(UTF_8), timeMs, offset);
  }

  private List<String> take(long timeMs) {
    return deferred.takeBefore(timeMs, Integer.MAX_VALUE).stream()
        .map(due -> new String(due.key().id(), UTF_8) + (due.reported() == null ? "" : "!"))
        .toList();
  }

  @Test
  void observationsInAnyOrderShareWritesAndAreDueNeitherEarlyNorMuchLate() {
    List<Integer> times = new ArrayList<>(IntStream.range(0, 5000).boxed().toList());
    Collections.shuffle(times, new Random(1));
    times.forEach(time -> deferred.add(key("" + time, time, 0)));
    assertThat(deferred.earliestTimeMs()).isNotPositive();
    deferred.save();
    assertThat(store.approximateNumEntries()).isLessThan(100);

    Set<Integer> given = new HashSet<>();
    for (int timeMs = 0; timeMs <= 6000; timeMs += 100) {
      for (String id : take(timeMs)) {
        assertThat(Integer.parseInt(id)).isBetween(timeMs - 1100, timeMs - 1);
        assertThat(given.add(Integer.parseInt(id))).isTrue();
      }
    }
    assertThat(given).hasSize(5000);
  }

  @Test
  void aReportedLabelComesInItsCohortThoughAnotherIdHasItsPosition() {
    deferred.add(key("b", 10, 5));
    deferred.add(key("a", 10, 5));
    deferred.save();
    deferred.report(key("b", 10, 5), new DeferredLabels.Reported("x", Arrival.at(11)));
    assertThat(take(11)).containsExactly("b!", "a");
    assertThat(store.approximateNumEntries()).isZero();
  }

  @Test
  void anObservationThatIsReadTwiceReplacesNoCohort() {
    for (String other : List.of("a", "b")) {
      deferred.add(key(other, 9, 1));
      deferred.add(key("twice", 10, 5));
      deferred.save();
    }
    assertThat(take(11)).contains("a", "b", "twice");
  }
}
