package dev.discern.system.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.discern.cli.Main;
import dev.discern.cli.command.Ports;
import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands as separate processes. */
class CommandsIT {
  @TempDir Path folder;

  @Test
  void kcatFeedsRunWhichStopsCleanly() throws Exception {
    String kcat = Project.program("kcat").toString();
    String broker = "127.0.0.1:" + Ports.free("127.0.0.1", 0);
    int http = Ports.free("127.0.0.1", 0);
    Process run =
        discern(
            "run",
            "--embedded",
            "--config",
            Project.root().resolve("config/flowers.properties").toString(),
            "--set",
            "kafka.bootstrap.servers=" + broker,
            "--set",
            "http.port=" + http,
            "--set",
            "state.dir=" + folder.resolve("state"));
    try {
      await()
          .atMost(Duration.ofSeconds(90))
          .ignoreExceptions()
          .until(() -> get(http, "/health/ready").contains("ready"));
      assertThatThrownBy(() -> get(http, "/api/model")).isInstanceOf(FileNotFoundException.class);
      pipe(
          "42:{\"length\":5.0,\"width\":3.4}\n",
          kcat,
          "-b",
          broker,
          "-P",
          "-K:",
          "-t",
          "discern.observations");
      // One partition, so that the first model cannot come from two rows that happen to mislead.
      pipe(
          Files.readString(Project.root().resolve("config/flowers.jsonl")),
          kcat,
          "-b",
          broker,
          "-P",
          "-p",
          "0",
          "-t",
          "discern.labels");
      await()
          .atMost(Duration.ofSeconds(60))
          .untilAsserted(
              () ->
                  assertThat(
                          pipe(
                              "",
                              kcat,
                              "-b",
                              broker,
                              "-C",
                              "-e",
                              "-q",
                              "-t",
                              "discern.predictions"))
                      .contains("\"id\":\"42\",\"class\":\"setosa\""));
      assertThat(
              Invocation.of(
                      "send",
                      Project.root().resolve("config/flowers.jsonl"),
                      "--to",
                      "labels",
                      "--set",
                      "kafka.bootstrap.servers=" + broker)
                  .exit())
          .isZero();
      await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> get(http, "/api/model").contains("\"examples\":12"));
      assertThat(Invocation.of("demo", "--port", http).err())
          .contains("Cannot listen")
          .hasLineCount(1);
      run.destroy();
      assertThat(run.waitFor(60, TimeUnit.SECONDS)).isTrue();
      assertThat(Files.exists(folder.resolve("state/broker/.kafka_cleanshutdown"))).isTrue();
    } finally {
      run.destroyForcibly();
    }
  }

  @Test
  void theDemoShowsPredictionsAndTheErrorRate() throws Exception {
    Process demo = discern("demo", "--port", "0");
    try {
      await()
          .atMost(Duration.ofSeconds(90))
          .untilAsserted(
              () ->
                  assertThat(Files.readString(folder.resolve("output")))
                      .containsPattern("predicted .* error rate [\\d.]+% of 51"));
    } finally {
      demo.destroy();
      demo.waitFor();
    }
  }

  private Process discern(String... args) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    command.addAll(List.of(args));
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("output").toFile())
        .start();
  }

  private static String pipe(String input, String... command) throws Exception {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  private static String get(int port, String path) throws IOException {
    try (var body = URI.create("http://127.0.0.1:" + port + path).toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }
}
