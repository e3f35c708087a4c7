package dev.discern.system.faults;

import dev.discern.core.internal.settings.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * One run of the harness. The seed fixes the records and the order of the faults; their timing is
 * up to the machine.
 *
 * @param width the number of features
 * @param brokers how many; each has a copy of every topic
 * @param standbys how many copies of each task other instances keep
 * @param rate records a second
 * @param records the least number of input records
 */
record Scenario(
    String name,
    long seed,
    String kind,
    int width,
    int brokers,
    int standbys,
    int rate,
    long records,
    List<Fault> faults) {
  /** Five covariances of this width fill two pieces of a model. */
  private static final int WIDE = 170;

  /** How soon a cluster gives up on a lost process. Most of a fault's time is this wait. */
  static final int TIMEOUT_MS = Integer.getInteger("faults.timeout", 3000);

  static Scenario brief(long seed) {
    return new Scenario(
        "short",
        seed,
        "qda",
        WIDE,
        1,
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

  /** Many records, and crashes in a shuffled order. */
  static Scenario narrow(long seed, int count, long records) {
    Random random = new Random(seed);
    List<Fault> faults = new ArrayList<>(List.of(Fault.SCALE_TO_THREE, Fault.SCALE_TO_TWO));
    while (faults.size() < count) {
      faults.addAll(crashes(random));
    }
    return new Scenario("narrow", seed, "lda", 6, 1, 0, 1500, records, faults.subList(0, count));
  }

  /**
   * Three brokers. The first seven faults are a second instance and each kind of outage.
   *
   * @param kind {@code auto} also gives the rows gaps and a category
   */
  static Scenario cluster(long seed, String kind, int count) {
    Random random = new Random(seed);
    List<Fault> faults = new ArrayList<>(List.of(Fault.SCALE_TO_TWO));
    while (faults.size() < count) {
      List<Fault> outages =
          new ArrayList<>(
              List.of(
                  Fault.LOSE_LEADER,
                  Fault.ROLL_BROKERS,
                  Fault.PAUSE_BROKER,
                  Fault.STOP_PAST_WINDOW,
                  Fault.LOSE_OFFSETS,
                  Fault.RETURN_WITH_STALE_STATE));
      Collections.shuffle(outages, random);
      faults.addAll(outages);
      for (int i = 0; i < 3; i++) {
        faults.addAll(crashes(random));
        faults.add(Fault.PAUSE_BROKER);
      }
    }
    String name = kind.equals("auto") ? "raw" : "cluster";
    return new Scenario(name, seed, kind, 6, 3, 0, 200, 0, faults.subList(0, count));
  }

  private static List<Fault> crashes(Random random) {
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
    return round;
  }

  /** Models in pieces, the faults that need a slow fit, and standby replicas. */
  static Scenario wide(long seed) {
    List<Fault> faults = new ArrayList<>(List.of(Fault.SCALE_TO_TWO));
    for (int i = 0; i < 3; i++) {
      faults.addAll(List.of(Fault.KILL_IN_PUBLISHING, Fault.KILL_IN_REFIT, Fault.KILL));
    }
    return new Scenario("wide", seed, "qda", WIDE, 1, 1, 150, 0, faults);
  }

  boolean isRaw() {
    return kind.equals("auto");
  }

  /** Three gaps of a story must fit into the feedback window with time to spare. */
  Duration longestGap() {
    return Duration.ofSeconds(isHastened() ? 3 : 30);
  }

  /** With one broker the timeouts keep their defaults, so that recovery times can be measured. */
  private boolean isHastened() {
    return brokers > 1;
  }

  Settings settings() {
    Map<String, String> values = new HashMap<>();
    values.put("name", "faults");
    values.put("features", "x[" + width + "]" + (isRaw() ? ",amount,shop" : ""));
    values.put("model.kind", kind);
    // On a busy machine, an instance that is starting must not give up on the broker.
    values.put("kafka.default.api.timeout.ms", "60000");
    values.put("kafka.num.standby.replicas", "" + standbys);
    if (isRaw()) {
      values.put("features.missing", "learn");
      values.put("feature.shop.type", "category");
    }
    if (isHastened()) {
      values.put("feedback.window", "30s");
      values.put("kafka.session.timeout.ms", "" + TIMEOUT_MS);
      values.put("kafka.heartbeat.interval.ms", "300");
      values.put("kafka.transaction.timeout.ms", "" + (TIMEOUT_MS + 1000));

      values.put("kafka.metadata.max.age.ms", "2000");
    }
    return Settings.of(values);
  }

  Map<String, String> brokerSettings() {
    return isHastened()
        ? Map.of(
            "group.min.session.timeout.ms", "" + TIMEOUT_MS,
            "broker.session.timeout.ms", "" + TIMEOUT_MS,
            "broker.heartbeat.interval.ms", "500",
            "transaction.abort.timed.out.transaction.cleanup.interval.ms", "500",
            "log.cleaner.backoff.ms", "1000")
        : Map.of();
  }
}
