package dev.discern.streams.internal;

import dev.discern.core.InputException;
import java.util.Objects;

/** Kafka wraps an error several times; the innermost one says what happened. */
final class Failures {
  private Failures() {}

  /** The {@link InputException} among the causes, or else one line that ends in the root cause. */
  static RuntimeException explain(String what, Throwable error) {
    Throwable cause = error;
    while (!(cause instanceof InputException) && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause instanceof InputException input
        ? input
        : new IllegalStateException(
            what + ": " + Objects.toString(cause.getMessage(), cause.toString()), error);
  }
}
