package dev.discern.server.ingest;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.ingest.WriteFailure.Fate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Writes several records in one transaction. Threads take turns. */
final class TransactionWriter implements AutoCloseable {
  /** An abandoned transaction holds up the topic's readers until the broker ends it. */
  private static final int TRANSACTION_TIMEOUT_MS = 3 * Producers.TIMEOUT_MS;

  private final Map<String, Object> config;
  private final Lock turn = new ReentrantLock(/* fair= */ true);

  /** Made when first needed, and again after a failure. */
  private volatile @Nullable KafkaProducer<byte[], byte[]> producer;

  TransactionWriter(Settings settings) {
    config = Producers.config(settings);
    // A new producer under the same id ends the transaction that the last one left open.
    config.put(
        "transactional.id", settings.get(PipelineSettings.NAME) + "-ingest-" + UUID.randomUUID());
    config.put("transaction.timeout.ms", TRANSACTION_TIMEOUT_MS);
  }

  void write(List<ProducerRecord<byte[], byte[]>> records)
      throws WriteFailure, InterruptedException {
    if (!turn.tryLock(Producers.TIMEOUT_MS, TimeUnit.MILLISECONDS)) {
      throw new WriteFailure(Fate.NOT_STORED, "earlier arrays are still waiting for Kafka");
    }
    try {
      commit(send(records));
    } finally {
      turn.unlock();
    }
  }

  /** Returns the producer, with all the records acknowledged in its open transaction. */
  private KafkaProducer<byte[], byte[]> send(List<ProducerRecord<byte[], byte[]>> records)
      throws WriteFailure, InterruptedException {
    try {
      KafkaProducer<byte[], byte[]> open = open();
      open.beginTransaction();
      List<Future<RecordMetadata>> sent = new ArrayList<>();
      records.forEach(record -> sent.add(open.send(record)));
      for (Future<RecordMetadata> one : sent) {
        one.get();
      }
      return open;
    } catch (ExecutionException | KafkaException | IllegalStateException e) {
      if (!Producers.causedBy(e, TimeoutException.class)) {
        abort();
      }
      close();
      throw Producers.notStored(e);
    }
  }

  private KafkaProducer<byte[], byte[]> open() {
    KafkaProducer<byte[], byte[]> open = producer;
    if (open == null) {
      open = new KafkaProducer<>(config);
      producer = open;
      open.initTransactions();
    }
    return open;
  }

  private void commit(KafkaProducer<byte[], byte[]> open) throws WriteFailure {
    try {
      open.commitTransaction();
    } catch (KafkaException | IllegalStateException e) {
      close();
      throw Producers.unknown(e);
    }
  }

  private void abort() {
    KafkaProducer<byte[], byte[]> open = producer;
    try {
      if (open != null) {
        open.abortTransaction();
      }
    } catch (KafkaException | IllegalStateException ignored) {
      // The broker aborts it at its time-out.
    }
  }

  @Override
  public void close() {
    KafkaProducer<byte[], byte[]> open = producer;
    producer = null;
    if (open != null) {
      open.close(Duration.ZERO);
    }
  }
}
