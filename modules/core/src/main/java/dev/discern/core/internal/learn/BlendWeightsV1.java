package dev.discern.core.internal.learn;

import dev.discern.core.internal.binary.ByteReader;
import java.util.Arrays;

/**
 * Reads version 1 of {@link BlendWeights}. It has only the quick set, whose weights are those of
 * the candidate scores.
 *
 * <pre>
 * candidate scores | for each weight: doubles curvature
 * </pre>
 */
final class BlendWeightsV1 {
  private BlendWeightsV1() {}

  static BlendWeights read(ByteReader in) {
    BlendWeights read = new BlendWeights(StatisticsCodec.readCandidateScores(in));
    Arrays.setAll(read.quickSet().curvature, i -> in.getDoubles(read.names().size()));
    return read;
  }
}
