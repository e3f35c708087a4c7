package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntPredicate;
import smile.classification.QDA;

/**
 * The path that {@code init} sets up, through one stream thread: every observation is scored and
 * remembered, and its label comes later by id.
 */
final class LoopBench {
  private static final String COPY = "Copying app";
  private static final String JOIN = "Windowed join with Smile";
  private static final String REMEMBERING = "Scoring and remembering";
  private static final String LOOP = "Whole loop";
  private static final String OF_RELEASE = ", last release";

  private static final int COUNT = Integer.getInteger("records", 800_000);

  /** Copying is so much quicker that it needs more records for a steady figure. */
  private static final int COPIED = 3 * COUNT;

  private static final String OBSERVATIONS = "observations";
  private static final String LABELS = "labels";

  private final Rig rig;
  private final Workload workload;
  private final Contest contest = new Contest();
  private final Map<Build, TrainedPipeline> trained = new HashMap<>();

  private LoopBench(Rig rig, Workload workload, IntPredicate labelled) throws Exception {
    this.rig = rig;
    this.workload = workload;
    workload.send(rig, rig.create(OBSERVATIONS), rig.create(LABELS), COUNT, labelled);
    contest.add(
        COPY,
        () -> {
          String copied = rig.fill("copied", COPIED, true, workload::observation);
          return () -> rig.peerRate(to -> Peers.copy(copied, to), Map.of(), copied, COPIED);
        });
    contest.divideBy("copying", COPY);
  }

  /** -Dworkloads picks some of numbers, table, default-label and unique-ids. */
  static void run() throws Exception {
    for (String name :
        System.getProperty("workloads", "numbers,table,default-label,unique-ids").split(",", -1)) {
      try (Rig rig = new Rig()) {
        switch (name) {
          case "numbers" -> numbers(rig);
          case "table" -> table(rig);
          case "default-label" -> defaultLabel(rig);
          case "unique-ids" -> uniqueIds(rig);
          default -> throw new IllegalArgumentException("There is no workload " + name);
        }
      }
    }
  }

  private static void numbers(Rig rig) throws Exception {
    Population population = new Population(16, 5);
    LoopBench bench = new LoopBench(rig, Workload.of(population, i -> i % 5), i -> true);
    bench.add(Map.of());
    QDA model = QDA.fit(population.rows(5000), population.classesOf(5000));
    bench
        .contest
        .add(
            JOIN,
            () ->
                () ->
                    rig.peerRate(
                            to -> Peers.windowedJoin(OBSERVATIONS, LABELS, to, model, population),
                            Peers.STREAMS_DEFAULTS,
                            OBSERVATIONS + "|" + LABELS,
                            2 * COUNT)
                        / 2)
        .divideBy("join", JOIN)
        .run("16 numbers, 5 classes");
  }

  private static void table(Rig rig) throws Exception {
    Path table = Path.of(System.getProperty("table", "../shared/tables/hotel.csv.gz"));
    if (!Files.exists(table)) {
      System.out.printf(
          "Skipped: there is no %s; name a table with JAVA_OPTS=-Dtable=FILE%n", table);
      return;
    }
    LoopBench bench = new LoopBench(rig, Workload.of(table), i -> true);
    bench.add(Map.of());
    bench.contest.run("The " + LabelledRows.name(table) + " table");
  }

  private static void defaultLabel(Rig rig) throws Exception {
    IntPredicate reported = i -> i % 100 == 0;
    Workload workload = Workload.of(new Population(16, 2), i -> reported.test(i) ? 1 : 0);
    LoopBench bench = new LoopBench(rig, workload, reported);
    bench.add(Map.of("feedback.default-label", Population.label(0)));
    bench.contest.run("A default label, 1% reported");
  }

  /** The release lacks the setting, so its rates are those without it. */
  private static void uniqueIds(Rig rig) throws Exception {
    LoopBench bench = new LoopBench(rig, Workload.of(new Population(16, 5), i -> i % 5), i -> true);
    bench.add(Map.of("id.unique", "true"), Map.of());
    bench.contest.run("16 numbers, with id.unique");
  }

  /** Adds today's build and the last release, with these changes to the settings of their init. */
  private void add(Map<String, String> changes) throws Exception {
    add(changes, changes);
  }

  private void add(Map<String, String> ofToday, Map<String, String> ofRelease) throws Exception {
    add("", Build.TODAY, ofToday);
    add(OF_RELEASE, Build.release(), ofRelease);
    contest
        .divideBy("release, remembering", REMEMBERING + OF_RELEASE)
        .divideBy("release, loop", LOOP + OF_RELEASE);
  }

  private void add(String suffix, Build build, Map<String, String> changes) throws Exception {
    contest.add(
        REMEMBERING + suffix,
        () -> rate(build, changes, Map.of("topic.observations", OBSERVATIONS), "predictions"));
    Map<String, String> loop =
        new HashMap<>(Map.of("topic.observations", OBSERVATIONS, "topic.labels", LABELS));
    if (changes.containsKey("feedback.default-label")) {
      // By the records' times, that is about when the last reported labels come.
      loop.put("feedback.default-after", "2s");
    }
    contest.add(LOOP + suffix, () -> rate(build, changes, loop, "outcomes"));
  }

  private Callable<Double> rate(
      Build build, Map<String, String> changes, Map<String, String> run, String total)
      throws Exception {
    if (!trained.containsKey(build)) {
      trained.put(build, TrainedPipeline.of(rig, build, workload, changes));
    }
    TrainedPipeline pipeline = requireNonNull(trained.get(build));
    return () -> pipeline.rate(run, OBSERVATIONS, COUNT, total);
  }
}
