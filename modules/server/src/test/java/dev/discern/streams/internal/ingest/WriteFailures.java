package dev.discern.streams.internal.ingest;

/** Lets a stand-in fail as {@link TopicWriter} does. */
public final class WriteFailures {
  private WriteFailures() {}

  public static WriteFailure of(WriteFailure.Fate fate, String message) {
    return new WriteFailure(fate, message);
  }
}
