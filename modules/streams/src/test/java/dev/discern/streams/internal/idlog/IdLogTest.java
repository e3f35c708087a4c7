package dev.discern.streams.internal.idlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.Fixtures;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdLogTest {
  private final KeyValueStore<byte[], byte[]> store = Fixtures.store(Serdes.ByteArray());
  private long filterBytes = 1 << 20;
  private long nowMs = 1000;

  private IdLog open(KeyValueStore<byte[], byte[]> from, int leastEntries) {
    return new IdLog(
        from, new IdLog.Limits(leastEntries, 20_000, () -> filterBytes), () -> {}, nowMs);
  }

  private static byte[] bytes(Object text) {
    return text.toString().getBytes(UTF_8);
  }

  /** Two ids with one hash. CRC-32C has none among short numbers, so these are random. */
  private static List<String> colliding() {
    Random random = new Random(1);
    Map<Integer, String> seen = new HashMap<>();
    while (true) {
      String id = Long.toHexString(random.nextLong());
      String other = seen.put(Id.hash(bytes(id)), id);
      if (other != null) {
        return List.of(other, id);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 5, 3", "2, 700, 10", "3, 700, 5000", "4, 100000, 200"})
  void agreesWithSortedMapsThroughRestartsWithAnyRoomForFilters(int seed, int generation, int ids) {
    Random random = new Random(seed);
    List<String> names = new ArrayList<>(colliding());
    IntStream.range(0, ids).forEach(i -> names.add("id" + i));
    Map<String, TreeMap<Position, String>> expected = new HashMap<>();
    IdLog log = open(store, generation);
    for (int step = 0; step < 8000; step++) {
      String name = names.get(random.nextInt(random.nextInt(5) == 0 ? 2 : names.size()));
      byte[] id = bytes(name);
      var own = expected.computeIfAbsent(name, unused -> new TreeMap<>());
      Position position = new Position(random.nextInt(1 + step / 20), random.nextInt(4) - 1);
      assertThat(text(log.get(id, position))).isEqualTo(own.get(position));
      assertThat(text(log.floor(id, position))).isEqualTo(value(own.floorEntry(position)));
      assertThat(text(log.ceiling(id, position))).isEqualTo(value(own.ceilingEntry(position)));
      if (random.nextInt(6) == 0) {
        log.remove(id, position);
        own.remove(position);
      } else if (random.nextInt(3) == 0) {
        // Where there is no value, it must not bring one back.
        Position amended =
            Objects.requireNonNullElse(
                random.nextBoolean() ? own.floorKey(position) : null, position);
        String amendment = "a" + step;
        log.amend(id, amended, bytes(amendment));
        own.computeIfPresent(
            amended, (unused, old) -> old.replaceFirst("\\+.*", "") + "+" + amendment);
      } else {
        String value = step + "x".repeat(random.nextInt(200) == 0 ? 9000 : 100);
        log.put(id, position, bytes(value), nowMs);
        own.put(position, value);
      }
      if (random.nextInt(100) == 0) {
        filterBytes = random.nextInt(20_000);
        log.maintain(Long.MAX_VALUE, latest -> false, ++nowMs);
        log.save();
        log = random.nextInt(4) == 0 ? open(store, generation) : log;
      }
    }
  }

  private static String text(IdLog.Value value) {
    return value == null
        ? null
        : new String(value.bytes(), UTF_8)
            + (value.amendment() == null ? "" : "+" + new String(value.amendment(), UTF_8));
  }

  private static String value(Map.Entry<Position, String> entry) {
    return entry == null ? null : entry.getValue();
  }

  @Test
  void takesOneWriteForManyEntries() {
    IdLog log = open(store, 5000);
    for (int i = 0; i < 20_000; i++) {
      log.put(bytes(i), new Position(i, i), new byte[150], nowMs);
    }
    assertThat(store.approximateNumEntries()).isLessThan(1000);
  }

  @Test
  void dropsOldEntriesFromTheStoreThoughRestartsInterruptIt() {
    IdLog log = open(store, 1000);
    for (int i = 0; i < 3500; i++) {
      log.put(bytes(i), Position.first(i), bytes(i), i);
      log.save();
    }
    for (int restart = 0; restart < 10; restart++) {
      log = open(store, 1000);
      log.maintain(Long.MAX_VALUE, latest -> latest.recordTimeMs() < 2500, nowMs);
      assertThat(log.floor(bytes(1999), Position.last(9999))).isNull();
      assertThat(text(log.floor(bytes(2000), Position.last(9999)))).isEqualTo("2000");
      assertThat(log.size()).isEqualTo(1500);
    }
    assertThat(store.approximateNumEntries()).isBetween(1500L, 1510L);

    for (int second = 0; second < 10; second++) {
      log.maintain(1000, latest -> true, nowMs += 1000);
    }
    assertThat(store.approximateNumEntries()).isZero();
  }

  @Test
  void aLostRecordLosesOnlyItsOwnEntries() {
    IdLog log = open(store, 600);
    for (int i = 0; i < 1500; i++) {
      log.put(bytes(i), Position.first(i), new byte[100], i);
    }
    log.save();
    List<byte[]> keys = new ArrayList<>();
    try (var all = store.all()) {
      all.forEachRemaining(one -> keys.add(one.key));
    }
    for (byte[] key : keys) {
      byte[] lost = store.delete(key);
      IdLog damaged = open(store, 600);
      assertThat(
              IntStream.range(0, 1500)
                  .filter(i -> damaged.floor(bytes(i), Position.last(i)) == null)
                  .count())
          .isLessThanOrEqualTo(600);
      store.put(key, lost);
    }
  }

  @Test
  void readsVersionOne() {
    IdLog today = open(store, 300);
    for (int i = 0; i < 400; i++) {
      today.put(bytes("id" + i % 390), new Position(i, 7), bytes(i), i);
    }
    today.remove(bytes("id5"), new Position(395, 7));
    today.amend(bytes("id20"), new Position(20, 7), bytes("a"));
    today.save();

    IdLog stored = open(Fixtures.golden("id-log-v1.store", store, Serdes.ByteArray()), 300);
    for (int i = 10; i < 400; i++) {
      assertThat(text(stored.floor(bytes("id" + i % 390), Position.last(999))))
          .isEqualTo((i == 395 ? 5 : i) + (i == 20 ? "+a" : ""));
    }
  }
}
