package dev.discern.core.internal.learn;

/** Keeps a history that is dense near the present and ever sparser before it. */
public final class Thinning {
  private Thinning() {}

  /**
   * Whether a version is kept. Once dropped it stays dropped.
   *
   * @param density about twice the number of versions kept for each doubling of age
   */
  public static boolean keeps(long version, long newest, int density) {
    return (newest - version) / density < Long.lowestOneBit(version);
  }
}
