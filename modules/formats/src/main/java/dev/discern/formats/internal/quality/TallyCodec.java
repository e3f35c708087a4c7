package dev.discern.formats.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Posteriors;
import dev.discern.core.internal.quality.Segment;
import dev.discern.core.internal.quality.Tally;

/**
 * Outcomes as part of a larger format, whose version covers them.
 *
 * <pre>
 * tally:    doubles sums | int actual classes | each: text, int cells | each: text predicted, long
 *           {@link ClassHistograms}
 * outcome:  text actual | text predicted | double confidence, truth, squares | boolean repeated
 *           boolean, then any {@link Posteriors} | {@link Segment}
 * </pre>
 *
 * {@link TallyCodecV1} reads version 1.
 */
public final class TallyCodec {
  private TallyCodec() {}

  public static void write(ByteWriter out, Tally tally) {
    out.putDoubles(tally.sums()).putInt(tally.confusion().cells().size());
    tally
        .confusion()
        .cells()
        .forEach(
            (actual, row) -> {
              out.putText(actual).putInt(row.size());
              row.forEach((predicted, count) -> out.putText(predicted).putLong(count));
            });
    tally.histograms().write(out);
  }

  public static Tally read(ByteReader in) {
    if (in.version() == 1) {
      return TallyCodecV1.read(in);
    }
    Tally tally = readSums(in);
    tally.histograms().read(in);
    return tally;
  }

  /** Reads a tally up to its histograms. */
  static Tally readSums(ByteReader in) {
    Tally tally = new Tally();
    System.arraycopy(in.getDoubles(Tally.SUMS), 0, tally.sums(), 0, Tally.SUMS);
    for (int rows = in.getCount(Long.BYTES); rows > 0; rows--) {
      String actual = in.getText();
      for (int cells = in.getCount(Long.BYTES); cells > 0; cells--) {
        tally.confusion().add(actual, in.getText(), in.getLong());
      }
    }
    return tally;
  }

  public static ByteWriter writeOutcome(ByteWriter out, Outcome outcome) {
    out.putText(outcome.actual())
        .putText(outcome.predicted())
        .putDouble(outcome.confidence())
        .putDouble(outcome.truthPosterior())
        .putDouble(outcome.squaredPosteriors())
        .putBoolean(outcome.repeated());
    Posteriors posteriors = outcome.posteriors();
    out.putBoolean(posteriors != null);
    if (posteriors != null) {
      posteriors.write(out);
    }
    return Segment.write(out, outcome.segment());
  }

  public static Outcome readOutcome(ByteReader in) {
    if (in.version() == 1) {
      return TallyCodecV1.readOutcome(in);
    }
    return new Outcome(
        in.getText(),
        in.getText(),
        in.getDouble(),
        in.getDouble(),
        in.getDouble(),
        in.getBoolean(),
        in.getBoolean() ? Posteriors.read(in) : null,
        Segment.read(in));
  }
}
