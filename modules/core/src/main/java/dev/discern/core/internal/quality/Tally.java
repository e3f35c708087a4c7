package dev.discern.core.internal.quality;

import dev.discern.core.internal.linalg.Packed;
import java.util.List;
import java.util.function.UnaryOperator;

/** Sums over outcomes, which can be merged and taken back exactly. */
public final class Tally {
  /** Calibration sorts predictions by their confidence into this many equal bins. */
  public static final int BINS = 10;

  private static final int LOG_LOSS = 0;
  private static final int BRIER = 1;
  private static final int REPEATS = 2;
  private static final int BIN_OUTCOMES = 3;
  private static final int BIN_RIGHT = BIN_OUTCOMES + BINS;
  private static final int BIN_CONFIDENCE = BIN_RIGHT + BINS;

  /** The length of {@link #sums}. */
  public static final int SUMS = BIN_CONFIDENCE + BINS;

  /** Predictions of about the same confidence: how many, how sure on average, how often right. */
  public record Bin(long outcomes, double confidence, double accuracy) {}

  private final Confusion confusion = new Confusion();
  private final double[] sums = new double[SUMS];
  private final ClassHistograms histograms = new ClassHistograms();

  public static int bin(double confidence) {
    return Math.max(0, Math.min(BINS - 1, (int) (confidence * BINS)));
  }

  /**
   * @param sign 1 to count the outcome, −1 to take it back
   */
  public void add(Outcome outcome, int sign) {
    confusion.add(outcome.actual(), outcome.predicted(), sign);
    addToSums(outcome, sign);
    Posteriors posteriors = outcome.posteriors();
    if (posteriors != null) {
      histograms.add(outcome.actual(), posteriors, sign);
    }
  }

  void addToSums(Outcome outcome, int sign) {
    sums[LOG_LOSS] -= sign * Math.log(Math.max(Outcome.LEAST_POSTERIOR, outcome.truthPosterior()));
    sums[BRIER] += sign * (outcome.squaredPosteriors() - 2 * outcome.truthPosterior() + 1);
    sums[REPEATS] += outcome.repeated() ? sign : 0;
    int bin = bin(outcome.confidence());
    sums[BIN_OUTCOMES + bin] += sign;
    sums[BIN_RIGHT + bin] += outcome.error() ? 0 : sign;
    sums[BIN_CONFIDENCE + bin] += sign * outcome.confidence();
  }

  public void addAll(Tally other) {
    confusion.addAll(other.confusion);
    Packed.addScaled(sums, 1, other.sums);
    histograms.addAll(other.histograms);
  }

  /** Gives classes other names, which may merge them. Returns whether any changed. */
  public boolean renameClasses(UnaryOperator<String> name) {
    List<String> classes = confusion.classes();
    boolean changed = confusion.rename(name);
    if (changed) {
      histograms.rename(classes, name);
    }
    return changed;
  }

  public ClassHistograms histograms() {
    return histograms;
  }

  public Confusion confusion() {
    return confusion;
  }

  /**
   * The live array: log loss, Brier score, repeats, then by bin outcomes, right ones, confidence.
   */
  public double[] sums() {
    return sums;
  }

  public double logLoss() {
    return mean(LOG_LOSS);
  }

  /** The mean of Σₖ (posteriorₖ − [k is the class])². */
  public double brierScore() {
    return mean(BRIER);
  }

  /** The accuracy of naming the label that came before. */
  public double repeatAccuracy() {
    return mean(REPEATS);
  }

  public Bin calibration(int bin) {
    double outcomes = sums[BIN_OUTCOMES + bin];
    return outcomes == 0
        ? new Bin(0, Double.NaN, Double.NaN)
        : new Bin(
            Math.round(outcomes),
            sums[BIN_CONFIDENCE + bin] / outcomes,
            sums[BIN_RIGHT + bin] / outcomes);
  }

  private double mean(int sum) {
    return confusion.outcomes() == 0 ? Double.NaN : sums[sum] / (double) confusion.outcomes();
  }
}
