package dev.discern.streams.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KafkaInternalsTest {
  /** An application's framework picks the version of Kafka, and internal classes change with it. */
  @Test
  void theLibraryNamesNoneOfKafkasInternalPackages() throws IOException {
    Pattern internal = Pattern.compile("org\\.apache\\.kafka[\\w.]*\\.internals?\\.");
    try (Stream<Path> files = Files.walk(Project.root().resolve("modules/streams/src/main"))) {
      assertThat(files.filter(Files::isRegularFile))
          .isNotEmpty()
          .allSatisfy(file -> assertThat(file).content().doesNotContainPattern(internal));
    }
  }
}
