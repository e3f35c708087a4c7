package dev.discern.core.internal.quality;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Detects a change in the rate of errors: ADWIN (Bifet and Gavaldà, 2007). It keeps a window of
 * outcomes in buckets whose sizes double with age, and drops the older part when its rate differs
 * from that of the newer by more than chance allows.
 */
public final class Adwin {
  private static final double FALSE_ALARM = 0.002;
  private static final int BUCKETS_OF_A_SIZE = 5;
  private static final int SMALLEST_BUCKET = 16;

  /** A smaller rise is real but not worth anyone's attention. */
  private static final double LEAST_RISE = 0.02;

  /** A run of outcomes. */
  public record Bucket(long outcomes, long errors) {}

  /** The error rates on either side of a change. */
  public record Rise(double before, double after) {}

  /** The full buckets, oldest first. */
  private final List<Bucket> buckets;

  private long filling;
  private long fillingErrors;
  private boolean risen;

  /**
   * @param risen whether the window is still closing in on a rise that has been reported
   */
  public Adwin(List<Bucket> buckets, boolean risen) {
    this.buckets = new ArrayList<>(buckets);
    this.risen = risen;
    if (!buckets.isEmpty() && buckets.get(buckets.size() - 1).outcomes < SMALLEST_BUCKET) {
      Bucket open = this.buckets.remove(buckets.size() - 1);
      filling = open.outcomes;
      fillingErrors = open.errors;
    }
  }

  /** The buckets, oldest first. The last may still be filling. */
  public List<Bucket> buckets() {
    return Stream.concat(
            buckets.stream(),
            Stream.of(new Bucket(filling, fillingErrors)).filter(open -> filling > 0))
        .toList();
  }

  public boolean risen() {
    return risen;
  }

  /**
   * Takes the next outcome, and returns the rise that it reveals, if any. A fall passes silently.
   */
  public @Nullable Rise add(boolean error) {
    filling++;
    fillingErrors += error ? 1 : 0;
    if (filling < SMALLEST_BUCKET) {
      return null;
    }
    buckets.add(new Bucket(filling, fillingErrors));
    filling = 0;
    fillingErrors = 0;
    compress();
    return cut();
  }

  private void compress() {
    for (int i = buckets.size() - 1 - BUCKETS_OF_A_SIZE; i >= 0; i -= BUCKETS_OF_A_SIZE - 1) {
      Bucket older = buckets.get(i);
      if (older.outcomes != buckets.get(i + BUCKETS_OF_A_SIZE).outcomes) {
        return;
      }
      Bucket next = buckets.remove(i + 1);
      buckets.set(i, new Bucket(older.outcomes + next.outcomes, older.errors + next.errors));
      i--;
    }
  }

  private @Nullable Rise cut() {
    double outcomes = 0;
    double errors = 0;
    for (Bucket bucket : buckets) {
      outcomes += (double) bucket.outcomes;
      errors += (double) bucket.errors;
    }
    double variance = errors / outcomes * (1 - errors / outcomes);
    double log = Math.log(2 * Math.log(outcomes) / FALSE_ALARM);
    double older = 0;
    double olderErrors = 0;
    double clearest = 1;
    int end = 0;
    Rise change = null;
    for (int i = 0; i < buckets.size() - 1; i++) {
      older += (double) buckets.get(i).outcomes;
      olderErrors += (double) buckets.get(i).errors;
      double inverse = 1 / older + 1 / (outcomes - older);
      double bound = Math.sqrt(2 * inverse * variance * log) + 2.0 / 3 * inverse * log;
      double before = olderErrors / older;
      double after = (errors - olderErrors) / (outcomes - older);
      if (Math.abs(after - before) > clearest * bound) {
        clearest = Math.abs(after - before) / bound;
        change = new Rise(before, after);
        end = i + 1;
      }
    }
    if (change == null) {
      risen &= outcomes < 50 * SMALLEST_BUCKET;
      return null;
    }
    buckets.subList(0, end).clear();
    boolean report = !risen && change.after - change.before >= LEAST_RISE;
    risen = change.after > change.before;
    return report ? change : null;
  }
}
