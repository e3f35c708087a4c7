package dev.discern.system.stack;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** What a program that ended well has printed. */
record Command(String out, String err) {
  /** Runs the program to its end, and fails the test unless it exits with 0. */
  static Command run(ProcessBuilder program) throws Exception {
    Path out = Files.createTempFile("out", null);
    Path err = Files.createTempFile("err", null);
    Process process = program.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("%s ends", program.command()).isTrue();
      Command command = new Command(Files.readString(out).strip(), Files.readString(err));
      assertThat(process.exitValue()).as("%s: %s", program.command(), command).isZero();
      return command;
    } finally {
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }
}
