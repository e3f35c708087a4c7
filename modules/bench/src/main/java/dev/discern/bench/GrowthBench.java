package dev.discern.bench;

import dev.discern.core.internal.settings.Settings;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.Topics;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * Ten million observations through two stream threads, a tenth of them labelled by id, 99% of those
 * with one class. The feedback window is short, so that the memos reach their steady size early.
 */
final class GrowthBench {
  private static final int MILLION = 1_000_000;
  private static final int BLOCK = 100_000;

  private GrowthBench() {}

  static void run() throws Exception {
    Population population = new Population(4, 5);
    IntFunction<byte[]> records = population.records(false);
    try (Rig rig = new Rig()) {
      Settings settings =
          rig.trained(
              population
                  .settings()
                  .with(
                      Map.of(
                          "model.kind",
                          "qda",
                          "feedback.window",
                          "20s",
                          "kafka.num.stream.threads",
                          "2")),
              population);
      Topics topics = Topics.of(settings);
      Figures.heading(
          "Million records",
          "µs a record",
          "Heap after GC, MB",
          "State on disk, MB",
          "Busier thread's share of CPU");
      try (Pipeline pipeline = Pipeline.start(settings)) {
        Rig.until(pipeline::ready);
        for (int million = 0; million < 10; million++) {
          long start = System.nanoTime();
          for (int i = million * MILLION; i < (million + 1) * MILLION; i++) {
            rig.send(topics.observations(), i, records.apply(i));
            if (i % 10 == 0) {
              rig.send(topics.labels(), i, population.truth(i % 1000 == 0 ? 1 : 0));
            }
            int sent = i;
            if (i % BLOCK == 0) {
              Rig.until(() -> rig.committed(settings, topics.observations()) >= sent - BLOCK);
              Rig.until(rig.joinCatchesUp(settings));
            }
          }
          double micros = (double) (System.nanoTime() - start) / 1e3 / MILLION;
          System.gc();
          Figures.row(
              million + 1,
              micros,
              (double) ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6,
              (double) Rig.bytes(rig.folder.resolve("state"), file -> true) / 1e6,
              busierShare());
        }
        Rig.until(() -> pipeline.quality().summary().at("/total/outcomes").asLong() == MILLION);
      }
    }
  }

  private static double busierShare() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    var times =
        Arrays.stream(threads.dumpAllThreads(false, false, 0))
            .filter(
                thread ->
                    thread.getThreadName().matches(".*-StreamThread-\\d+")
                        && !thread.getThreadName().contains("|"))
            .mapToLong(thread -> threads.getThreadCpuTime(thread.getThreadId()))
            .summaryStatistics();
    return (double) times.getMax() / (double) times.getSum();
  }
}
