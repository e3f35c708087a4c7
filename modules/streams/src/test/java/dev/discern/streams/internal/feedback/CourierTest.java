package dev.discern.streams.internal.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.Fixtures;
import dev.discern.testing.Golden;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

class CourierTest {
  private final KeyValueStore<String, byte[]> store = Fixtures.store(Serdes.String());
  private final Map<Integer, List<Integer>> received = new HashMap<>();
  private int records;
  private boolean unsaved;

  private Courier open() {
    return new Courier(store, "c", 3, this::receive, () -> unsaved = true);
  }

  private void receive(byte[] key, byte[] value) {
    records++;
    assertThat(value.length).isLessThan(120_000);
    List<Note.Addressed> notes =
        value[1] == Note.BATCH
            ? ((Note.Batch) Note.decode(value)).notes()
            : List.of(new Note.Addressed(key, value));
    notes.forEach(
        one ->
            received
                .computeIfAbsent(ById.partition(key, 3), unused -> new ArrayList<>())
                .add(ByteBuffer.wrap(one.note()).getInt(2)));
  }

  @Test
  void aRestartAfterAnyCommitKeepsEachPartitionsNotesWholeAndInOrder() {
    Random random = new Random(2);
    Map<Integer, List<Integer>> expected = new HashMap<>();
    Courier courier = open();
    for (int i = 0; i < 50_000; i++) {
      byte[] id = ("id" + random.nextInt(50)).getBytes(UTF_8);
      expected.computeIfAbsent(ById.partition(id, 3), unused -> new ArrayList<>()).add(i);
      courier.send(
          id, ByteBuffer.allocate(random.nextInt(900) == 0 ? 100_000 : 200).putInt(2, i).array());
      if (random.nextInt(4000) == 0) {
        courier.tick();
      }
      if (random.nextInt(300) == 0) {
        if (unsaved) {
          courier.save();
        }
        unsaved = false;
        courier = random.nextInt(10) == 0 ? open() : courier;
      }
    }
    courier.tick();
    courier.save();

    assertThat(received).isEqualTo(expected);
    assertThat(records).isLessThan(15_000);
    assertThat(store.get("c/notes")).isNull();
  }

  @Test
  void idsAreDealtOutEvenlyAndAsInVersionOne() {
    byte[] dealt = new byte[1200];
    int[] counts = new int[12];
    for (int i = 0; i < dealt.length; i++) {
      dealt[i] = (byte) ById.partition(Integer.toString(i).getBytes(UTF_8), counts.length);
      counts[dealt[i]]++;
    }

    assertThat(dealt).isEqualTo(Golden.bytes("partitions-v1.bin", dealt));
    assertThat(Arrays.stream(counts)).allMatch(count -> count > 65 && count < 135);
  }
}
