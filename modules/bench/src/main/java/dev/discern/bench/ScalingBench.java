package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.settings.Settings;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import javax.management.ObjectName;

/**
 * The CPU time of each kind of task in the whole loop, with a stream thread for every task. The
 * partitions' work spreads over more cores, and the coordinator's does not.
 */
final class ScalingBench {
  private static final int COUNT = Integer.getInteger("records", 1_000_000);

  /** Four that read, four that join, and the coordinator. */
  private static final int TASKS = 9;

  private static final long IDLE_MS = 4000;

  private ScalingBench() {}

  static void run() throws Exception {
    Workload workload = Workload.of(new Population(16, 5), i -> i % 5);
    try (Rig rig = new Rig()) {
      workload.send(rig, rig.create("observations"), rig.create("labels"), COUNT, i -> true);
      TrainedPipeline trained = TrainedPipeline.of(rig, Build.TODAY, workload, Map.of());
      measure(trained); // Warms the JVM.
      double[] micros = measure(trained);
      Figures.heading(
          "Reading and scoring, µs",
          "Joining, µs",
          "Coordinator, µs",
          "Labels/s that fill the coordinator",
          "Busy joining tasks that do");
      Figures.row(micros[0], micros[1], micros[2], 1e6 / micros[2], micros[1] / micros[2]);
    }
  }

  /** For each observation with its label, by kind of task. */
  private static double[] measure(TrainedPipeline trained) throws Exception {
    Settings application =
        trained.application(
            Map.of(
                "topic.observations", "observations",
                "topic.labels", "labels",
                "kafka.num.stream.threads", String.valueOf(TASKS)));
    double[] micros;
    try (Build.Instance pipeline = trained.build().start(application)) {
      Rig.until(pipeline::ready);
      long early = pipeline.total("predictions");
      long start = System.nanoTime();
      double[] before = cpuNanos();
      Rig.until(() -> pipeline.total("outcomes") == COUNT);
      micros = cpuNanos();
      long busyNanos = System.nanoTime() - start;
      Packed.addScaled(micros, -1, before);
      Packed.addScaled(micros, (double) -busyNanos, idleShares());
      Packed.scale(micros, 1e-3 / (double) (COUNT - early));
    }
    trained.rig().clear(application);
    return micros;
  }

  /** A thread polls and commits even without work, and that does not grow with the load. */
  private static double[] idleShares() throws Exception {
    long start = System.nanoTime();
    double[] before = cpuNanos();
    Thread.sleep(IDLE_MS);
    double[] shares = cpuNanos();
    Packed.addScaled(shares, -1, before);
    Packed.scale(shares, 1 / (double) (System.nanoTime() - start));
    return shares;
  }

  /** Kafka Streams' metrics say which thread has which task. Task ids start with their kind. */
  private static double[] cpuNanos() throws Exception {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    Map<String, Long> byThread = new HashMap<>();
    for (var thread : threads.dumpAllThreads(false, false, 0)) {
      byThread.put(thread.getThreadName(), threads.getThreadCpuTime(thread.getThreadId()));
    }
    Map<String, Double> byKind = new TreeMap<>();
    for (ObjectName task :
        ManagementFactory.getPlatformMBeanServer()
            .queryNames(new ObjectName("kafka.streams:type=stream-task-metrics,*"), null)) {
      String id = task.getKeyProperty("task-id");
      String thread = task.getKeyProperty("thread-id");
      if (id.matches("\\d+_\\d+") && thread.matches(".*-StreamThread-\\d+")) {
        Long nanos = requireNonNull(byThread.remove(thread), "A thread has two tasks");
        byKind.merge(id.split("_", -1)[0], (double) nanos, Double::sum);
      }
    }
    return byKind.values().stream().mapToDouble(nanos -> nanos).toArray();
  }
}
