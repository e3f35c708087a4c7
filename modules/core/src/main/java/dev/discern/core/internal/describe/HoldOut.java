package dev.discern.core.internal.describe;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;

/**
 * Picks a stratified share of the rows in one pass. Each class's rows are cut into runs of about
 * 1/share, and one row of each run is drawn, so a class gives its share to within one row. Its
 * first row always trains.
 */
public final class HoldOut {
  private final class Stratum {
    private long seen;
    private long runs;
    private long next = draw();

    private long draw() {
      long start = Math.max(1, start(runs));
      return random.nextLong(start, Math.max(start + 1, start(runs + 1)));
    }

    private long start(long run) {
      return (long) Math.ceil((double) run / share - 1e-9);
    }
  }

  private final double share;
  private final Random random;
  private final Map<String, Stratum> strata = new HashMap<>();

  /**
   * @param share above 0 and below 1
   */
  public HoldOut(double share, long seed) {
    this.share = share;
    this.random = new Random(seed);
  }

  /** Whether the next row, which has this label, is held out. */
  public boolean takes(String label) {
    Stratum stratum = strata.computeIfAbsent(label, unused -> new Stratum());
    if (stratum.seen++ < stratum.next) {
      return false;
    }
    stratum.runs++;
    stratum.next = stratum.draw();
    return true;
  }
}
