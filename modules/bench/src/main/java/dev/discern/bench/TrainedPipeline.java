package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.topics.Topics;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;

/**
 * A build with the settings that its {@code init} writes for a workload, and the model that its
 * pipeline has learned from the first examples.
 */
record TrainedPipeline(Rig rig, Build build, Settings settings) {
  private static final int FIRST_EXAMPLES = 500;

  /**
   * @param changes to what {@code init} writes
   */
  static TrainedPipeline of(Rig rig, Build build, Workload workload, Map<String, String> changes)
      throws Exception {
    Path folder = Files.createTempDirectory(rig.folder, "trained");
    Path examples =
        Files.write(
            folder.resolve("examples.jsonl"),
            IntStream.range(0, Workload.EXAMPLES)
                .mapToObj(i -> new String(workload.example(i), UTF_8))
                .toList());
    Properties written = new Properties();
    written.load(new StringReader(build.run("init", examples, "--label", "label")));
    Map<String, String> given = new HashMap<>();
    written.stringPropertyNames().forEach(key -> given.put(key, written.getProperty(key)));
    Settings settings = Settings.of(given).with(changes);

    Path model = folder.resolve("model.json");
    Settings learning = rig.application(settings);
    try (Build.Instance pipeline = build.start(learning)) {
      // A blend learns its weights only from rows that come after a model.
      for (int sent = 0, upTo = FIRST_EXAMPLES; upTo <= Workload.EXAMPLES; upTo *= 2) {
        for (; sent < upTo; sent++) {
          rig.send(Topics.of(learning).labels(), null, workload.example(sent));
        }
        int learned = sent;
        Rig.until(() -> pipeline.examples() >= learned);
      }
      pipeline.writeModel(model);
    }
    rig.clear(learning);
    return new TrainedPipeline(
        rig, build, settings.with(PipelineSettings.INITIAL_MODEL, model.toString()));
  }

  /** The settings of a new application that has published the model, and has stopped. */
  Settings application(Map<String, String> changes) throws Exception {
    return rig.published(build, settings).with(changes);
  }

  /**
   * Records a second of a new application, which is then deleted.
   *
   * @param changes name the input topics
   * @param input the topic that is worked off
   * @param total the member of the totals that must then show every record
   */
  double rate(Map<String, String> changes, String input, int count, String total) throws Exception {
    Settings application = application(changes);
    double rate;
    try (Build.Instance pipeline = build.start(application)) {
      rate = rate(pipeline, application, input, 0, count, total, count);
    }
    rig.clear(application);
    return rate;
  }

  /**
   * Records a second of a pipeline that has just been started, once its stores are open. Labels can
   * wait inside the join, so outcomes count as done only when the metrics show them, which adds up
   * to a second.
   *
   * @param done the records of the input that had been read before
   */
  double rate(
      Build.Instance pipeline,
      Settings application,
      String input,
      long done,
      int count,
      String total,
      long expected)
      throws Exception {
    Rig.until(pipeline::ready);
    Callable<Boolean> joined = rig.joinCatchesUp(application);
    double rate =
        Rig.rate(
            count,
            () -> {
              long read = rig.committed(application, input) - done;
              boolean finished =
                  read >= count
                      && (total.equals("outcomes")
                          ? pipeline.total(total) >= expected
                          : joined.call());
              return finished ? count : Math.min(read, count - 1);
            });
    Rig.until(() -> pipeline.total(total) == expected);
    return rate;
  }
}
