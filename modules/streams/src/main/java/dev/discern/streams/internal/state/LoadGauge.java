package dev.discern.streams.internal.state;

/** Says whether a processor has so many records that it pays to handle them in bulk. */
public final class LoadGauge {
  /** More records than this between two punctuations, about 2,500 a second, are load. */
  private static final int MOST_RECORDS = 256;

  private int records;
  private boolean wasUnderLoad;

  public void count() {
    records++;
  }

  /** True once an interval has too many records, and until one has had few. */
  public boolean isUnderLoad() {
    return wasUnderLoad || records > MOST_RECORDS;
  }

  /** Starts the next interval. */
  public void punctuate() {
    wasUnderLoad = records > MOST_RECORDS;
    records = 0;
  }
}
