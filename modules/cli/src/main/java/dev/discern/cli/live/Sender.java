package dev.discern.cli.live;

import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Produces records and reports the first that failed. */
public final class Sender implements AutoCloseable {
  private final KafkaProducer<String, byte[]> producer;
  private final AtomicReference<Exception> failure = new AtomicReference<>();

  public Sender(Settings settings) {
    producer =
        new KafkaProducer<>(
            Clients.config(settings), new StringSerializer(), new ByteArraySerializer());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback has the result.
  public void send(String topic, String key, byte[] value) {
    check();
    producer.send(
        new ProducerRecord<>(topic, key, value),
        (sent, error) -> failure.compareAndSet(null, error));
  }

  @Override
  public void close() {
    producer.close();
    check();
  }

  private void check() {
    Exception error = failure.get();
    if (error != null) {
      throw new IllegalStateException("A record was not sent: " + error.getMessage(), error);
    }
  }
}
