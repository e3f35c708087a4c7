package dev.discern.system.operation;

import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.producer.Partitioner;
import org.apache.kafka.common.Cluster;

/** A partitioner that kills the thread that writes a prediction, as often as a property says. */
public final class Tripwire implements Partitioner {
  static final String PROPERTY = "tripwire.deaths";
  static final AtomicInteger LEFT = new AtomicInteger(Integer.getInteger(PROPERTY, 0));

  @Override
  public int partition(
      String topic, Object key, byte[] keyBytes, Object value, byte[] valueBytes, Cluster cluster) {
    if (topic.endsWith(".predictions") && LEFT.getAndUpdate(n -> Math.max(0, n - 1)) > 0) {
      throw new ArithmeticException("tripped");
    }
    return 0;
  }

  @Override
  public void configure(Map<String, ?> configs) {}

  @Override
  public void close() {}
}
