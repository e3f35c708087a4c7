package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import java.util.Arrays;

/**
 * Counts outcomes by the posterior of one class: the positives, which are of that class, apart from
 * the negatives. Only bins that are not empty are kept. A bin starts as one key of the {@link
 * PosteriorScale}. When there are too many, those of the most crowded band are widened by a power
 * of two. So bins always nest: histograms merge, and an outcome is taken back from the bin that
 * holds it.
 *
 * <pre>
 * varint widened bands | each: byte band, byte shift
 * varint bins | each: varint key less the one before, varint positives, varint negatives
 * </pre>
 */
final class PosteriorHistogram {
  /**
   * Average precision depends on the order around the positives, and most on that of the first
   * ranks, so those bands keep more bins. RankingTest measures the errors that result.
   */
  private static final double WEIGHT_OF_POSITIVES = 12;

  private static final double WEIGHT_OF_FIRST_RANKS = 8;
  private static final int FIRST_RANKS = 50;

  /**
   * When merging a histogram that is this many times smaller, bisection finds its bins sooner than
   * a scan.
   */
  private static final int FEW = 16;

  /** By band: a bin spans 2 to this power of keys. */
  private final byte[] shifts = new byte[PosteriorScale.BANDS];

  /** The least key of each bin, in rising order. */
  private int[] keys;

  private long[] positives;
  private long[] negatives;
  private int size;

  PosteriorHistogram(int expectedBins) {
    keys = new int[expectedBins];
    positives = new long[expectedBins];
    negatives = new long[expectedBins];
  }

  /** Negative counts take outcomes back. */
  void add(int key, long morePositives, long moreNegatives) {
    int least = leastKey(key);
    int bin = Arrays.binarySearch(keys, 0, size, least);
    addAt(bin < 0 ? -bin - 1 : bin, least, morePositives, moreNegatives);
  }

  /**
   * @param bin the first whose key is not below the given one
   */
  private void addAt(int bin, int least, long morePositives, long moreNegatives) {
    if (bin == size || keys[bin] != least) {
      move(bin, bin + 1);
      set(bin, least, 0, 0);
    }
    positives[bin] += morePositives;
    negatives[bin] += moreNegatives;
    if (positives[bin] == 0 && negatives[bin] == 0) {
      move(bin + 1, bin);
    }
  }

  /** As {@link #add}, for the least key of the last bin or of a later one. */
  void append(int least, long morePositives, long moreNegatives) {
    if (size > 0 && keys[size - 1] == least) {
      addAt(size - 1, least, morePositives, moreNegatives);
    } else if (morePositives != 0 || moreNegatives != 0) {
      resize(size + 1);
      set(size - 1, least, morePositives, moreNegatives);
    }
  }

  void addAll(PosteriorHistogram other) {
    boolean widened = false;
    for (int band = 0; band < shifts.length; band++) {
      if (other.shifts[band] > shifts[band]) {
        shifts[band] = other.shifts[band];
        widened = true;
      }
    }
    if (widened) {
      joinBins();
    }
    PosteriorHistogram missing = new PosteriorHistogram(0);
    boolean few = FEW * other.size < size;
    for (int theirs = 0, bin = 0; theirs < other.size; theirs++) {
      int least = leastKey(other.keys[theirs]);
      if (few) {
        int found = Arrays.binarySearch(keys, bin, size, least);
        bin = found < 0 ? -found - 1 : found;
      }
      while (bin < size && keys[bin] < least) {
        bin++;
      }
      if (bin < size && keys[bin] == least) {
        addAt(bin, least, other.positives[theirs], other.negatives[theirs]);
      } else {
        missing.append(least, other.positives[theirs], other.negatives[theirs]);
      }
    }
    insert(missing);
  }

  /** Inserts bins that this histogram lacks, last first, so that no bin is moved twice. */
  private void insert(PosteriorHistogram missing) {
    int end = size;
    resize(size + missing.size);
    for (int theirs = missing.size - 1; theirs >= 0; theirs--) {
      int bin = -Arrays.binarySearch(keys, 0, end, missing.keys[theirs]) - 1;
      copy(bin, bin + theirs + 1, end - bin);
      set(bin + theirs, missing.keys[theirs], missing.positives[theirs], missing.negatives[theirs]);
      end = bin;
    }
  }

  /**
   * @param maxBins more than there are bands
   */
  void limit(int maxBins) {
    while (size > maxBins) {
      widenMostCrowdedBand();
    }
    if (keys.length > 2 * maxBins) {
      reserve(maxBins + 1);
    }
  }

