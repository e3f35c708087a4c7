package dev.discern.streams.internal.processor;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.registry.RegistryUnavailableException;
import dev.discern.streams.internal.records.RecordPosition;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Repeats a read, or the encoding of a prediction, while the schema registry is down, since that is
 * no fault of the record. It also notices when record after record has no schema that can be used,
 * as under a registry that hides schemas from credentials without the right to them.
 */
public final class RegistryRetry {
  private static final Logger LOG = LoggerFactory.getLogger(RegistryRetry.class);

  /** Also how long a stopping pipeline may have to wait for the retries to end. */
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** So many records in a row without a schema are no strays. */
  private static final int LONGEST_RUN = 10;

  private final ThreadHealth health;
  private final Supplier<RecordPosition> position;

  /** How many records in a row were rejected for their schemas. */
  private long run;

  /**
   * @param position of the record that is being read
   */
  public RegistryRetry(ThreadHealth health, Supplier<RecordPosition> position) {
    this.health = health;
    this.position = position;
  }

  /** Returns what is read, or throws the registry's failure if the pipeline stops first. */
  public <R, T> T read(Function<R, T> reader, R record) {
    try {
      return attempt(reader, record);
    } catch (RegistryUnavailableException first) {
      return retry(reader, record, first);
    }
  }

  /**
   * Reading and scoring change no state, so a record that trips a parser can be rejected like any
   * other.
   */
  private <R, T> T attempt(Function<R, T> reader, R record) {
    try {
      T result = reader.apply(record);
      if (run >= LONGEST_RUN) {
        health.rejectingAll(this, null);
      }
      run = 0;
      return result;
    } catch (Rejection rejection) {
      count(rejection);
      throw rejection;
    } catch (RegistryUnavailableException | InputException expected) {
      throw expected;
    } catch (RuntimeException | StackOverflowError e) {
      throw new Rejection("unreadable", "the record caused " + e);
    }
  }

  private void count(Rejection rejection) {
    String reason = rejection.reason();
    if ((reason.equals(Rejection.UNKNOWN_SCHEMA) || reason.equals(Rejection.BAD_SCHEMA))
        && ++run >= LONGEST_RUN) {
      String trouble =
          "%d records in a row were rejected, up to %s: %s"
              .formatted(run, place(), rejection.getMessage());
      if (run == LONGEST_RUN) {
        LOG.warn("{}", trouble);
      }
      health.rejectingAll(this, trouble);
    }
  }

  private String place() {
    RecordPosition at = position.get();
    return "topic " + at.topic() + ", partition " + at.partition() + ", offset " + at.offset();
  }

  private <R, T> T retry(Function<R, T> reader, R record, RegistryUnavailableException first) {
    String waiting = "The record at " + place() + " waits. ";
    LOG.warn("{}{}", waiting, first.getMessage());
    health.waitingFor(waiting + first.getMessage());
    try {
      while (!health.stopping() && !Thread.currentThread().isInterrupted()) {
        LockSupport.parkNanos(PAUSE_NANOS);
        try {
          return attempt(reader, record);
        } catch (RegistryUnavailableException again) {
          health.waitingFor(waiting + again.getMessage());
        }
      }
      throw first;
    } finally {
      health.waitingFor(null);
    }
  }
}
