package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.cli.Main;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.server.pipeline.Pipeline;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A build of Discern: today's, or a release that {@code .ci/build-releases} has made. Their
 * internal classes have moved, so they are found by name. Both run on today's Kafka.
 */
record Build(Class<?> settings, Class<?> pipeline, Class<?> modelFile, Class<?> main) {
  static final Build TODAY = new Build(Settings.class, Pipeline.class, ModelFile.class, Main.class);

  /** A running pipeline. */
  record Instance(Build build, AutoCloseable pipeline) implements AutoCloseable {
    boolean ready() throws Exception {
      return Boolean.TRUE.equals(call(pipeline, "ready"));
    }

    /** How many rows the served model has learned. */
    long examples() throws Exception {
      Object model = call(pipeline, "model");
      return model == null ? 0 : (Long) requireNonNull(call(model, "examples"));
    }

    /** A member of the totals in {@code /api/quality}. */
    long total(String name) throws Exception {
      JsonNode summary = (JsonNode) call(requireNonNull(call(pipeline, "quality")), "summary");
      return requireNonNull(summary).path("total").path(name).asLong();
    }

    void writeModel(Path file) throws Exception {
      Object model = requireNonNull(call(pipeline, "model"));
      build.modelFile.getMethod("write", model.getClass(), Path.class).invoke(null, model, file);
    }

    @Override
    public void close() throws ReflectiveOperationException {
      call(pipeline, "close");
    }

    private static @Nullable Object call(Object target, String method)
        throws ReflectiveOperationException {
      return target.getClass().getMethod(method).invoke(target);
    }
  }

  /** The newest release. */
  static Build release() throws Exception {
    String commit =
        Files.readAllLines(Path.of(".ci/releases.txt")).stream()
            .filter(line -> !line.startsWith("#"))
            .reduce((older, newer) -> newer)
            .orElseThrow()
            .split(" ", -1)[1];
    List<URL> jars = new ArrayList<>();
    try (var files =
        Files.newDirectoryStream(Path.of("target/releases", commit), "discern-*.jar")) {
      for (Path jar : files) {
        jars.add(jar.toUri().toURL());
      }
    }
    ClassLoader libraries =
        new ClassLoader(Build.class.getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.startsWith("dev.discern.")) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        };
    ClassLoader loader = new URLClassLoader(jars.toArray(URL[]::new), libraries);
    return new Build(
        loader.loadClass("dev.discern.core.internal.settings.Settings"),
        loader.loadClass("dev.discern.streams.internal.runtime.Pipeline"),
        loader.loadClass("dev.discern.core.internal.stored.ModelFile"),
        loader.loadClass("dev.discern.cli.Main"));
  }

  Instance start(Settings given) throws Exception {
    Object own = settings.getMethod("of", Map.class).invoke(null, given.given());
    return new Instance(this, (AutoCloseable) invoke(pipeline.getMethod("start", settings), own));
  }

  /** Kafka and the service loader find Discern's classes by name, through the thread's loader. */
  private Object invoke(Method method, Object... arguments) throws ReflectiveOperationException {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(main.getClassLoader());
    try {
      return method.invoke(null, arguments);
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  /** Runs a command, and returns what it printed. */
  String run(Object... words) throws Exception {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] args = Arrays.stream(words).map(Object::toString).toArray(String[]::new);
    Method run =
        main.getDeclaredMethod("run", PrintWriter.class, PrintWriter.class, String[].class);
    run.setAccessible(true);
    if (!invoke(run, new PrintWriter(out), new PrintWriter(err), args).equals(0)) {
      throw new IllegalStateException(err.toString());
    }
    return out.toString();
  }
}
