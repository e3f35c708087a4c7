package dev.discern.streams.internal.feedback;

import dev.discern.streams.internal.state.Chunks;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.streams.processor.StreamPartitioner;

/**
 * Gives each id its partition of the join. Stored observations depend on it, so it must never
 * change.
 */
public final class IdPartitioner implements StreamPartitioner<byte[], byte[]> {
  /** 2⁶⁴ over the golden ratio, the multiplier of Fibonacci hashing. */
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  static int partition(byte[] id, int partitions) {
    long hash = (Chunks.checksum(id) * GOLDEN_RATIO) >>> Integer.SIZE;
    return (int) ((hash * partitions) >>> Integer.SIZE);
  }

  static List<byte[]> oneIdForEach(int partitions) {
    Map<Integer, byte[]> ids = new TreeMap<>();
    for (int n = 0; ids.size() < partitions; n++) {
      byte[] id = Integer.toString(n).getBytes(StandardCharsets.UTF_8);
      ids.putIfAbsent(partition(id, partitions), id);
    }
    return List.copyOf(ids.values());
  }

  @Override
  @SuppressWarnings("removal") // It is still abstract.
  public Optional<Set<Integer>> partitions(String topic, byte[] id, byte[] message, int count) {
    return Optional.of(Set.of(partition(id, count)));
  }
}
