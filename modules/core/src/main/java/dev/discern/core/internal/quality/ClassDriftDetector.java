package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.quality.DriftEvent.Fall;
import dev.discern.core.internal.quality.DriftEvent.Measure;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Detects a fall in the recall or precision of one class, which the error rate hides if the class
 * is rare. It keeps checkpoints of the running counts, sparser with age, and at each new one
 * compares the outcomes before and after every other by a likelihood-ratio test.
 *
 * <p>Precision also moves with the order in which the classes' labels come. So its fall counts only
 * if the false positive rate, which does not, has risen too, and by enough to explain such a fall.
 *
 * <pre>counts now | int checkpoints | each: counts. Counts are five varints.</pre>
 */
final class ClassDriftDetector {
  /** A checkpoint is made after this many outcomes that are of the class or predicted as it. */
  private static final int CHECK_EVERY = 8;

  /** Neighbouring checkpoints are about this share of their age apart. */
  private static final double SPACING = 0.3;

  /** The log likelihood ratio that counts as a change. DriftMonitorTest counts its false alarms. */
  private static final double MIN_EVIDENCE = 15;

  /** A smaller change is real but not worth anyone's attention. */
  private static final double MIN_CHANGE = 0.1;

  /** A fall, and the error rate of all classes on either side of it. */
  record Finding(Fall fall, Adwin.Rise errorRate) {}

  private record Counts(long hits, long misses, long falseFlags, long outcomes, long errors) {
    Counts minus(Counts earlier) {
      return new Counts(
          hits - earlier.hits,
          misses - earlier.misses,
          falseFlags - earlier.falseFlags,
          outcomes - earlier.outcomes,
          errors - earlier.errors);
    }

    long involved() {
      return hits + misses + falseFlags;
    }

    Share of(Measure measure) {
      return Share.of(hits, measure == Measure.RECALL ? misses : falseFlags);
    }

    Share falsePositiveRate() {
      return Share.of(falseFlags, outcomes - involved());
    }

    /** The precision, had the class been as common as it was in the other stretch. */
    double precisionAtPrevalenceOf(Counts other) {
      Share recall = of(Measure.RECALL).isEmpty() ? other.of(Measure.RECALL) : of(Measure.RECALL);
      double positives = (double) (other.hits + other.misses);
      double negatives = (double) other.outcomes - positives;
      return new Share(positives * recall.value(), negatives * falsePositiveRate().value()).value();
    }

    double errorRate() {
      return errors <= 0 ? 0 : Share.of(errors, outcomes - errors).value();
    }

    void write(ByteWriter out) {
      out.putVarLong(hits).putVarLong(misses).putVarLong(falseFlags);
      out.putVarLong(outcomes).putVarLong(errors);
    }

    static Counts read(ByteReader in) {
      return new Counts(
          in.getVarLong(), in.getVarLong(), in.getVarLong(), in.getVarLong(), in.getVarLong());
    }
  }

  private record Share(double yes, double no) {
    /** Corrections can leave a stretch with a count below 0. */
    static Share of(long yes, long no) {
      return new Share((double) Math.max(0, yes), (double) Math.max(0, no));
    }

    boolean isEmpty() {
      return yes + no == 0;
    }

    double value() {
      return yes / (yes + no);
    }

    /** The log likelihood ratio of two shares against one for both. */
    double evidence(Share other) {
      return logLikelihood()
          + other.logLikelihood()
          - new Share(yes + other.yes, no + other.no).logLikelihood();
    }

    private double logLikelihood() {
      return (yes > 0 ? yes * Math.log(value()) : 0)
          + (no > 0 ? no * Math.log(no / (yes + no)) : 0);
    }
  }

  /**
   * The counts at each checkpoint, oldest first. The first is where the last change was, or where
   * counting began.
   */
  private final List<Counts> checkpoints = new ArrayList<>();

  private long hits;
  private long misses;
  private long falseFlags;

  /** Starts after this many outcomes and errors of all classes. */
  ClassDriftDetector(long outcomes, long errors) {
    checkpoints.add(new Counts(0, 0, 0, outcomes, errors));
  }

  /** Counts outcomes that are of the class, or predicted as it, or both. */
  void count(boolean actual, boolean predicted, long count) {
    hits += actual && predicted ? count : 0;
    misses += predicted ? 0 : count;
    falseFlags += actual ? 0 : count;
  }

  /** Returns the fall that the counts reveal, if any. An improvement passes silently. */
  @Nullable Finding check(String label, long outcomes, long errors) {
    Counts now = new Counts(hits, misses, falseFlags, outcomes, errors);
    if (now.minus(checkpoints.get(checkpoints.size() - 1)).involved() < CHECK_EVERY) {
      return null;
    }
    Finding clearest = null;
    double mostEvidence = MIN_EVIDENCE;
    int change = 0;
    for (int i = 1; i < checkpoints.size(); i++) {
      Counts before = checkpoints.get(i).minus(checkpoints.get(0));
      Counts after = now.minus(checkpoints.get(i));
      for (Measure measure : Measure.values()) {
        double evidence = evidence(measure, before, after);
        if (evidence > mostEvidence) {
          mostEvidence = evidence;
          change = i;
          clearest =
              new Finding(
                  new Fall(label, measure, before.of(measure).value(), after.of(measure).value()),
                  new Adwin.Rise(before.errorRate(), after.errorRate()));
        }
      }
    }
    boolean fell = clearest != null && clearest.fall.after() < clearest.fall.before();
    // Outcomes from before a fall may lie just past its checkpoint, and would report it again.
    checkpoints.subList(0, fell ? checkpoints.size() : change).clear();
    checkpoints.add(now);
    thin(now);
    return fell ? clearest : null;
  }

  private static double evidence(Measure measure, Counts before, Counts after) {
    double change = after.of(measure).value() - before.of(measure).value();
    if (!(Math.abs(change) >= MIN_CHANGE)) {
      return 0;
    }
    double evidence = before.of(measure).evidence(after.of(measure));
    if (measure == Measure.RECALL) {
      return evidence;
    }
    Share earlier = before.falsePositiveRate();
    Share later = after.falsePositiveRate();
    double explained = after.precisionAtPrevalenceOf(before) - before.of(measure).value();
    return (later.value() - earlier.value()) * change < 0
            && explained * Math.signum(change) >= MIN_CHANGE
        ? Math.min(evidence, earlier.evidence(later))
        : 0;
  }

  private void thin(Counts now) {
    for (int i = checkpoints.size() - 2; i > 0; i--) {
      long gap = checkpoints.get(i + 1).involved() - checkpoints.get(i - 1).involved();
      if ((double) gap < SPACING * (double) (now.involved() - checkpoints.get(i).involved())) {
        checkpoints.remove(i);
      }
    }
  }

  void write(ByteWriter out) {
    new Counts(hits, misses, falseFlags, 0, 0).write(out);
    out.putInt(checkpoints.size());
    checkpoints.forEach(checkpoint -> checkpoint.write(out));
  }

  static ClassDriftDetector read(ByteReader in) {
    ClassDriftDetector detector = new ClassDriftDetector(0, 0);
    Counts now = Counts.read(in);
    detector.hits = now.hits;
    detector.misses = now.misses;
    detector.falseFlags = now.falseFlags;
    detector.checkpoints.clear();
    for (int left = in.getCount(1); left > 0; left--) {
      detector.checkpoints.add(Counts.read(in));
    }
    if (detector.checkpoints.isEmpty()) {
      throw in.damaged("a drift detector has no checkpoint");
    }
    return detector;
  }
}
