package dev.discern.server.ingest;

/** Why records are not known to be in Kafka. */
public final class WriteFailure extends Exception {
  private static final long serialVersionUID = 1;

  /** What became of the records. It is the same for all of one write. */
  public enum Fate {
    /** They are not stored and never will be. */
    NOT_STORED,

    /** The same, because one is larger than the topic or the producer allows. */
    TOO_LARGE,

    /** Kafka stopped answering during the last step, so it may have stored them or may yet. */
    UNKNOWN
  }

  private final Fate fate;

  public WriteFailure(Fate fate, String message) {
    super(message, null, false, false);
    this.fate = fate;
  }

  public Fate fate() {
    return fate;
  }
}
