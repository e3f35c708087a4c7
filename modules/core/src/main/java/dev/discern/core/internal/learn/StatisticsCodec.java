package dev.discern.core.internal.learn;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.CandidateStatistics;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.gaussian.GaussianCodecV1;
import dev.discern.core.internal.features.Features;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What has been learned, as part of a larger format whose version covers it.
 *
 * <pre>
 * statistics:        long added | long row number | long time
 *                    int renamed classes | each: text old, new
 *                    int kinds | each: text {@link CandidateKind} | its statistics
 * candidate scores:  int count | each: text name | boolean candidate | double weight, judged, right
 * </pre>
 *
 * In version 1 the three clocks are followed only by what {@link GaussianCodecV1} reads.
 */
public final class StatisticsCodec {
  private StatisticsCodec() {}

  public static void write(ByteWriter out, SufficientStatistics statistics) {
    LearningClock clock = statistics.clock();
    out.putLong(clock.added()).putLong(clock.rowNumber()).putLong(clock.time());
    out.putInt(statistics.renamed().size());
    statistics.renamed().forEach((old, name) -> out.putText(old).putText(name));
    out.putInt(statistics.kinds().size());
    statistics.kinds().forEach((kind, own) -> own.write(out.putText(kind.name())));
  }

  /**
   * @param version1Features gives the features of the rows, which version 1 does not store
   */
  public static SufficientStatistics read(ByteReader in, Supplier<Features> version1Features) {
    LearningClock clock = new LearningClock(in.getLong(), in.getLong(), in.getLong());
    if (in.version() == 1) {
      return SufficientStatistics.of(GaussianCodecV1.read(in, version1Features), clock);
    }
    Map<String, String> renamed = new HashMap<>();
    for (int left = in.getCount(2L * Integer.BYTES); left > 0; left--) {
      renamed.put(in.getText(), in.getText());
    }
    Map<CandidateKind, CandidateStatistics> kinds = new HashMap<>();
    for (int left = in.getCount(Integer.BYTES); left > 0; left--) {
      CandidateKind kind = readKind(in);
      kinds.put(kind, kind.read(in));
    }
    return new SufficientStatistics(kinds, clock, renamed);
  }

  private static CandidateKind readKind(ByteReader in) {
    try {
      return CandidateKind.named(in.getText());
    } catch (IllegalArgumentException e) {
      throw in.damaged(String.valueOf(e.getMessage()));
    }
  }

  public static void writeCandidateScores(ByteWriter out, List<CandidateScore> scores) {
    out.putInt(scores.size());
    scores.forEach(
        one ->
            out.putText(one.name())
                .putBoolean(one.candidate())
                .putDouble(one.weight())
                .putDouble(one.judged())
                .putDouble(one.right()));
  }

  public static List<CandidateScore> readCandidateScores(ByteReader in) {
    List<CandidateScore> scores = new ArrayList<>();
    for (int left = in.getCount(Double.BYTES); left > 0; left--) {
      scores.add(
          new CandidateScore(
              in.getText(), in.getBoolean(), in.getDouble(), in.getDouble(), in.getDouble()));
    }
    return scores;
  }
}
