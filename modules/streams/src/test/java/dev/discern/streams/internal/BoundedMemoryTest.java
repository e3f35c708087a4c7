package dev.discern.streams.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class BoundedMemoryTest {
  @Test
  void aMillionLabelsOrLevelsAndOversizedRecordsFitInASmallHeap(@TempDir Path folder)
      throws Exception {
    Path log = folder.resolve("flood.log");
    Process flood =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Flood.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(flood.waitFor(5, TimeUnit.MINUTES)).isTrue();
      assertThat(flood.exitValue()).as(Files.readString(log)).isZero();
    } finally {
      flood.destroyForcibly();
    }
  }
}
