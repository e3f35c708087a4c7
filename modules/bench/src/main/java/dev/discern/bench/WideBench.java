package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.Topics;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;

/** What wide models write to Kafka, beside what they read, at a trickle and at full speed. */
final class WideBench {
  private static final int SECONDS = 20;

  private WideBench() {}

  static void run() throws Exception {
    Figures.heading(
        "Model",
        "Rows/s",
        "Input, MB",
        "Changelogs ÷ input",
        "Reports ÷ input",
        "Models ÷ input",
        "Models published");
    for (String kind : List.of("lda", "qda")) {
      Population population =
          kind.equals("lda") ? new Population(1024, 200) : new Population(256, 20);
      IntFunction<byte[]> records = population.records(true);
      for (int rate : new int[] {20, 1000}) {
        try (Rig rig = new Rig()) {
          Settings settings = rig.application(population.settings().with(ModelSettings.KIND, kind));
          Topics topics = Topics.of(settings);
          long version;
          try (Pipeline pipeline = Pipeline.start(settings)) {
            long start = System.nanoTime();
            for (int i = 0; i < rate * SECONDS; i++) {
              LockSupport.parkNanos(start + 1_000_000_000L * i / rate - System.nanoTime());
              rig.send(topics.labels(), null, records.apply(i));
            }
            Rig.until(
                () ->
                    pipeline.model() != null
                        && requireNonNull(pipeline.model()).examples() == (long) rate * SECONDS);
            version = pipeline.models().version();
          }
          double input = (double) rig.topicBytes(topics.labels());
          Figures.row(
              "%s, p = %d, K = %d".formatted(kind, population.width, population.classes),
              rate,
              input / 1e6,
              (double) rig.topicBytes(".*-changelog") / input,
              (double) rig.topicBytes(".*-repartition") / input,
              (double) rig.topicBytes(topics.models()) / input,
              version);
        }
      }
    }
  }
}
