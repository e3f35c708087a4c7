package dev.discern.server.ingest;

import dev.discern.core.internal.settings.Settings;
import dev.discern.server.ingest.WriteFailure.Fate;
import dev.discern.streams.internal.clients.Clients;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Writes the records of a request, all or none, and returns when every in-sync replica has them.
 * Thread-safe.
 *
 * <p>A record that has been sent cannot be called back: a broker that hangs stores it on waking. So
 * nothing is sent until the partition's leader has just answered. That takes one round trip, where
 * a transaction for each record would take two more writes and hold up the topic's readers.
 */
public final class TopicWriter implements RequestWriter {
  /** After a failure only so many writes wait for Kafka, which keeps threads for other routes. */
  private static final int MAX_WAITING_AFTER_FAILURE = 16;

  private final KafkaProducer<byte[], byte[]> producer;
  private final TransactionWriter transactions;
  private final Admin admin;
  private final Map<Integer, LeaderProbe> probesByBroker = new ConcurrentHashMap<>();
  private final Semaphore waitingAfterFailure = new Semaphore(MAX_WAITING_AFTER_FAILURE);
  private volatile boolean failing;

  public TopicWriter(Settings settings) {
    producer = new KafkaProducer<>(Producers.config(settings));
    transactions = new TransactionWriter(settings);
    Map<String, Object> config = Clients.config(settings);
    config.put("default.api.timeout.ms", Producers.TIMEOUT_MS);
    config.put("request.timeout.ms", Producers.TIMEOUT_MS);
    admin = Admin.create(config);
  }

  @Override
  public void write(String topic, List<Record<byte[], byte[]>> records)
      throws WriteFailure, InterruptedException {
    if (records.isEmpty()) {
      return;
    }
    List<ProducerRecord<byte[], byte[]>> placed = placeUnlessCrowded(topic, records);
    if (placed.size() > 1) {
      transactions.write(placed);
      return;
    }
    try {
      producer.send(placed.get(0)).get();
    } catch (ExecutionException e) {
      throw Producers.afterSending(e);
    } catch (KafkaException | IllegalStateException e) {
      throw Producers.notStored(e); // The producer has not taken the record.
    }
  }

  private List<ProducerRecord<byte[], byte[]>> placeUnlessCrowded(
      String topic, List<Record<byte[], byte[]>> records)
      throws WriteFailure, InterruptedException {
    boolean limited = failing;
    if (limited && !waitingAfterFailure.tryAcquire()) {
      throw new WriteFailure(Fate.NOT_STORED, "Kafka does not answer");
    }
    try {
      List<ProducerRecord<byte[], byte[]>> placed = place(topic, records);
      failing = false;
      return placed;
    } catch (ExecutionException | TimeoutException | KafkaException e) {
      failing = true;
      throw Producers.notStored(e);
    } finally {
      if (limited) {
        waitingAfterFailure.release();
      }
    }
  }

  /** Gives each record its partition, and waits until the leaders of those have answered. */
  private List<ProducerRecord<byte[], byte[]>> place(
      String topic, List<Record<byte[], byte[]>> records)
      throws ExecutionException, TimeoutException, InterruptedException {
    List<PartitionInfo> partitions = producer.partitionsFor(topic);
    List<ProducerRecord<byte[], byte[]>> placed = new ArrayList<>();
    BitSet used = new BitSet();
    for (Record<byte[], byte[]> record : records) {
      int partition = partition(record.key(), partitions.size());
      used.set(partition);
      placed.add(
          new ProducerRecord<>(
              topic,
              partition,
              record.timestamp(),
              record.key(),
              record.value(),
              record.headers()));
    }
    CompletableFuture.allOf(
            partitions.stream()
                .filter(info -> used.get(info.partition()))
                .map(this::probe)
                .toArray(CompletableFuture<?>[]::new))
        .get(Producers.TIMEOUT_MS, TimeUnit.MILLISECONDS);
    return placed;
  }

  /** Where Kafka's Java producer puts the key. */
  private static int partition(byte @Nullable [] key, int partitions) {
    return key == null
        ? ThreadLocalRandom.current().nextInt(partitions)
        : Utils.toPositive(Utils.murmur2(key)) % partitions;
  }

  private CompletableFuture<Boolean> probe(PartitionInfo info) {
    return probesByBroker
        .computeIfAbsent(
            Objects.requireNonNullElse(info.leader(), Node.noNode()).id(),
            unused -> new LeaderProbe(admin))
        .ask(new TopicPartition(info.topic(), info.partition()));
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    transactions.close();
    admin.close(Duration.ZERO);
  }
}
