package dev.discern.cli.faults;

import dev.discern.formats.internal.settings.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * One run of the harness. The seed fixes the records and the order of the faults; their timing is
 * up to the machine.
 *
 * @param width the number of features
 * @param standbys how many copies of each task other instances keep
 * @param rate records a second
 * @param records the least number of input records
 */
record Scenario(
    String name,
    long seed,
    String kind,
    int width,
    int standbys,
    int rate,
    long records,
    List<Fault> faults) {
  /** Five covariances of this width fill two pieces of a model. */
  private static final int WIDE = 170;

  static Scenario brief(long seed) {
    return new Scenario(
        "short",
        seed,
        "qda",
        WIDE,
        0,
        150,
        0,
        List.of(
            Fault.ABORT_TRANSACTION,
            Fault.KILL_IN_REFIT,
            Fault.SCALE_TO_THREE,
            Fault.SCALE_TO_TWO,
            Fault.KILL_IN_PUBLISHING,
            Fault.FREEZE,
            Fault.ADD_PARTITIONS,
            Fault.DELETE_STATE,
            Fault.KILL_BROKER));
  }

  /** Many records, and every kind of fault in a shuffled order. */
  static Scenario narrow(long seed, int count, long records) {
    Random random = new Random(seed);
    List<Fault> faults = new ArrayList<>(List.of(Fault.SCALE_TO_THREE, Fault.SCALE_TO_TWO));
    while (faults.size() < count) {
      List<Fault> round =
          new ArrayList<>(
              List.of(
                  Fault.KILL,
                  Fault.KILL,
                  Fault.KILL,
                  Fault.KILL_AND_RESTART,
                  Fault.KILL_AND_RESTART,
                  Fault.FREEZE,
                  Fault.FREEZE,
                  Fault.DELETE_STATE,
                  Fault.KILL_BROKER,
                  Fault.ADD_PARTITIONS,
                  Fault.ABORT_TRANSACTION,
                  Fault.ABORT_TRANSACTION));
      Collections.shuffle(round, random);
      round.add(random.nextInt(round.size()), Fault.SCALE_TO_THREE);
      round.add(Fault.SCALE_TO_TWO);
      faults.addAll(round);
    }
    return new Scenario("narrow", seed, "lda", 6, 0, 1500, records, faults.subList(0, count));
  }

  /** Models in pieces, the faults that need a slow fit, and standby replicas. */
  static Scenario wide(long seed) {
    List<Fault> faults = new ArrayList<>(List.of(Fault.SCALE_TO_TWO));
    for (int i = 0; i < 3; i++) {
      faults.addAll(List.of(Fault.KILL_IN_PUBLISHING, Fault.KILL_IN_REFIT, Fault.KILL));
    }
    return new Scenario("wide", seed, "qda", WIDE, 1, 150, 0, faults);
  }

  Settings settings() {
    return Settings.of(
        Map.of(
            "name",
            "faults",
            "features",
            "x[" + width + "]",
            "model.kind",
            kind,
            "kafka.num.standby.replicas",
            "" + standbys));
  }
}
