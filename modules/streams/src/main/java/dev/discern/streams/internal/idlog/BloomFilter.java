package dev.discern.streams.internal.idlog;

/**
 * Says that a hash is not among those of a generation, with one read from memory: each hash sets
 * six bits of one word. About one absent hash in 250 passes. The words are stored, so how the bits
 * are chosen must never change.
 */
record BloomFilter(long[] words) {
  private static final int HASHES_PER_WORD = 4;
  private static final int BITS_PER_HASH = 6;
  private static final int WORD_BITS = 6;

  static BloomFilter empty(int hashes) {
    return new BloomFilter(new long[wordsFor(hashes)]);
  }

  static int wordsFor(int hashes) {
    return hashes / HASHES_PER_WORD + 1;
  }

  /** The bits of a hash, which are the same in every filter. */
  static long bits(int hash) {
    long mixed = (hash ^ hash >>> 15) * 0xBF58476D1CE4E5B9L;
    long bits = 0;
    for (int i = 1; i <= BITS_PER_HASH; i++) {
      bits |= 1L << (mixed >>> (Long.SIZE - i * WORD_BITS));
    }
    return bits;
  }

  void add(int hash) {
    words[word(hash)] |= bits(hash);
  }

  boolean mayContain(int hash, long bits) {
    return (words[word(hash)] & bits) == bits;
  }

  private int word(int hash) {
    return (int) ((Integer.toUnsignedLong(hash) * words.length) >>> Integer.SIZE);
  }
}
