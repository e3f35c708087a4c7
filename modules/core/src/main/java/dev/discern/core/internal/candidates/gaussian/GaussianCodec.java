package dev.discern.core.internal.candidates.gaussian;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.HalfLife;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.columns.ColumnLayout;
import dev.discern.core.internal.columns.LayoutCodec;
import dev.discern.core.internal.features.RowCodec;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.MomentsCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * {@link GaussianStatistics} as part of a larger format, whose version covers them.
 *
 * <pre>
 * layout, as in {@link LayoutCodec} | moments | decayed
 * int wild values  | each: text feature | double value | int rows
 * int extreme rows | each: features, as in {@link RowCodec} | {@link TrainingRow}
 * decayed:  int count | each: double half-life | boolean by time | long epoch | long floor | moments
 * </pre>
 *
 * {@link GaussianCodecV1} reads version 1.
 */
public final class GaussianCodec {
  private GaussianCodec() {}

  static void write(ByteWriter out, GaussianStatistics statistics) {
    LayoutCodec.write(out, statistics.layout());
    MomentsCodec.write(out, statistics.all());
    out.putInt(statistics.decayed().size());
    for (DecayedMoments one : statistics.decayed()) {
      out.putDouble(one.halfLife().length())
          .putBoolean(one.halfLife().byTime())
          .putLong(one.epoch())
          .putLong(one.floor());
      MomentsCodec.write(out, one.moments());
    }
    out.putInt(statistics.wildValues().size());
    statistics
        .wildValues()
        .forEach(wild -> out.putText(wild.feature()).putDouble(wild.value()).putInt(wild.rows()));
    List<TrainingRow> extremes = statistics.extremes().suspicious(statistics);
    out.putInt(extremes.size());
    extremes.forEach(row -> row.write(RowCodec.writeFeatures(out, row.row().features())));
  }

  public static GaussianStatistics read(ByteReader in) {
    ColumnLayout layout = LayoutCodec.read(in);
    MomentSet all = MomentsCodec.read(in);
    List<DecayedMoments> decayed = readDecayed(in);
    List<WildValue> wild = new ArrayList<>();
    for (int left = in.getCount(Double.BYTES); left > 0; left--) {
      wild.add(new WildValue(in.getText(), in.getDouble(), in.getInt()));
    }
    GaussianStatistics statistics =
        checked(in, () -> new GaussianStatistics(layout, all, decayed, wild));
    for (int left = in.getCount(Double.BYTES); left > 0; left--) {
      statistics.extremes().offer(TrainingRow.read(in, RowCodec.readFeatures(in)), statistics);
    }
    return statistics;
  }

  static List<DecayedMoments> readDecayed(ByteReader in) {
    List<DecayedMoments> decayed = new ArrayList<>();
    for (int left = in.getCount(Double.BYTES); left > 0; left--) {
      HalfLife halfLife = new HalfLife(in.getDouble(), in.getBoolean());
      long epoch = in.getLong();
      long floor = in.getLong();
      decayed.add(new DecayedMoments(halfLife, MomentsCodec.read(in), epoch, floor));
    }
    return decayed;
  }

  static GaussianStatistics checked(ByteReader in, Supplier<GaussianStatistics> statistics) {
    try {
      return statistics.get();
    } catch (IllegalArgumentException e) {
      throw in.damaged(String.valueOf(e.getMessage()));
    }
  }
}
