package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import dev.discern.cli.live.Watcher;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * From when a record was due to be sent to when a read-committed consumer has its result, at a
 * fixed pace that does not wait for results. One observation in ten is labelled, so that Discern,
 * with the settings of {@code init}, grows trees and switches models all the while.
 */
final class LatencyBench {
  private static final int RATE = 5000;
  private static final int LABELLED_ONE_IN = 10;

  private static final int WARM_UP = 4 * RATE;
  private static final int COUNT = WARM_UP + 15 * RATE;
  private static final String COPY = "Copying app";
  private static final Map<String, String> LOW_LATENCY =
      Map.of("kafka.processing.guarantee", "at_least_once", "kafka.linger.ms", "0");

  private final Rig rig;
  private final Population population;
  private final IntFunction<byte[]> records;
  private final Map<String, List<double[]>> details = new HashMap<>();

  private LatencyBench(Rig rig, int width) {
    this.rig = rig;
    population = new Population(width, 5);
    records = population.records(false);
  }

  static void run() throws Exception {
    for (String width : System.getProperty("widths", "16,64").split(",", -1)) {
      try (Rig rig = new Rig()) {
        new LatencyBench(rig, Integer.parseInt(width)).compare();
      }
    }
  }

  private void compare() throws Exception {
    Settings written =
        TrainedPipeline.of(rig, Build.TODAY, Workload.of(population, i -> i % 5), Map.of())
            .settings();
    Map<String, Callable<Double>> contenders = new LinkedHashMap<>();
    contenders.put(
        COPY,
        () -> {
          Settings settings = rig.application(written);
          try (var unused =
              rig.start(
                  Peers.copy(Topics.of(settings).observations(), Topics.of(settings).predictions()),
                  settings,
                  Map.of())) {
            return measure(COPY, settings, () -> null);
          }
        });
    for (var profile :
        List.of(
            Map.entry("Discern", written),
            Map.entry("Discern, low-latency profile", written.with(LOW_LATENCY)))) {
      contenders.put(
          profile.getKey(),
          () -> {
            Settings settings = rig.published(Build.TODAY, profile.getValue());
            try (Pipeline pipeline = Pipeline.start(settings)) {
              return measure(profile.getKey(), settings, pipeline::model);
            }
          });
    }
    contenders.keySet().removeIf(name -> !name.matches(System.getProperty("only", ".*")));
    Map<String, double[]> p99 = Figures.interleave(contenders);
    Figures.heading(
        "p = " + population.width,
        "p50, ms",
        "p99, ms",
        "Slowest, ms",
        "p99 ÷ copying",
        "Slowest label to model, ms");
    p99.forEach(
        (name, own) -> {
          List<double[]> runs = requireNonNull(details.get(name)).subList(1, 1 + Figures.ROUNDS);
          IntFunction<Double> median =
              i -> Figures.median(runs.stream().mapToDouble(run -> run[i]).toArray());
          Figures.row(
              name,
              median.apply(0),
              Figures.median(own),
              median.apply(1),
              Figures.ratio(own, requireNonNull(p99.get(COPY))),
              name.equals(COPY) ? "" : median.apply(2));
        });
  }

  private double measure(String name, Settings settings, Supplier<@Nullable TrainedModel> serving)
      throws Exception {
    Topics topics = Topics.of(settings);
    double[] millis = new double[COUNT];
    double slowestLabel = 0;
    try (Watcher results = new Watcher(settings, topics.predictions())) {
      rig.send(topics.observations(), COUNT, records.apply(0));
      Rig.until(() -> results.poll().iterator().hasNext());
      long start = System.nanoTime();
      CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> send(topics, start));
      long learned = WARM_UP / LABELLED_ONE_IN;
      for (int received = 0; received < COUNT; ) {
        Iterable<ConsumerRecord<String, String>> polled = results.poll();
        double now = (double) (System.nanoTime() - start) / 1e6;
        for (ConsumerRecord<String, String> result : polled) {
          int i = Integer.parseInt(result.key());
          millis[i] = now - 1000.0 * i / RATE;
          received++;
        }
        TrainedModel model = serving.get();
        if (model != null && model.examples() - Workload.EXAMPLES > learned) {
          slowestLabel =
              Math.max(slowestLabel, now - 1000.0 * LABELLED_ONE_IN * (double) learned / RATE);
          learned = model.examples() - Workload.EXAMPLES;
        }
      }
      sending.join();
    }
    double[] sorted = Arrays.stream(millis, WARM_UP, COUNT).sorted().toArray();
    details
        .computeIfAbsent(name, unused -> new ArrayList<>())
        .add(new double[] {sorted[sorted.length / 2], sorted[sorted.length - 1], slowestLabel});
    return sorted[sorted.length * 99 / 100];
  }

  private void send(Topics topics, long start) {
    for (int i = 0; i < COUNT; i++) {
      long early = start + 1_000_000_000L * i / RATE - System.nanoTime();
      if (early > 0) {
        LockSupport.parkNanos(early + 500_000); // A little longer, to send a few at each waking.
      }
      rig.send(topics.observations(), i, records.apply(i));
      if (i % LABELLED_ONE_IN == LABELLED_ONE_IN - 1) {
        // One of each ten in turn, so that every class has labels.
        int labelled = i - i / LABELLED_ONE_IN % LABELLED_ONE_IN;
        rig.send(topics.labels(), labelled, population.truth(labelled));
      }
    }
  }
}
