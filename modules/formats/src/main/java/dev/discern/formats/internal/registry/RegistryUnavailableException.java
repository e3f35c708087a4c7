package dev.discern.formats.internal.registry;

import org.jspecify.annotations.Nullable;

/** The schema registry gave no usable answer. The record is not at fault: read it again later. */
public final class RegistryUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public RegistryUnavailableException(String message) {
    super(message);
  }

  public RegistryUnavailableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
