package dev.discern.system.stack;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.Main;
import dev.discern.core.internal.settings.Settings;
import dev.discern.system.CommittedRecords;
import dev.discern.system.Jvm;
import dev.discern.system.OnBroker;
import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** A test class with a broker, PostgreSQL and Kafka Connect of its own, and a user's shell. */
abstract class OnStack extends OnBroker {
  /** The topic to which the guide's connector writes. */
  static final String CHANGES = "shop.public.orders";

  @TempDir static Path databaseFolder;
  static Postgres postgres;
  static ConnectWorker connect;
  static Rest dashboard;

  @BeforeAll
  static void startStack() throws Exception {
    Project.program("curl");
    postgres = new Postgres(databaseFolder);
    connect = new ConnectWorker(folder, broker.bootstrapServers());
    dashboard = Rest.onFreePort();
    // The checkout's launcher could start a build, in the midst of the one that runs these tests.
    String launcher =
        "#!/bin/sh\nexec '%s/bin/java' -Xmx640m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC %s \"$@\"\n"
            .formatted(System.getProperty("java.home"), Main.class.getName());
    Files.writeString(folder.resolve("discern"), launcher).toFile().setExecutable(true);
  }

  @AfterAll
  static void stopStack() throws Exception {
    if (connect != null) {
      connect.close();
      connect = null;
    }
    if (postgres != null) {
      postgres.close();
      postgres = null;
    }
  }

  /** Runs commands as the manual prints them, but with this class's ports. */
  static Command sh(String commands) throws Exception {
    return Command.run(shell(commands));
  }

  /** Starts a command that runs the pipeline, and waits until that is ready. */
  static AutoCloseable start(String command) throws IOException {
    Path log = folder.resolve("run.log");
    Process run =
        shell("exec " + command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(run::destroyForcibly));
    patiently()
        .failFast(() -> assertThat(run.isAlive()).as(Files.readString(log)).isTrue())
        .until(() -> Jvm.get(dashboard.port(), "/health/ready").startsWith("200 "));
    return () -> run.destroyForcibly().waitFor();
  }

  private static ProcessBuilder shell(String commands) {
    Map<String, Integer> ports =
        Map.of("5432", postgres.port(), "8083", connect.rest.port(), "8080", dashboard.port());
    String local =
        Pattern.compile("\\b(5432|8083|8080)\\b")
            .matcher(commands.replace("localhost", "127.0.0.1"))
            .replaceAll(port -> ports.get(port.group()).toString());
    ProcessBuilder shell = new ProcessBuilder("sh", "-ec", local).directory(folder.toFile());
    shell
        .environment()
        .putAll(
            Map.of(
                "CLASSPATH", System.getProperty("java.class.path"),
                "XDG_STATE_HOME", folder.resolve("state").toString(),
                "DISCERN_KAFKA_BOOTSTRAP_SERVERS", broker.bootstrapServers(),
                "DISCERN_HTTP_PORT", String.valueOf(dashboard.port())));
    return shell;
  }

  /** Waits until the check passes, and no longer than the connectors run. */
  static void eventually(ThrowingRunnable check) {
    patiently()
        .pollInterval(Duration.ofMillis(500))
        .failFast(connect::assertNoFailure)
        .untilAsserted(check);
  }

  /** What is on the topic now. */
  static List<ConsumerRecord<String, String>> records(String topic) {
    return CommittedRecords.read(broker.connect(Settings.of(Map.of())), topic, 0);
  }

  /** Waits until the connector has made its topic, and has put that many records on it. */
  static void awaitChanges(int count) {
    eventually(
        () ->
            assertThat(connect.rest.get("/connectors/orders/topics").toString()).contains(CHANGES));
    eventually(() -> assertThat(records(CHANGES)).hasSize(count));
  }
}
