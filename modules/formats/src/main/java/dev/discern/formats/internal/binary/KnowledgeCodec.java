package dev.discern.formats.internal.binary;

import dev.discern.core.internal.learn.HalfLife;
import dev.discern.core.internal.learn.Knowledge;
import dev.discern.core.internal.learn.Memory;
import dev.discern.core.internal.learn.Standing;
import dev.discern.core.internal.moments.MomentSet;
import java.util.ArrayList;
import java.util.List;

/**
 * What has been learned, as part of a larger format whose version covers it.
 *
 * <pre>
 * knowledge:  long added | long tick | long time | moments | int memories
 *             each: double half-life | boolean by time | long epoch | long floor | moments
 * standings:  int count | each: text name | boolean candidate | double weight, judged, right
 * </pre>
 */
public final class KnowledgeCodec {
  private KnowledgeCodec() {}

  public static void write(ByteWriter out, Knowledge knowledge) {
    out.putLong(knowledge.added()).putLong(knowledge.tick()).putLong(knowledge.time());
    MomentsCodec.write(out, knowledge.all());
    out.putInt(knowledge.memories().size());
    for (Memory memory : knowledge.memories()) {
      out.putDouble(memory.halfLife().length())
          .putBoolean(memory.halfLife().byTime())
          .putLong(memory.epoch())
          .putLong(memory.floor());
      MomentsCodec.write(out, memory.moments());
    }
  }

  public static Knowledge read(ByteReader in) {
    long added = in.getLong();
    long tick = in.getLong();
    long time = in.getLong();
    MomentSet all = MomentsCodec.read(in);
    List<Memory> memories = new ArrayList<>();
    for (int left = in.getCount(Double.BYTES); left > 0; left--) {
      HalfLife halfLife = new HalfLife(in.getDouble(), in.getBoolean());
      long epoch = in.getLong();
      long floor = in.getLong();
      memories.add(new Memory(halfLife, MomentsCodec.read(in), epoch, floor));
    }
    Knowledge knowledge = new Knowledge(all, memories, added, tick, time);
    if (!knowledge.isSound()) {
      throw in.damaged("its moments contradict each other or are not finite");
    }
    return knowledge;
  }

  public static void writeStandings(ByteWriter out, List<Standing> standings) {
    out.putInt(standings.size());
    standings.forEach(
        one ->
            out.putText(one.name())
                .putBoolean(one.candidate())
                .putDouble(one.weight())
                .putDouble(one.judged())
                .putDouble(one.right()));
  }

  public static List<Standing> readStandings(ByteReader in) {
    List<Standing> standings = new ArrayList<>();
    for (int left = in.getCount(Double.BYTES); left > 0; left--) {
      standings.add(
          new Standing(
              in.getText(), in.getBoolean(), in.getDouble(), in.getDouble(), in.getDouble()));
    }
    return standings;
  }
}
