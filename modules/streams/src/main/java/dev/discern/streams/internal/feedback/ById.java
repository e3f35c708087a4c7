package dev.discern.streams.internal.feedback;

import dev.discern.streams.internal.state.Pieces;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.StreamPartitioner;

/**
 * Deals ids out to the join's partitions. Memos lie where this put them, so it must never change.
 */
public final class ById implements StreamPartitioner<byte[], byte[]> {
  static int partition(byte[] id, int partitions) {
    return (int) ((((Pieces.checksum(id) * 0x9E3779B97F4A7C15L) >>> 32) * partitions) >>> 32);
  }

  @Override
  public Optional<Set<Integer>> partitions(
      String topic, byte[] id, byte[] note, Headers headers, int count) {
    return partitions(topic, id, note, count);
  }

  @Override
  @SuppressWarnings("removal") // It is still abstract.
  public Optional<Set<Integer>> partitions(String topic, byte[] id, byte[] note, int count) {
    return Optional.of(Set.of(partition(id, count)));
  }
}
