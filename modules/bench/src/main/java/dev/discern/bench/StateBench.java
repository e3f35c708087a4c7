package dev.discern.bench;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.topics.Topics;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.apache.kafka.common.utils.Utils;

/**
 * What remembered observations cost, and how the loop fares with many more of them than fit into
 * memory. -Dmillions gives their number, and the run needs 0.5 GB of disk for each million.
 */
final class StateBench {
  private static final int MILLION = 1_000_000;
  private static final int MILLIONS = Integer.getInteger("millions", 50);
  private static final int TIMED = 500_000;

  /** A label in rough order is about one of this many observations that follow each other. */
  private static final int SHUFFLED = 100_000;

  private final Rig rig;
  private final TrainedPipeline trained;
  private final Workload workload;
  private final Settings application;
  private final Topics topics;
  private int observations;
  private int labels;

  private StateBench(Rig rig, Build build, Workload workload, Map<String, String> changes)
      throws Exception {
    this.rig = rig;
    this.workload = workload;
    trained = TrainedPipeline.of(rig, build, workload, Map.of());
    application = trained.application(changes);
    topics = Topics.of(application);
  }

  static void run() throws Exception {
    Workload workload = Workload.of(new Population(16, 5), i -> i % 5);
    Figures.heading(
        "A million observations",
        "Local disk, bytes each",
        "Changelogs, bytes each",
        "Network, bytes each",
        "Restore, s");
    try (Rig rig = new Rig()) {
      new StateBench(rig, Build.release(), workload, Map.of()).printCosts("Last release");
      new StateBench(rig, Build.TODAY, workload, Map.of()).printCosts("Today");
    }
    try (Rig rig = new Rig()) {
      new StateBench(rig, Build.TODAY, workload, Map.of("state.memory-mb", "128")).printSpeeds();
    }
  }

  private void printCosts(String name) throws Exception {
    remember(MILLION);
    String own = application.get(PipelineSettings.NAME);
    double local = (double) Rig.bytes(rig.folder.resolve("state"), file -> true);
    double network = (double) rig.networkBytes(own + "-.*");
    double changelogs = (double) rig.topicBytes(own + "-.*-changelog");
    Figures.row(name, local / MILLION, changelogs / MILLION, network / MILLION, restoreSeconds());
    rig.clear(application);
  }

  private void printSpeeds() throws Exception {
    remember(2 * MILLION);
    loop(inRoughOrder(0)); // Warms the JVM.
    double small = loop(inRoughOrder(TIMED));
    remember(MILLIONS * MILLION - observations);
    double ordered = loop(inRoughOrder(2 * TIMED));
    // A prime stride visits no observation twice.
    int others = observations - 3 * TIMED;
    double random = loop(i -> 3 * TIMED + (int) (i * 982_451_653L % others));

    Figures.heading("Remembered", "Labels are about", "Records/s", "÷ the first");
    Figures.row("2 million", "the oldest", small, 1.0);
    Figures.row(MILLIONS + " million", "the oldest", ordered, ordered / small);
    Figures.row(MILLIONS + " million", "any, at random", random, random / small);
    System.out.printf(
        Locale.ROOT,
        "%nThe state takes %.1f GB, and %.0f s to restore.%n",
        (double) Rig.bytes(rig.folder.resolve("state"), file -> true) / 1e9,
        restoreSeconds());
  }

  private static IntUnaryOperator inRoughOrder(int first) {
    return i -> first + i / SHUFFLED * SHUFFLED + (int) (i * 982_451_653L % SHUFFLED);
  }

  private void remember(int count) throws Exception {
    try (Build.Instance pipeline = trained.build().start(application)) {
      for (int end = observations + count; observations < end; ) {
        observe();
        if (observations % MILLION == 0) {
          Rig.until(() -> pipeline.total("predictions") >= observations - MILLION);
          rig.deleteRead(application, topics.observations());
          rig.deleteAll(topics.predictions());
        }
      }
      Rig.until(() -> pipeline.total("predictions") == observations);
      Rig.until(rig.joinCatchesUp(application));
    }
  }

  private void observe() {
    rig.send(topics.observations(), Rig.randomId(observations), workload.observation(observations));
    observations++;
  }

  /** New observations a second, each of which comes with the label of an old one. */
  private double loop(IntUnaryOperator labelled) throws Exception {
    int done = observations;
    for (int i = 0; i < TIMED; i++, labels++) {
      observe();
      int old = labelled.applyAsInt(i);
      rig.send(topics.labels(), Rig.randomId(old), workload.label(old));
    }
    rig.flush();
    try (Build.Instance pipeline = trained.build().start(application)) {
      double rate =
          trained.rate(
              pipeline, application, topics.observations(), done, TIMED, "outcomes", labels);
      System.err.printf(Locale.ROOT, "%,d remembered: %.0f%n", observations, rate);
      return rate;
    }
  }

  /** From the start of an instance without local state until it is ready. */
  private double restoreSeconds() throws Exception {
    Utils.delete(rig.folder.resolve("state").toFile());
    long start = System.nanoTime();
    try (Build.Instance pipeline = trained.build().start(application)) {
      Rig.until(pipeline::ready);
      return (double) (System.nanoTime() - start) / 1e9;
    }
  }
}
