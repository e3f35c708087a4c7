package dev.discern.cli.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive's script, with a Java that only prints its arguments. */
class LaunchScriptTest {
  private static final Path DIST = Project.root().resolve("modules/cli/src/dist");

  @TempDir Path folder;

  private Path java(String version) throws IOException {
    Path home = folder.resolve("my java");
    Path java = Files.createDirectories(home.resolve("bin")).resolve("java");
    Files.writeString(java, "#!/bin/sh\nprintf '%s\\n' \"$@\"\n").toFile().setExecutable(true);
    Files.writeString(home.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");
    return home;
  }

  private List<String> launch(Path javaHome) throws IOException {
    return launch(javaHome, "");
  }

  private List<String> launch(Path javaHome, String extraClassPath) throws IOException {
    Files.createSymbolicLink(folder.resolve("first link"), DIST.resolve("bin/discern"));
    Path link = Files.createSymbolicLink(folder.resolve("discern"), Path.of("first link"));
    ProcessBuilder builder = new ProcessBuilder(link.toString(), "fit", "my *.csv");
    builder.environment().put("JAVA_HOME", javaHome.toString());
    builder.environment().put("JAVA_OPTS", "-Xmx64m -Da=b");
    builder.environment().put("EXTRA_CLASSPATH", extraClassPath);
    Process process = builder.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    // JUnit warns when it has to remove a link that leads out of the folder.
    Files.delete(link);
    Files.delete(folder.resolve("first link"));
    return output.lines().toList();
  }

  @Test
  void passesOptionsAndArgumentsThroughLinks() throws IOException {
    assertThat(launch(java("21.0.1")))
        .containsSequence("-Xmx64m", "-Da=b", "-cp", DIST.toRealPath() + "/lib/*")
        .endsWith("fit", "my *.csv")
        .noneMatch(option -> option.contains("unsafe"));
  }

  @Test
  void allowsNativeAccessWhereJavaWouldWarn() throws IOException {
    assertThat(launch(java("25")))
        .contains("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow");
  }

  @Test
  void putsAddedJarsAndFoldersLast() throws IOException {
    Path jar = Files.createFile(folder.resolve("my login.jar"));
    assertThat(launch(java("17"), "%s::%s:%s/*".formatted(jar, folder, folder)))
        .containsSequence(
            "-cp", "%s/lib/*:%s:%s/*:%s/*".formatted(DIST.toRealPath(), jar, folder, folder));
  }

  @Test
  void saysWhenAnAddedJarIsMissing() throws IOException {
    assertThat(launch(java("17"), "lost.jar"))
        .singleElement()
        .asString()
        .contains("EXTRA_CLASSPATH names lost.jar");
  }

  @Test
  void saysWhenJavaIsTooOld() throws IOException {
    assertThat(launch(java("1.8.0_402"))).singleElement().asString().contains("needs 17");
  }

  @Test
  void saysWhenJavaIsMissing() throws IOException {
    assertThat(launch(folder)).singleElement().asString().contains("has no bin/java");
  }

  @Test
  void printsItsVersionAndCompletion() {
    assertThat(Invocation.of("--version").out()).matches("discern \\d+\\.\\d+\\.\\d+\\S*\\R");
    assertThat(Invocation.of("completion").out()).contains("_picocli_discern_fit", "--label");
  }
}
