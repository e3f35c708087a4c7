package dev.discern.system.operation;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Partitioner;
import org.apache.kafka.common.Cluster;

/** A partitioner that holds up the thread that writes a prediction. */
public final class Stall implements Partitioner {
  static final CompletableFuture<Void> END = new CompletableFuture<>();

  @Override
  public int partition(
      String topic, Object key, byte[] keyBytes, Object value, byte[] valueBytes, Cluster cluster) {
    if (topic.endsWith(".predictions")) {
      END.join();
    }
    return 0;
  }

  @Override
  public void configure(Map<String, ?> configs) {}

  @Override
  public void close() {}
}