  private void widenMostCrowdedBand() {
    double allPositives = 1;
    for (int bin = 0; bin < size; bin++) {
      allPositives += (double) positives(bin);
    }
    double worst = 0;
    int worstFrom = 0;
    int worstTo = 0;
    long above = 0;
    int from = size;
    while (from > 0) {
      int to = from;
      int band = PosteriorScale.band(keys[to - 1]);
      double weight = above < FIRST_RANKS ? 1 + WEIGHT_OF_FIRST_RANKS : 1;
      long own = 0;
      for (; from > 0 && PosteriorScale.band(keys[from - 1]) == band; from--) {
        own += positives(from - 1);
        above += positives(from - 1) + negatives(from - 1);
      }
      weight += WEIGHT_OF_POSITIVES * Math.sqrt((double) own / allPositives);
      double crowding = (to - from - 1) / weight;
      if (crowding > worst) {
        worst = crowding;
        worstFrom = from;
        worstTo = to;
      }
    }
    widen(worstFrom, worstTo);
  }

  /** Widens the bins of a band just enough to join a quarter of them to their neighbours. */
  private void widen(int from, int to) {
    int[] joinedByShift = new int[PosteriorScale.BAND_BITS + 1];
    for (int bin = from + 1; bin < to; bin++) {
      joinedByShift[Integer.SIZE - Integer.numberOfLeadingZeros(keys[bin] ^ keys[bin - 1])]++;
    }
    int shift = 0;
    int joined = 0;
    while (4 * joined < to - from - 1) {
      joined += joinedByShift[++shift];
    }
    shifts[PosteriorScale.band(keys[from])] = (byte) shift;
    joinBins();
  }

  private void joinBins() {
    int kept = 0;
    for (int bin = 0; bin < size; bin++) {
      int least = leastKey(keys[bin]);
      if (kept > 0 && keys[kept - 1] == least) {
        positives[kept - 1] += positives[bin];
        negatives[kept - 1] += negatives[bin];
      } else {
        set(kept++, least, positives[bin], negatives[bin]);
      }
    }
    size = kept;
  }

  /** Moves the bins from one position to the end, so that they start at another. */
  private void move(int from, int to) {
    int moved = size - from;
    resize(to + moved);
    copy(from, to, moved);
  }

  private void copy(int from, int to, int bins) {
    System.arraycopy(keys, from, keys, to, bins);
    System.arraycopy(positives, from, positives, to, bins);
    System.arraycopy(negatives, from, negatives, to, bins);
  }

  private void set(int bin, int least, long binPositives, long binNegatives) {
    keys[bin] = least;
    positives[bin] = binPositives;
    negatives[bin] = binNegatives;
  }

  private void resize(int bins) {
    size = bins;
    if (size > keys.length) {
      reserve(size + size / 2 + 3);
    }
  }

  private void reserve(int bins) {
    keys = Arrays.copyOf(keys, bins);
    positives = Arrays.copyOf(positives, bins);
    negatives = Arrays.copyOf(negatives, bins);
  }

  private int leastKey(int key) {
    return key & -(1 << shifts[PosteriorScale.band(key)]);
  }

  int size() {
    return size;
  }

  /** The least key of a bin. */
  int key(int bin) {
    return keys[bin];
  }

  /** How many keys a bin spans. */
  int width(int bin) {
    return 1 << shifts[PosteriorScale.band(keys[bin])];
  }

  /**
   * The bin's positives, never below 0, although an outcome can be taken back before it has been
   * counted here.
   */
  long positives(int bin) {
    return Math.max(0, positives[bin]);
  }

  long negatives(int bin) {
    return Math.max(0, negatives[bin]);
  }

  void write(ByteWriter out) {
    int widened = 0;
    for (byte shift : shifts) {
      widened += shift > 0 ? 1 : 0;
    }
    out.putVarLong(widened);
    for (int band = 0; band < shifts.length; band++) {
      if (shifts[band] > 0) {
        out.putByte(band).putByte(shifts[band]);
      }
    }
    out.putVarLong(size);
    for (int bin = 0; bin < size; bin++) {
      out.putVarLong(keys[bin] - (bin == 0 ? 0L : keys[bin - 1]))
          .putVarLong(positives[bin])
          .putVarLong(negatives[bin]);
    }
  }

  static PosteriorHistogram read(ByteReader in) {
    PosteriorHistogram histogram = new PosteriorHistogram(0);
    for (long left = in.getVarLong(); left > 0; left--) {
      int band = in.getByte();
      int shift = in.getByte();
      if (band >= PosteriorScale.BANDS || shift > PosteriorScale.BAND_BITS) {
        throw in.damaged("a band of posteriors is out of range");
      }
      histogram.shifts[band] = (byte) shift;
    }
    long bins = in.getVarLong();
    in.require(bins);
    histogram.reserve((int) bins);
    long key = 0;
    for (long left = bins; left > 0; left--) {
      key += in.getVarLong();
      if (key < 0 || key > PosteriorScale.MAX_KEY) {
        throw in.damaged("a posterior is out of range");
      }
      int least = histogram.leastKey((int) key);
      if (histogram.size == 0 || least > histogram.keys[histogram.size - 1]) {
        histogram.append(least, in.getVarLong(), in.getVarLong());
      } else {
        throw in.damaged("its posteriors are out of order");
      }
    }
    return histogram;
  }
}
