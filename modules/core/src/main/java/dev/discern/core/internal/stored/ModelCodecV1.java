package dev.discern.core.internal.stored;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.fit.FitOptions;
import java.util.BitSet;

/**
 * Reads version 1 of a model on the models topic. It names no estimator, and its features are those
 * in its settings.
 *
 * <pre>
 * heading, as in {@link ModelCodec} | bytes flipped axes | candidate scores | statistics
 * </pre>
 */
final class ModelCodecV1 {
  private ModelCodecV1() {}

  /** Reads what follows the heading. */
  static TrainedModel decode(ByteReader in, ModelCodec.Heading heading) {
    BitSet flippedAxes = BitSet.valueOf(in.getBytes());
    return ModelCodec.decode(in, heading, flippedAxes, FitOptions.Estimator.V1);
  }
}
