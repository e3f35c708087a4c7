package dev.discern.formats.internal.survey;

import java.util.SplittableRandom;

/** Hashes of 64 bits, which millions of ids can have without a collision. */
final class Hashes {
  private Hashes() {}

  static long of(long seed, String text) {
    long hash = mix(seed);
    for (int i = 0; i < text.length(); i++) {
      hash = mix(hash + text.charAt(i));
    }
    return hash;
  }

  /** The output of the SplitMix64 generator in that state. */
  private static long mix(long state) {
    return new SplittableRandom(state).nextLong();
  }
}
