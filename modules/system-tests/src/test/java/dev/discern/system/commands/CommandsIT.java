package dev.discern.system.commands;

import static dev.discern.system.Waiting.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.system.Jvm;
import dev.discern.system.TestPorts;
import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands as separate processes. */
class CommandsIT {
  @TempDir Path folder;

  @Test
  void kcatFeedsRunWhichStopsCleanly() throws Exception {
    String kcat = Project.program("kcat").toString();
    String broker = "127.0.0.1:" + TestPorts.reserve();
    int http = TestPorts.reserve();
    try (Jvm run =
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
            "state.dir=" + folder.resolve("state"))) {
      patiently()
          .until(
              () -> Jvm.get(http, "/health/ready"),
              answer -> answer.startsWith("200 ") && answer.contains("ready"));
      assertThat(Jvm.get(http, "/api/model")).startsWith("404");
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
      patiently()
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
      patiently().until(() -> Jvm.get(http, "/api/model").contains("\"examples\":12"));
      assertThat(Invocation.of("demo", "--port", http).err())
          .contains("Cannot listen")
          .hasLineCount(1);
      run.signal("TERM");
      assertThat(run.exitCode()).as(run.output()).isIn(0, 143);
      assertThat(Files.exists(folder.resolve("state/broker/.kafka_cleanshutdown"))).isTrue();
    }
  }

  @Test
  void theDemoShowsPredictionsAndTheErrorRate() throws Exception {
    try (Jvm demo = discern("demo", "--port", "0")) {
      patiently()
          .untilAsserted(
              () ->
                  assertThat(demo.output())
                      .containsPattern("predicted .* error rate [\\d.]+% of 51"));
    }
  }

  private Jvm discern(String... words) throws IOException {
    return new Jvm(folder.resolve("output"), List.of(words));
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
}
