package dev.discern.server.ingest;

import dev.discern.core.internal.settings.Settings;
import dev.discern.server.ingest.WriteFailure.Fate;
import dev.discern.streams.internal.clients.Clients;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** How the producers of HTTP requests are configured, and what their failures mean. */
final class Producers {
  /** For each step of a write. A caller is waiting, so it is far below Kafka's two minutes. */
  static final int TIMEOUT_MS = 3000;

  private Producers() {}

  /** The {@code kafka.*} settings, but for those that the guarantees of a write depend on. */
  static Map<String, Object> config(Settings settings) {
    Map<String, Object> config = Clients.config(settings);
    config.put("key.serializer", ByteArraySerializer.class);
    config.put("value.serializer", ByteArraySerializer.class);
    config.put("acks", "all");
    config.put("enable.idempotence", true);
    config.put("retries", Integer.MAX_VALUE);
    config.put("linger.ms", 0);
    config.put("max.block.ms", TIMEOUT_MS);
    config.put("request.timeout.ms", TIMEOUT_MS);
    config.put("delivery.timeout.ms", TIMEOUT_MS);
    return config;
  }

  /** The failure of a record that was sent outside a transaction. */
  static WriteFailure afterSending(Throwable error) {
    boolean refused =
        Stream.of(
                RecordTooLargeException.class,
                AuthorizationException.class,
                InvalidRecordException.class,
                InvalidTimestampException.class)
            .anyMatch(type -> causedBy(error, type));
    return refused ? notStored(error) : unknown(error);
  }

  static WriteFailure notStored(Throwable error) {
    return new WriteFailure(
        causedBy(error, RecordTooLargeException.class) ? Fate.TOO_LARGE : Fate.NOT_STORED,
        message(error));
  }

  static WriteFailure unknown(Throwable error) {
    return new WriteFailure(Fate.UNKNOWN, message(error));
  }

  static boolean causedBy(Throwable error, Class<? extends Throwable> type) {
    return causes(error).anyMatch(type::isInstance);
  }

  private static String message(Throwable error) {
    if (causedBy(error, org.apache.kafka.common.errors.TimeoutException.class)
        || causedBy(error, TimeoutException.class)) {
      return "Kafka did not answer within " + TIMEOUT_MS / 1000 + " s";
    }
    return "Kafka says: " + causes(error).reduce(error, (outer, inner) -> inner).getMessage();
  }

  private static Stream<Throwable> causes(Throwable error) {
    return Stream.iterate(error, Objects::nonNull, Throwable::getCause);
  }
}
