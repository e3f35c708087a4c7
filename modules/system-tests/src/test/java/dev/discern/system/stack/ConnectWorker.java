package dev.discern.system.stack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.system.Jvm;
import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A standalone worker of Kafka Connect, with Debezium's connectors. */
final class ConnectWorker implements AutoCloseable {
  /** The values of Kafka's connect-standalone.properties, but for addresses and paths. */
  private static final String SETTINGS =
      """
      key.converter=org.apache.kafka.connect.json.JsonConverter
      value.converter=org.apache.kafka.connect.json.JsonConverter
      key.converter.schemas.enable=true
      value.converter.schemas.enable=true
      offset.flush.interval.ms=10000
      bootstrap.servers=%s
      listeners=%s
      offset.storage.file.filename=%s
      plugin.path=%s
      """;

  final Rest rest = Rest.onFreePort();
  private final Path settings;
  private Jvm process;

  ConnectWorker(Path folder, String brokers) throws IOException {
    settings =
        Files.writeString(
            folder.resolve("connect.properties"),
            SETTINGS.formatted(
                brokers, rest.url(), folder.resolve("connect.offsets"), Project.stack("plugins")));
    start();
  }

  private void start() throws IOException {
    process =
        new Jvm(
            Project.stack("connect") + "/*",
            "org.apache.kafka.connect.cli.ConnectStandalone",
            settings.resolveSibling("connect.log"),
            List.of(settings.toString()));
    rest.await(process, "/health");
  }

  /** As after kill -9. A standalone worker keeps its offsets, and forgets its connectors. */
  void crashAndRestart() throws IOException {
    process.kill();
    start();
  }

  /** Fails with the stack trace of any connector or task that has failed. */
  void assertNoFailure() throws Exception {
    assertThat(rest.get("/connectors?expand=status").findValuesAsText("trace")).isEmpty();
  }

  @Override
  public void close() {
    process.close();
  }
}
