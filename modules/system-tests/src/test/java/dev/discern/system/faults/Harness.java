package dev.discern.system.faults;

import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.topics.TopicSetup;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Plays a scenario from an empty broker to the verdict, and prints what it measured. */
final class Harness {
  private static final int OPENING_ROWS = 2000;

  private Harness() {}

  static Checker.Verdict run(Scenario scenario, String guarantee) throws Exception {
    Path folder =
        Path.of("target", "faults", scenario.name() + "-" + scenario.seed() + "-" + guarantee)
            .toAbsolutePath();
    Settings settings = scenario.settings().with(Map.of("kafka.processing.guarantee", guarantee));
    System.out.printf("%s, seed %d, %s%n", scenario.name(), scenario.seed(), guarantee);
    try (Rig rig = new Rig(folder, settings, scenario)) {
      rig.start(1);
      TopicSetup.ensure(rig.settings);
      try (Load load = new Load(rig, scenario);
          Lookout lookout = new Lookout(rig)) {
        load.open(OPENING_ROWS);
        rig.await("a model of every class")
            .until(() -> rig.allAnswer("/api/model", "\"examples\":" + OPENING_ROWS));
        load.start();
        Injector injector = new Injector(rig, load, lookout, scenario.seed());
        for (Fault fault : scenario.faults()) {
          injector.inject(fault);
        }
        load.finish();
        injector.recoveries().forEach(Harness::print);
      }
      Checker.Verdict verdict = checkWhenQuiet(rig, Duration.ofSeconds(4));
      if (!verdict.violations().isEmpty()) {
        // A wide model or an open transaction can be due after a short silence.
        verdict = checkWhenQuiet(rig, Duration.ofSeconds(25));
      }
      System.out.println(verdict);
      return verdict;
    }
  }

  private static Checker.Verdict checkWhenQuiet(Rig rig, Duration silence) {
    AtomicLong written = new AtomicLong();
    rig.await("the pipeline to finish")
        .pollInterval(Duration.ofMillis(500))
        .during(silence)
        .until(
            () -> {
              long now = rig.written();
              return written.getAndSet(now) == now && rig.allAnswer("/health/ready", "200 ");
            });
    return Checker.check(Evidence.read(rig), rig.settings);
  }

  private static void print(Fault fault, List<Double> seconds) {
    List<Double> sorted = seconds.stream().sorted().toList();
    System.out.printf(
        Locale.ROOT,
        "%-23s %2d times, scoring again after %.1f s (median), %.1f s (longest)%n",
        fault,
        sorted.size(),
        (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2,
        sorted.get(sorted.size() - 1));
  }
}
