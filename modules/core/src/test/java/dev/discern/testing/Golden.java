package dev.discern.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files in the module's src/test/golden that hold a stored format as a release wrote it. */
public final class Golden {
  private Golden() {}

  /**
   * The stored bytes. With -Dgolden=add a file that is missing is written from today's bytes; one
   * that exists is never replaced.
   */
  public static byte[] bytes(String name, byte[] today) {
    Path file = Path.of("src/test/golden", name);
    try {
      if (!Files.exists(file) && "add".equals(System.getProperty("golden"))) {
        Files.createDirectories(file.getParent());
        Files.write(file, today);
      }
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
