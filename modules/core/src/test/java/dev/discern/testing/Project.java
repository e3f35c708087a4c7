package dev.discern.testing;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Finds what tests need from outside their module. What is absent skips a test, or fails it in CI.
 */
public final class Project {
  private Project() {}

  public static Path root() {
    return Path.of(System.getProperty("project.root", "../..")).toAbsolutePath().normalize();
  }

  /** A path below the folder of reference data beside the checkout, such as "reference/iris". */
  public static Path shared(String path) {
    Path found = root().resolveSibling("shared").resolve(path);
    return Files.exists(found) ? found : absent("../shared/" + path);
  }

  /** The folder with the jars of a released commit. */
  public static Path releaseJars(String commit) {
    Path found = root().resolve("target/releases").resolve(commit);
    return Files.exists(found) ? found : absent("the released jars; run .ci/build-releases");
  }

  /** A folder of Kafka Connect's, its plugins' or the schema registry's jars. */
  public static Path stack(String part) {
    Path found = root().resolve("target/stack").resolve(part);
    return Files.exists(found) ? found : absent("target/stack/" + part + "; run .ci/fetch-stack");
  }

  /** A program on the PATH. */
  public static Path program(String name) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
        .map(folder -> Path.of(folder, name))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseGet(() -> absent("the program " + name));
  }

  private static Path absent(String what) {
    if (System.getenv("CI") != null) {
      throw new AssertionError("CI needs " + what);
    }
    return abort("Skipped: needs " + what);
  }
}
