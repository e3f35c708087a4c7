package dev.discern.core.internal.quality;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes a {@link Tally} of many outcomes at once, which is several times as fast as adding them
 * singly. It widens no bin, since that would widen those of every tally that it is merged into.
 */
public final class TallyBuilder {
  private record Cell(String actual, String predicted) {}

  /** One class's posteriors, in the order in which they came. */
  private static final class Keys {
    private static final int POSITIVE = 2;
    private static final int TAKEN_BACK = 1;
    private static final int FLAG_BITS = 2;

    final int hash;
    private long[] flagged = new long[4];
    private int size;

    Keys(int hash) {
      this.hash = hash;
    }

    void add(int key, boolean positive, int sign) {
      if (size == flagged.length) {
        flagged = Arrays.copyOf(flagged, 4 * size);
      }
      flagged[size++] =
          (long) key << FLAG_BITS | (positive ? POSITIVE : 0) | (sign < 0 ? TAKEN_BACK : 0);
    }

    PosteriorHistogram histogram() {
      Arrays.sort(flagged, 0, size);
      PosteriorHistogram histogram = new PosteriorHistogram(size);
      for (int i = 0; i < size; i++) {
        long sign = 1 - 2 * (flagged[i] & TAKEN_BACK);
        long positives = sign * (flagged[i] & POSITIVE) / POSITIVE;
        histogram.append((int) (flagged[i] >> FLAG_BITS), positives, sign - positives);
      }
      return histogram;
    }
  }

  private final Tally tally = new Tally();
  private final Map<Cell, long[]> cells = new HashMap<>();
  private final Map<Integer, Keys> byClass = new HashMap<>();

  /**
   * The classes' keys in the order of the last outcome's posteriors, which the next outcome nearly
   * always shares.
   */
  private @Nullable Keys[] recent = {};

  private int outcomes;
  private long ranked;
  private int bins;

  /** As {@link Tally#add}. */
  public void add(Outcome outcome, int sign) {
    cells
            .computeIfAbsent(new Cell(outcome.actual(), outcome.predicted()), cell -> new long[1])[
            0] +=
        sign;
    tally.addToSums(outcome, sign);
    outcomes++;
    Posteriors posteriors = outcome.posteriors();
    if (posteriors == null) {
      return;
    }
    ranked += sign;
    bins +=
        posteriors.forEach(
            outcome.actual(),
            (place, hash, posterior, positive) ->
                keys(place, hash).add(PosteriorScale.key(posterior), positive, sign));
  }

  private Keys keys(int place, int hash) {
    if (place == recent.length) {
      recent = Arrays.copyOf(recent, 2 * place + 2);
    }
    Keys keys = recent[place];
    if (keys == null || keys.hash != hash) {
      keys = byClass.computeIfAbsent(hash, Keys::new);
      recent[place] = keys;
    }
    return keys;
  }

  /** How many outcomes have been added or taken back. */
  public int outcomes() {
    return outcomes;
  }

  /** The most cells that the tally's confusion can have. */
  public int cells() {
    return cells.size();
  }

  /** The most bins that the tally's histograms can have. */
  public int bins() {
    return bins;
  }

  /** The builder must not be used afterwards. */
  public Tally build() {
    cells.forEach((cell, count) -> tally.confusion().add(cell.actual, cell.predicted, count[0]));
    Map<Integer, PosteriorHistogram> histograms = new HashMap<>();
    byClass.forEach((hash, keys) -> histograms.put(hash, keys.histogram()));
    tally.histograms().fill(ranked, histograms);
    return tally;
  }
}
