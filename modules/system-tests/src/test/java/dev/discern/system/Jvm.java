package dev.discern.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.Main;
import dev.discern.core.internal.settings.Settings;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** One command as a process of its own, with a small heap and a quick start. */
public final class Jvm implements AutoCloseable {
  private final Process process;
  private final Path log;
  private final long logStart;

  /** Appends the process's output to the log. Words that start with -D or -X go to the JVM. */
  public Jvm(Path log, List<String> words) throws IOException {
    this(System.getProperty("java.class.path"), log, words);
  }

  /** Runs the build that is on the class path. */
  public Jvm(String classPath, Path log, List<String> words) throws IOException {
    this(classPath, Main.class.getName(), log, words);
  }

  /** Runs a class of the tests. */
  public Jvm(Class<?> main, Path log, List<String> words) throws IOException {
    this(System.getProperty("java.class.path"), main.getName(), log, words);
  }

  /** Runs any program. */
  public Jvm(String classPath, String main, Path log, List<String> words) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx640m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    if (Runtime.version().feature() >= 24) {
      // As the launchers do, so that the output holds no warnings of the JVM.
      command.add("--enable-native-access=ALL-UNNAMED");
      command.add("--sun-misc-unsafe-memory-access=allow");
    }
    // A killed JVM leaves RocksDB's native library behind in its temporary folder.
    command.add("-Djava.io.tmpdir=" + Files.createDirectories(log.resolveSibling("tmp")));
    words.stream().filter(Jvm::isOption).forEach(command::add);
    command.addAll(List.of("-cp", classPath, main));
    words.stream().filter(word -> !isOption(word)).forEach(command::add);
    this.log = log;
    logStart = Files.exists(log) ? Files.size(log) : 0;
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()))
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
  }

  private static boolean isOption(String word) {
    return word.startsWith("-D") || word.startsWith("-X");
  }

  /** The words, followed by the settings as options. */
  public static List<String> words(Settings settings, String... first) {
    List<String> words = new ArrayList<>(List.of(first));
    settings.given().forEach((key, value) -> words.addAll(List.of("--set", key + "=" + value)));
    return words;
  }

  /** The status and body that a loopback port answers with; empty if it does not. */
  public static String get(int port, String path) {
    try {
      var http =
          (HttpURLConnection)
              URI.create("http://127.0.0.1:" + port + path).toURL().openConnection();
      http.setReadTimeout(20_000);
      int status = http.getResponseCode();
      try (var body = status < 400 ? http.getInputStream() : http.getErrorStream()) {
        return status + " " + (body == null ? "" : new String(body.readAllBytes(), UTF_8));
      }
    } catch (IOException e) {
      return "";
    }
  }

  public String output() throws IOException {
    try (var in = Files.newInputStream(log)) {
      in.skipNBytes(logStart);
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Waits for the process to end by itself. */
  public int exitCode() throws Exception {
    return process.onExit().get(2, TimeUnit.MINUTES).exitValue();
  }

  /** Sends TERM, STOP or CONT. */
  public void signal(String name) throws Exception {
    Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start();
    assertThat(kill.waitFor()).as("kill -%s", name).isZero();
  }

  /** As kill -9. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
