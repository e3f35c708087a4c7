package dev.discern.streams.internal.clients;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import java.util.Objects;
import org.apache.kafka.common.KafkaException;

/** Kafka wraps an error several times; the innermost one says what happened. */
public final class Failures {
  private Failures() {}

  /** The {@link InputException} among the causes, or else one line that ends in the root cause. */
  public static RuntimeException explain(String what, Throwable error, Settings settings) {
    Throwable cause = root(error);
    if (cause instanceof InputException input) {
      return input;
    }
    return cause instanceof org.apache.kafka.common.config.ConfigException
            || cause instanceof org.apache.kafka.common.errors.AuthenticationException
        ? blameSettings(what, error, settings)
        : new IllegalStateException(what + ": " + rootMessage(error, settings));
  }

  static InputException blameSettings(String what, Throwable error, Settings settings) {
    return new InputException(
        what + ": " + rootMessage(error, settings) + " (check the kafka.* settings)");
  }

  /** The message of the innermost cause, without secrets. */
  public static String rootMessage(Throwable error, Settings settings) {
    Throwable cause = root(error);
    String message =
        cause instanceof KafkaException
            ? Objects.toString(cause.getMessage(), cause.toString())
            : cause.toString();
    return Secrets.mask(message, settings);
  }

  /** Whether trying again is pointless. */
  public static boolean isLasting(Throwable error) {
    Throwable cause = root(error);
    return cause instanceof InputException
        || cause instanceof Error
        || cause instanceof org.apache.kafka.common.errors.AuthenticationException
        || cause instanceof org.apache.kafka.common.errors.AuthorizationException;
  }

  private static Throwable root(Throwable error) {
    Throwable cause = error;
    while (!(cause instanceof InputException
            || cause instanceof org.apache.kafka.common.errors.AuthenticationException)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause;
  }
}
