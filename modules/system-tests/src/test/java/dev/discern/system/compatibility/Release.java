package dev.discern.system.compatibility;

import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * A line of .ci/releases.txt. Using its jars skips the test, or fails it in CI, until
 * .ci/build-releases has built them.
 */
record Release(String version, String commit) implements Build {
  private static final Map<Release, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  static List<Release> all() throws IOException {
    return Files.readAllLines(Project.root().resolve(".ci/releases.txt")).stream()
        .filter(line -> line.matches("\\d.*"))
        .map(line -> line.split(" +", 2))
        .map(words -> new Release(words[0], words[1]))
        .toList();
  }

  /** The first release has no trees, categories or default labels, and reads only version 1. */
  boolean isFirst() {
    return version.equals("0.1.0");
  }

  /** Found by its name alone, since the version in a release's pom need not be the listed one. */
  Path jar(String artifact) {
    return jars().stream()
        .filter(jar -> jar.getFileName().toString().startsWith(artifact + "-"))
        .findFirst()
        .orElseThrow();
  }

  List<Path> jars() {
    try (Stream<Path> jars = Files.list(Project.releaseJars(commit))) {
      return jars.sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String classPath() {
    return Project.releaseJars(commit) + "/*";
  }

  @Override
  public Invocation invoke(Object... words) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] texts = Arrays.stream(words).map(String::valueOf).toArray(String[]::new);
    ClassLoader own = Thread.currentThread().getContextClassLoader();
    // Kafka's clients load their serializers through the thread's loader.
    Thread.currentThread().setContextClassLoader(loader());
    try {
      Object exit =
          loader()
              .loadClass("dev.discern.cli.Main")
              .getMethod("run", PrintWriter.class, PrintWriter.class, String[].class)
              .invoke(null, new PrintWriter(out), new PrintWriter(err), texts);
      return new Invocation((Integer) exit, out.toString(), err.toString());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot run a command of " + this, e);
    } finally {
      Thread.currentThread().setContextClassLoader(own);
    }
  }

  @Override
  public Map<String, String> settingDefaults() {
    try {
      // The first release kept its settings in another module.
      Class<?> catalogue =
          loader()
              .loadClass(
                  "dev.discern."
                      + (isFirst() ? "formats" : "core")
                      + ".internal.settings.Catalogue");
      Map<String, String> defaults = new TreeMap<>();
      for (Object setting : (List<?>) catalogue.getMethod("all").invoke(null)) {
        defaults.put(
            (String) setting.getClass().getMethod("key").invoke(setting),
            (String) setting.getClass().getMethod("fallback").invoke(setting));
      }
      return defaults;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot list the settings of " + this, e);
    }
  }

  /** Sees the release's jars and the JDK, and none of today's classes. */
  private ClassLoader loader() {
    return LOADERS.computeIfAbsent(this, Release::newLoader);
  }

  private ClassLoader newLoader() {
    List<URL> urls = new ArrayList<>();
    try {
      for (Path jar : jars()) {
        urls.add(jar.toUri().toURL());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  @Override
  public String toString() {
    return "release " + version;
  }
}
