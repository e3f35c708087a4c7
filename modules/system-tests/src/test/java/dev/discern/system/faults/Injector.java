package dev.discern.system.faults;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.system.Jvm;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.TopicPartition;

/** Injects one fault at a time, and waits until predictions flow again. */
final class Injector {
  /** The commit follows the pieces within 100 ms, so a kill can come too late. */
  private static final int MOST_TRIES = 8;

  private final Rig rig;
  private final Load load;
  private final Lookout lookout;
  private final Random random;
  private final Map<Fault, List<Double>> recoveries = new EnumMap<>(Fault.class);
  private int growths;

  Injector(Rig rig, Load load, Lookout lookout, long seed) {
    this.rig = rig;
    this.load = load;
    this.lookout = lookout;
    random = new Random(seed);
  }

  /** The seconds from each fault until every partition was being scored again. */
  Map<Fault, List<Double>> recoveries() {
    return recoveries;
  }

  void inject(Fault fault) throws Exception {
    Map<TopicPartition, Integer> owners = rig.owners();
    lookout.awaitPredictions(System.currentTimeMillis());
    // The owner of a partition, since an instance that has just joined may have no work yet.
    TopicPartition partition = new TopicPartition(rig.topics.observations(), random.nextInt(4));
    int victim = owners.get(partition);
    long start = System.currentTimeMillis();
    switch (fault) {
      case KILL -> {
        rig.kill(victim);
        recover(fault, start);
        rig.start(victim);
      }
      case KILL_AND_RESTART, DELETE_STATE -> {
        rig.kill(victim);
        if (fault == Fault.DELETE_STATE) {
          rig.deleteState(victim);
        }
        rig.start(victim);
        recover(fault, start);
      }
      case KILL_IN_REFIT -> killInRefit();
      case KILL_IN_PUBLISHING -> killInPublishing();
      case FREEZE -> {
        rig.jvm(victim).signal("STOP");
        recover(fault, System.currentTimeMillis());
        rig.jvm(victim).signal("CONT");
      }
      case SCALE_TO_THREE, SCALE_TO_TWO -> {
        scale(fault == Fault.SCALE_TO_TWO ? 2 : 3, victim);
        rig.owners();
        recover(fault, start);
      }
      case KILL_BROKER -> {
        int leader = rig.leader(partition);
        rig.brokers.kill(leader);
        rig.brokers.start(leader);
        rig.awaitReplicas();
        recover(fault, start);
      }
      case LOSE_LEADER -> {
        int leader = rig.leader(partition);
        rig.brokers.kill(leader);
        recover(fault, start);
        rig.brokers.start(leader);
        rig.awaitReplicas();
      }
      case ROLL_BROKERS -> {
        for (int id : rig.brokers.ids()) {
          rig.brokers.stop(id);
          rig.brokers.start(id);
          rig.awaitReplicas();
        }
        recover(fault, start);
      }
      case PAUSE_BROKER -> {
        Jvm leader = rig.brokers.jvm(rig.leader(partition));
        leader.signal("STOP");
        // From a missed commit to past every timeout.
        let(Duration.ofMillis(500 + random.nextInt(2 * Scenario.TIMEOUT_MS)));
        leader.signal("CONT");
        recover(fault, start);
        rig.awaitReplicas();
      }
      case STOP_PAST_WINDOW, LOSE_OFFSETS -> {
        stopAll(fault);
        recover(fault, start);
      }
      case RETURN_WITH_STALE_STATE -> {
        returnWithStaleState(victim);
        recover(fault, start);
      }
      case ADD_PARTITIONS -> {
        addPartition(growths++ % 2 == 0 ? rig.topics.observations() : rig.topics.labels());
        recover(fault, start);
      }
      case ABORT_TRANSACTION -> {
        load.abortTransaction();
        recover(fault, start);
      }
    }
  }

  private void recover(Fault fault, long start) throws Exception {
    lookout.awaitPredictions(System.currentTimeMillis());
    double seconds = (System.currentTimeMillis() - start) / 1000.0;
    recoveries.computeIfAbsent(fault, unused -> new ArrayList<>()).add(seconds);
    System.out.printf(Locale.ROOT, "%tT %-23s %5.1f s%n", start, fault, seconds);
  }

  /** Here the passing of time is the fault. */
  private void let(Duration time) {
    Instant end = Instant.now().plus(time);
    rig.await("the fault to end").until(() -> Instant.now().isAfter(end));
  }

  private void stopAll(Fault fault) throws Exception {
    List<Integer> numbers = rig.running();
    for (int number : numbers) {
      rig.stop(number);
    }
    if (fault == Fault.LOSE_OFFSETS) {
      rig.await("the group to be deleted")
          .ignoreExceptions()
          .untilAsserted(() -> rig.admin.deleteConsumerGroups(List.of(rig.name())).all().get());
    } else {
      let(rig.settings.get(PipelineSettings.FEEDBACK_WINDOW).plusSeconds(1));
    }
    for (int number : numbers) {
      rig.start(number);
    }
  }

  private void returnWithStaleState(int victim) throws Exception {
    String changelog = rig.name() + "-" + StoreNames.EARLY_LABEL_INDEX + "-changelog";
    rig.stop(victim);
    // By then, the labels that waited when it left have met their observations.
    long joinedMs = System.currentTimeMillis() + 3 * load.longestGap().toMillis();
    rig.configure(changelog, Map.of("delete.retention.ms", "1000", "segment.ms", "500"));
    lookout.awaitCompaction(changelog, joinedMs);
    rig.start(victim);
    rig.owners();
    rig.configure(changelog, Map.of("delete.retention.ms", "3600000", "segment.ms", "600000"));
  }

  /** No topic shows a fit that is under way, but the debug log does. */
  private void killInRefit() throws Exception {
    Map<Integer, Integer> read = new TreeMap<>();
    for (int number : rig.running()) {
      read.put(number, rig.jvm(number).output().length());
    }
    int fitting =
        rig.await("a refit")
            .pollInterval(Duration.ofMillis(5))
            .until(
                () -> {
                  for (int number : read.keySet()) {
                    if (rig.jvm(number).output().indexOf("Fitting model", read.get(number)) >= 0) {
                      return number;
                    }
                  }
                  return 0;
                },
                number -> number > 0);
    long start = System.currentTimeMillis();
    rig.kill(fitting);
    rig.start(fitting);
    recover(Fault.KILL_IN_REFIT, start);
  }

  private void killInPublishing() throws Exception {
    for (int i = 0; i < MOST_TRIES; i++) {
      int coordinator = rig.owners().get(rig.reports());
      long offset = lookout.onFirstPiece(() -> rig.kill(coordinator));
      long start = System.currentTimeMillis();
      rig.start(coordinator);
      recover(Fault.KILL_IN_PUBLISHING, start);
      if (lookout.wasAborted(offset)) {
        return;
      }
      System.out.println("The model was committed before the kill; trying again");
    }
    throw new AssertionError("No kill came between a model's first piece and its commit");
  }

  private void scale(int count, int victim) throws Exception {
    if (rig.running().size() > count) {
      rig.stop(victim);
    }
    for (int number = 1; rig.running().size() < count; number++) {
      if (!rig.running().contains(number)) {
        rig.start(number);
      }
    }
  }

  private void addPartition(String topic) throws Exception {
    int count = rig.partitions(topic).size() + 1;
    rig.admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(count))).all().get();
    rig.await("the new partition").until(() -> rig.partitions(topic).size() == count);
    load.findPartitions();
  }
}
