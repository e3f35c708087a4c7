package dev.discern.core;

/** Wrong usage, settings or data. The message is one line that names the cause and the remedy. */
public class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
