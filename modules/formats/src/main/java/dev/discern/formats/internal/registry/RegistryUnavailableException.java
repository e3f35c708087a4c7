package dev.discern.formats.internal.registry;

import java.io.IOException;

/** The schema registry gave no usable answer. The record is not at fault: read it again later. */
public final class RegistryUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The HTTP status of the answer; 0 if there was none. */
  private final int status;

  private final String reason;

  public RegistryUnavailableException(String message) {
    super(message);
    status = 0;
    reason = message;
  }

  RegistryUnavailableException(String url, int status, String reason, IOException cause) {
    super("The schema registry at " + url + " is unavailable: " + reason, cause);
    this.status = status;
    this.reason = reason;
  }

  int status() {
    return status;
  }

  /** What the registry did, as in "it answers HTTP 500". */
  String reason() {
    return reason;
  }

  /** Whether the credentials are wrong or the requests too many, which more requests make worse. */
  boolean concernsEveryRequest() {
    return status == 401 || status == 407 || status == 429;
  }

  /** Whether the registry turned the request down, and would do so again. */
  boolean isRefusal() {
    return status / 100 == 4 && status != 408 && !concernsEveryRequest();
  }

  boolean isForbidden() {
    return status == 403;
  }
}
