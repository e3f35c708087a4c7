package dev.discern.system.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.system.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files of a million distinct values, under a heap of 512 MiB. */
class HugeFilesIT {
  @TempDir private Path folder;

  @Test
  void aMillionLabelsAreRefused() throws Exception {
    try (Jvm fit = fit(i -> i % 7 + ",s,class" + i)) {
      assertThat(fit.exitCode()).as(fit.output()).isEqualTo(2);
      assertThat(fit.output()).contains("limits.classes");
    }
  }

  @Test
  void aMillionLevelsGiveASmallModel() throws Exception {
    try (Jvm fit = fit(i -> i % 7 + ",shop" + i + ",class" + i % 2)) {
      assertThat(fit.exitCode()).as(fit.output()).isZero();
      assertThat(Files.size(folder.resolve("model.json"))).isLessThan(8 << 20);
    }
  }

  private Jvm fit(IntFunction<String> row) throws IOException {
    Path file = folder.resolve("rows.csv");
    Stream<String> rows = IntStream.range(0, 1_000_000).mapToObj(row);
    Files.write(file, Stream.concat(Stream.of("a,shop,label"), rows).toList());
    return new Jvm(
        folder.resolve("fit.log"),
        List.of(
            "-Xmx512m",
            "fit",
            file.toString(),
            "--set=features=a,shop",
            "--set=feature.shop.type=category",
            "--out",
            folder.resolve("model.json").toString()));
  }
}
