package dev.discern.formats.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Tally;

/**
 * Reads version 1 of tallies and outcomes. It has no histograms, posteriors or segments, so its
 * outcomes count in every measure but those of ranking.
 *
 * <pre>
 * tally:    doubles sums | int actual classes | each: text, int cells | each: text predicted, long
 * outcome:  text actual | text predicted | double confidence, truth, squares | boolean repeated
 * </pre>
 */
final class TallyCodecV1 {
  private TallyCodecV1() {}

  static Tally read(ByteReader in) {
    return TallyCodec.readSums(in);
  }

  static Outcome readOutcome(ByteReader in) {
    return new Outcome(
        in.getText(),
        in.getText(),
        in.getDouble(),
        in.getDouble(),
        in.getDouble(),
        in.getBoolean());
  }
}
