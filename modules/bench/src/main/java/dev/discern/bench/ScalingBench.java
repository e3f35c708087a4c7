package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.reports.ReportCodec;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.streams.internal.topics.OwnTopics;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The CPU time of each kind of task in the whole loop, with a stream thread for every task. There
 * is one partition, so that its tasks are as busy as they would be with a core each. The
 * partitions' work spreads over more cores, and the coordinator's does not.
 */
final class ScalingBench {
  private static final int COUNT = Integer.getInteger("records", 1_000_000);

  /** One that reads, one that joins, and the coordinator. */
  private static final int TASKS = 3;

  private static final Map<String, String> ONE_PARTITION = Map.of("topic.partitions", "1");

  private static final int REPLAYS = 12;
  private static final long IDLE_MS = 4000;

  private ScalingBench() {}

  static void run() throws Exception {
    Workload workload = Workload.of(new Population(16, 5), i -> i % 5);
    try (Rig rig = new Rig()) {
      workload.send(
          rig,
          rig.create("observations", ONE_PARTITION),
          rig.create("labels", ONE_PARTITION),
          COUNT,
          i -> true);
      TrainedPipeline trained = TrainedPipeline.of(rig, Build.TODAY, workload, ONE_PARTITION);
      measure(trained); // Warms the JVM.
      double[] figures = measure(trained);
      Figures.heading(
          "Reading and scoring, µs",
          "Joining, µs",
          "Coordinator, µs",
          "Under full load: µs",
          "Labels/s carried",
          "Busy joining tasks that fill it");
      Figures.row(
          figures[0], figures[1], figures[2], figures[3], figures[4], figures[1] / figures[3]);
    }
  }

  /**
   * The microseconds for an observation and its label by kind of task, and then {@link #replay}.
   */
  private static double[] measure(TrainedPipeline trained) throws Exception {
    Settings application =
        trained.application(
            Map.of(
                "topic.observations", "observations",
                "topic.labels", "labels",
                "kafka.num.stream.threads", String.valueOf(TASKS)));
    String topic =
        OwnTopics.repartition(application.get(PipelineSettings.NAME), StoreNames.FEEDBACK_REPORTS);
    double[] figures;
    try (Build.Instance pipeline = trained.build().start(application);
        var reader =
            new KafkaConsumer<>(
                trained.rig().client(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      // The first rows of a pipeline all go to the coordinator singly.
      Rig.until(() -> pipeline.total("outcomes") > COUNT / 10);
      reader.assign(List.of(new TopicPartition(topic, 0)));
      List<byte[]> reports = new ArrayList<>();
      long predicted = pipeline.total("predictions");
      long learned = pipeline.total("outcomes");
      long start = System.nanoTime();
      double[] before = cpuNanos();
      Rig.until(
          () -> {
            reader.poll(Duration.ZERO).forEach(report -> reports.add(report.value()));
            return pipeline.total("outcomes") == COUNT;
          });
      double[] micros = cpuNanos();
      long busyNanos = System.nanoTime() - start;
      Packed.addScaled(micros, -1, before);
      Packed.addScaled(micros, (double) -busyNanos, idleShares());
      for (int kind = 0; kind < micros.length; kind++) {
        micros[kind] *= 1e-3 / (double) (COUNT - (kind == 0 ? predicted : learned));
      }
      figures =
          DoubleStream.concat(
                  Arrays.stream(micros),
                  replay(trained.rig(), pipeline, application, topic, reports))
              .toArray();
    }
    trained.rig().clear(application);
    return figures;
  }

  /**
   * The coordinator's microseconds for a label, and its labels a second, when the join's reports
   * are sent to it again and again, as if by many partitions. Part of its time goes into refits and
   * metrics, which do not grow with the load, so its CPU time under a light one overstates what a
   * label costs.
   */
  private static DoubleStream replay(
      Rig rig, Build.Instance pipeline, Settings application, String topic, List<byte[]> reports)
      throws Exception {
    ReportCodec codec = new ReportCodec(FeatureSets.only(FeatureSettings.features(application)));
    long labels = 0;
    for (byte[] report : reports) {
      for (ReportEntry entry : codec.decode(report).entries()) {
        labels +=
            entry instanceof ReportEntry.Tallied tallied
                ? tallied.tally().confusion().outcomes()
                : 0;
      }
    }
    long expected = COUNT + REPLAYS * labels;
    System.err.println("Replaying " + reports.size() + " reports of " + labels + " labels");
    double before = cpuNanos()[TASKS - 1];
    long start = System.nanoTime();
    for (int i = 0; i < REPLAYS; i++) {
      reports.forEach(report -> rig.send(topic, new byte[0], report));
    }
    Rig.until(() -> pipeline.total("outcomes") == expected);
    double replayed = (double) (REPLAYS * labels);
    return DoubleStream.of(
        (cpuNanos()[TASKS - 1] - before) / 1e3 / replayed,
        replayed * 1e9 / (double) (System.nanoTime() - start));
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
