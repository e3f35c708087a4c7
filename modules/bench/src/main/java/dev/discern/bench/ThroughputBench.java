package dev.discern.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.Map;
import java.util.concurrent.Callable;
import smile.classification.QDA;

/** Scoring alone and training alone, through one stream thread, from topics filled beforehand. */
final class ThroughputBench {
  private static final String COPY = "Copying app";
  private static final String SMILE = "Jackson tree and Smile";
  private static final String AGGREGATE = "`aggregate` with JSON state";
  private static final String SCORING = "Scoring with QDA";
  private static final String OBSERVATIONS = "observations";
  private static final String EXAMPLES = "examples";
  private static final Map<String, String> QDA_ALONE =
      Map.of("model.kind", "qda", "model.half-life", "off");

  private final Rig rig;
  private final Population population;
  private final Workload workload;
  private final int count;

  private ThroughputBench(Rig rig, int width) {
    this.rig = rig;
    population = new Population(width, 5);
    workload = Workload.of(population, i -> i % 5);
    count = Integer.getInteger("records", 64_000_000 / (width + 16));
  }

  static void run() throws Exception {
    for (String width : System.getProperty("widths", "16,64").split(",", -1)) {
      try (Rig rig = new Rig()) {
        new ThroughputBench(rig, Integer.parseInt(width)).compare();
      }
    }
  }

  private void compare() throws Exception {
    rig.fill(OBSERVATIONS, count, true, workload::observation);
    QDA model = QDA.fit(population.rows(5000), population.classesOf(5000));
    Contest contest =
        new Contest()
            .add(COPY, () -> copy(Map.of()))
            .add(COPY + ", Streams' client settings", () -> copy(Peers.STREAMS_DEFAULTS))
            .add(SMILE + ", untuned", () -> smile(model, Peers.PLAIN_JSON, Map.of()))
            .add(SMILE, () -> smile(model, Peers.JSON, Peers.STREAMS_DEFAULTS))
            .add(SCORING, () -> scoring(Build.TODAY, QDA_ALONE))
            .add(SCORING + ", last release", () -> scoring(Build.release(), QDA_ALONE))
            .add("Scoring with `init`'s blend", () -> scoring(Build.TODAY, Map.of()))
            .add("Training on whole examples", this::training);
    if (population.width <= 16) {
      contest.add(AGGREGATE, this::aggregate);
    }
    contest
        .divideBy("copying", COPY)
        .divideBy("Smile", SMILE)
        .divideBy("release", SCORING + ", last release")
        .divideBy("aggregate", AGGREGATE)
        .run("p = " + population.width);
  }

  private Callable<Double> copy(Map<String, String> clients) {
    return () -> rig.peerRate(to -> Peers.copy(OBSERVATIONS, to), clients, OBSERVATIONS, count);
  }

  private Callable<Double> smile(QDA model, ObjectMapper json, Map<String, String> clients) {
    return () ->
        rig.peerRate(
            to -> Peers.smile(OBSERVATIONS, to, json, model, population),
            clients,
            OBSERVATIONS,
            count / 2);
  }

  private Callable<Double> scoring(Build build, Map<String, String> changes) throws Exception {
    TrainedPipeline pipeline = TrainedPipeline.of(rig, build, workload, changes);
    Map<String, String> run = Map.of("feedback.window", "0", "topic.observations", OBSERVATIONS);
    return () -> pipeline.rate(run, OBSERVATIONS, count, "predictions");
  }

  private Callable<Double> training() throws Exception {
    rig.fill(EXAMPLES, count, false, workload::example);
    TrainedPipeline pipeline = TrainedPipeline.of(rig, Build.TODAY, workload, QDA_ALONE);
    return () -> pipeline.rate(Map.of("topic.labels", EXAMPLES), EXAMPLES, count, "labels");
  }

  private Callable<Double> aggregate() throws Exception {
    String few = rig.fill("few", count / 40, false, workload::example);
    return () ->
        rig.peerRate(
            to -> Peers.aggregate(few, to, population), Map.of(), ".*-repartition", count / 40);
  }
}
