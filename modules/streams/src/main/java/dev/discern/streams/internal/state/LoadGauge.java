package dev.discern.streams.internal.state;

/** Says whether a processor has so many records that it pays to handle them in bulk. */
public final class LoadGauge {
  /** Between two punctuations, which is about 2,500 a second. */
  private static final int MOST_RECORDS = 256;

  private int records;
  private boolean wasUnderLoad;

  public void count() {
    records++;
  }

  /** From the record that is one too many, until an interval has had few. */
  public boolean isUnderLoad() {
    return wasUnderLoad || records > MOST_RECORDS;
  }

  /** Starts the next interval. */
  public void punctuate() {
    wasUnderLoad = records > MOST_RECORDS;
    records = 0;
  }
}
