package dev.discern.streams.internal.runtime;

import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A producer that begins no transaction after it has aborted one.
 *
 * <p>A thread's tasks share one transaction. When Kafka Streams 4.4 finds a task's local state
 * unusable during a rebalance, it aborts that transaction but lets the other tasks go on, as if
 * their output had been written. Their predictions would be lost, and their stores would no longer
 * match the changelogs. Being fenced makes it load all the thread's tasks again from their last
 * commit, and make a new producer.
 */
public final class AbortFencedProducer extends KafkaProducer<byte[], byte[]> {
  private volatile boolean aborted;

  public AbortFencedProducer(Map<String, Object> config) {
    super(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  @Override
  public void abortTransaction() {
    aborted = true;
    super.abortTransaction();
  }

  @Override
  public void beginTransaction() {
    if (aborted) {
      throw new ProducerFencedException(
          "A transaction was aborted, so every task of this thread goes back to its last commit");
    }
    super.beginTransaction();
  }
}
