package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads version 1 of {@link Posteriors}. It hashes true and false as they were spelled, so those
 * hashes are replaced by the one that all spellings share.
 *
 * <pre>
 * int classes | each: int name hash, double posterior
 * </pre>
 */
final class PosteriorsV1 {
  private static final Map<Integer, Integer> RESPELLED =
      Stream.of("True", "TRUE", "False", "FALSE")
          .collect(Collectors.toUnmodifiableMap(Posteriors::hash, Posteriors::hashOf));

  private PosteriorsV1() {}

  static Posteriors read(ByteReader in) {
    int[] hashes = new int[in.getCount(Integer.BYTES + Double.BYTES)];
    double[] values = new double[hashes.length];
    for (int k = 0; k < hashes.length; k++) {
      int hash = in.getInt();
      hashes[k] = RESPELLED.getOrDefault(hash, hash);
      values[k] = in.getDouble();
    }
    return new Posteriors(hashes, values);
  }
}
