package dev.discern.system.operation;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.HttpServer;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.Jvm;
import dev.discern.system.OnBroker;
import dev.discern.system.TestPorts;
import dev.discern.testing.StandInRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** An instance either processes records, or says that it does not, or exits. */
class HealthIT extends OnBroker {
  private static final Map<String, String> TRIPWIRE =
      Map.of("kafka.partitioner.class", Tripwire.class.getName());

  @Test
  void aThreadThatDiesIsReplacedAndNothingIsLost() {
    Settings settings = trained("replaced");
    Tripwire.LEFT.set(1);
    try (Pipeline pipeline = Pipeline.start(settings.with(TRIPWIRE))) {
      Flowers.observe(settings, "1", Flowers.SETOSA);
      assertThat(Flowers.predictedUpTo(settings, "1")).containsExactly("1");
      assertThat(Tripwire.LEFT).hasValue(0);
      patiently().until(() -> pipeline.ready() && pipeline.model().examples() == 6);
    }
  }

  @Test
  void aStuckThreadFailsLivenessUntilItGoesOn() {
    Settings settings =
        trained("stuck")
            .with(
                Map.of(
                    "kafka.partitioner.class", Stall.class.getName(), "health.stuck-after", "2s"));
    try (Pipeline pipeline = Pipeline.start(settings);
        HttpServer unused = new HttpServer(settings, pipeline)) {
      patiently().until(() -> pipeline.ready() && pipeline.model() != null);
      Flowers.observe(settings, "1", Flowers.SETOSA);
      try {
        patiently()
            .until(
                () -> Flowers.get(settings, "/health/live").startsWith("503 A processing thread"));
      } finally {
        Stall.END.complete(null);
      }
      patiently().until(() -> Flowers.get(settings, "/health/live").startsWith("200"));
      assertThat(Flowers.predictedUpTo(settings, "1")).containsExactly("1");
    }
  }

  @Test
  void threadsThatKeepDyingEndTheProcess() throws Exception {
    Settings settings = trained("doomed");
    Flowers.observe(settings, "1", Flowers.SETOSA);
    List<String> words =
        Jvm.words(settings.with(TRIPWIRE), "-D" + Tripwire.PROPERTY + "=1000", "run");
    try (Jvm run = new Jvm(folder.resolve("doomed.log"), words)) {
      assertThat(run.exitCode()).isEqualTo(1);
      assertThat(run.output())
          .contains("Replacing a thread that died")
          .endsWith("discern: The pipeline stopped: java.lang.ArithmeticException: tripped\n");
    }
  }

  @Test
  void anInstanceIsNotReadyWhileTheBrokerIsDown() throws Exception {
    int port = TestPorts.reserve();
    Path data = folder.resolve("mortal");
    Settings settings =
        Flowers.settings("outage", folder)
            .with(Map.of("kafka.bootstrap.servers", "127.0.0.1:" + port));
    EmbeddedBroker mortal = EmbeddedBroker.start(port, data);
    try (Jvm run = new Jvm(folder.resolve("outage.log"), Jvm.words(settings, "run"))) {
      awaitHealth(run, settings, "200");
      mortal.close();
      awaitHealth(run, settings, "503");
      assertThat(Flowers.get(settings, "/health/live")).startsWith("200");
      mortal = EmbeddedBroker.start(port, data);
      awaitHealth(run, settings, "200");
      Flowers.train(settings);
      Flowers.observe(settings, "1", Flowers.SETOSA);
      assertThat(Flowers.predictedUpTo(settings, "1")).containsExactly("1");
      assertThat(run.isAlive()).isTrue();
    } finally {
      mortal.close();
    }
  }

  @Test
  void recordsWaitWhileTheSchemaRegistryIsDown() throws Exception {
    StandInRegistry registry = new StandInRegistry();
    registry.status = 503;
    var schema =
        registry.register(
            7,
            "{'type':'record','name':'Flower','fields':[{'name':'length','type':'double'},{'name':'width','type':'double'}]}");
    Settings settings =
        trained("registry")
            .with(Map.of("schema.registry.url", registry.url(), "health.stuck-after", "4s"));
    try (registry;
        Pipeline pipeline = Pipeline.start(settings)) {
      patiently().until(() -> pipeline.ready() && pipeline.model() != null);
      Flowers.observe(
          settings, "framed", StandInRegistry.frame(7, schema, "{'length':5.0,'width':3.4}"));
      patiently().until(() -> pipeline.obstacle().orElse("").contains("registry"));
      assertThat(pipeline.obstacle().orElseThrow())
          .containsPattern("topic \\S*observations, partition \\d+, offset 0");
      // The outage outlasts the transaction timeout, as a real one would.
      patiently().during(Duration.ofSeconds(8)).until(() -> !pipeline.ready());
      assertThat(pipeline.stuck()).isEmpty();
      registry.status = 200;
      assertThat(Flowers.predictedUpTo(settings, "framed")).containsExactly("framed");
      patiently().until(() -> pipeline.quality().summary().at("/total/predictions").asInt() == 1);
      assertThat(pipeline.quality().summary().at("/total/rejects")).isEmpty();
      patiently().until(pipeline::ready);

      // The registry now hides a schema, as Karapace does from credentials with no right to it.
      for (int i = 0; i < 10; i++) {
        Flowers.observe(settings, "hidden", StandInRegistry.frame(8, new byte[16]));
      }
      patiently().until(() -> pipeline.obstacle().orElse("").contains("lack the right"));
      Flowers.observe(
          settings, "hidden", StandInRegistry.frame(7, schema, "{'length':5.0,'width':3.4}"));
      patiently().until(pipeline::ready);
    }
  }

  private static void awaitHealth(Jvm run, Settings settings, String status) {
    patiently()
        .failFast(() -> assertThat(run.isAlive()).as(run.output()).isTrue())
        .until(() -> Flowers.get(settings, "/health/ready"), got -> got.startsWith(status));
  }

  private static Settings trained(String name) {
    Settings settings = broker.connect(Flowers.settings(name, folder));
    Flowers.train(settings);
    return settings;
  }
}
