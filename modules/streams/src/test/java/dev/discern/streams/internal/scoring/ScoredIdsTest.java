package dev.discern.streams.internal.scoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.records.Arrival;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;

class ScoredIdsTest {
  private static final byte[] A = {'a'};
  private static final IdLog.Limits LIMITS = new IdLog.Limits(100, 1 << 20, () -> 1 << 20);

  @Test
  void storedIdsAreKnownWithinTheWindowAndThenForgotten() {
    var store = Fixtures.store(Serdes.ByteArray());
    IdLog today = new IdLog(store, LIMITS, () -> {}, 5000);
    new ScoredIds(today, 10_000).add(A, new Arrival(5000, 4000, false), 30);
    today.save();

    IdLog log =
        new IdLog(
            Fixtures.golden("scored-ids-v1.store", store, Serdes.ByteArray()),
            LIMITS,
            () -> {},
            5000);
    ScoredIds ids = new ScoredIds(log, 10_000);
    assertThat(ids.isRepeat(A, Arrival.at(15_000), 31)).isTrue();
    assertThat(ids.isRepeat(A, Arrival.at(15_000), 30)).as("the record itself").isFalse();
    assertThat(ids.isRepeat(A, Arrival.at(15_001), 31)).isFalse();
    assertThat(ids.isRepeat(new byte[] {'b'}, Arrival.at(6000), 31)).isFalse();

    ids.expire(14_000, 90_000);
    assertThat(ids.isRepeat(A, new Arrival(90_000, 14_000, true), 31))
        .as("after an outage")
        .isTrue();
    ids.expire(14_001, 90_000);
    assertThat(log.size()).isZero();
  }
}
