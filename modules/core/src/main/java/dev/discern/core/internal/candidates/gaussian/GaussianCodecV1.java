package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.MomentsCodec;
import java.util.List;
import java.util.function.Supplier;

/**
 * Reads version 1 of {@link GaussianStatistics}. It has no layout: the columns of its moments are
 * the numbers of the features' rows.
 *
 * <pre>
 * moments | decayed, as in {@link GaussianCodec}
 * </pre>
 */
public final class GaussianCodecV1 {
  private GaussianCodecV1() {}

  /**
   * @param features gives the features of the rows, and is called only if there are rows
   */
  public static GaussianStatistics read(ByteReader in, Supplier<Features> features) {
    MomentSet all = MomentsCodec.read(in);
    List<DecayedMoments> decayed = GaussianCodec.readDecayed(in);
    return all.classes().isEmpty()
        ? GaussianStatistics.empty(all.pooled())
        : GaussianCodec.checked(
            in, () -> GaussianStatistics.ofNumbers(features.get(), all, decayed));
  }
}
