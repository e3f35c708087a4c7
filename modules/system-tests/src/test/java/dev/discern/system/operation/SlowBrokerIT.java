package dev.discern.system.operation;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.Settings;
import dev.discern.system.Jvm;
import dev.discern.system.OnBroker;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A broker that takes longer to answer than a command waits by default, or never answers. */
class SlowBrokerIT extends OnBroker {
  private static final String TIMEOUT = "kafka.default.api.timeout.ms";
  private static final Duration SLOW = Duration.ofSeconds(7);
  private static final Duration NEVER = Duration.ofDays(1);

  @Test
  void runWaitsAndSaysSo() throws Exception {
    // The second connection is the first of those with which the pipeline sets itself up.
    try (SlowProxy proxy = new SlowProxy(broker.bootstrapServers(), 2, SLOW)) {
      Settings settings = through(proxy, "waits");
      try (Jvm run = run(settings)) {
        awaitOutput(run, "the dashboard is at");
        assertThat(run.output()).contains(proxy.address() + " has not answered in 6 s");
        Flowers.train(broker.connect(settings));
        Flowers.observe(settings, "first", Flowers.SETOSA);
        assertThat(Flowers.predictedUpTo(settings, "first")).containsExactly("first");
      }
    }
  }

  @Test
  void anotherCommandNamesTheSettingThatMakesItWait() throws Exception {
    try (SlowProxy proxy = new SlowProxy(broker.bootstrapServers(), 2, SLOW)) {
      Settings settings = through(proxy, "hurried");
      Invocation hurried = Flowers.invoke(settings, "tail", "rejects", "--no-follow");
      assertThat(hurried.exit()).isEqualTo(1);
      assertThat(hurried.err()).hasLineCount(1).contains(TIMEOUT, "kafka.bootstrap.servers");

      // Kafka by itself refuses a value under its time-out of one request, which is 30 s.
      Flowers.train(settings.with(Map.of(TIMEOUT, "29000")));
    }
  }

  @Test
  void runGivesUpOnAnAddressThatNeverAnswers() throws Exception {
    try (SlowProxy proxy = new SlowProxy(broker.bootstrapServers(), Integer.MAX_VALUE, NEVER)) {
      Invocation run = Flowers.invoke(through(proxy, "lost").with(Map.of(TIMEOUT, "1000")), "run");
      assertThat(run.exit()).isEqualTo(1);
      assertThat(run.err()).contains(proxy.address(), "kafka.security.protocol", TIMEOUT);
    }
  }

  @Test
  void aSignalStopsRunWhileItWaits() throws Exception {
    try (SlowProxy proxy = new SlowProxy(broker.bootstrapServers(), Integer.MAX_VALUE, NEVER);
        Jvm run = run(through(proxy, "stopped"))) {
      awaitOutput(run, "still trying");
      run.signal("TERM");
      assertThat(run.exitCode()).isEqualTo(143);
      assertThat(run.output()).contains("Stopped.");
    }
  }

  private static Settings through(SlowProxy proxy, String name) {
    return Flowers.settings(name, folder).with(Map.of("kafka.bootstrap.servers", proxy.address()));
  }

  private static Jvm run(Settings settings) throws IOException {
    return new Jvm(folder.resolve("run.log"), Jvm.words(settings, "run"));
  }

  private static void awaitOutput(Jvm run, String text) {
    patiently()
        .failFast(() -> assertThat(run.isAlive()).as(run.output()).isTrue())
        .until(run::output, output -> output.contains(text));
  }
}
