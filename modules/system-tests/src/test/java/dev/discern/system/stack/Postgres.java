package dev.discern.system.stack;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.system.TestPorts;
import dev.discern.testing.Project;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A PostgreSQL server of its own on loopback, set up as docs/database.md asks. */
final class Postgres implements AutoCloseable {
  /** PostgreSQL refuses to run as root. */
  private static final boolean ROOT = System.getProperty("user.name").equals("root");

  private final Path programs = programs();
  private final int port = TestPorts.reserve();
  private final Path data;
  private final Process server;

  /** The folder must be empty, and within reach of the user postgres. */
  Postgres(Path data) throws Exception {
    this.data = data;
    if (ROOT) {
      Command.run(new ProcessBuilder("chown", "postgres", data.toString()));
    }
    Command.run(program("initdb", "--no-sync", "-Atrust", "-Upostgres", "-EUTF8", "--locale=C"));
    server =
        program(
                "postgres",
                "--port=" + port,
                "--listen_addresses=127.0.0.1",
                "--unix_socket_directories=",
                "--wal_level=logical",
                "--fsync=off")
            .redirectErrorStream(true)
            .redirectOutput(data.resolve("server.log").toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(server::destroy));
    String setUp =
        """
        CREATE ROLE shop LOGIN REPLICATION PASSWORD 'secret';
        CREATE DATABASE shop OWNER shop;
        """;
    patiently()
        .ignoreExceptions()
        .failFast(
            () ->
                assertThat(server.isAlive())
                    .as(Files.readString(data.resolve("server.log")))
                    .isTrue())
        .untilAsserted(() -> psql("postgres", "SELECT 1"));
    psql("postgres", setUp);
  }

  /** The folder of the server's programs, which Debian keeps off the PATH. */
  private static Path programs() throws IOException {
    File[] versions = new File("/usr/lib/postgresql").listFiles();
    Path initdb =
        Stream.ofNullable(versions)
            .flatMap(Arrays::stream)
            .map(version -> version.toPath().resolve("bin/initdb"))
            .filter(Files::isExecutable)
            .max(Path::compareTo)
            .orElseGet(() -> Project.program("initdb"));
    return initdb.toRealPath().getParent();
  }

  private ProcessBuilder program(String name, String... words) {
    List<String> command = new ArrayList<>();
    if (ROOT) {
      command.addAll(List.of("setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"));
    }
    command.addAll(List.of(programs.resolve(name).toString(), "-D", data.toString()));
    command.addAll(List.of(words));
    return new ProcessBuilder(command).directory(data.toFile());
  }

  int port() {
    return port;
  }

  /** Runs a script in the checkout, and returns its rows: one a line, with "|" between columns. */
  String sql(String script) throws Exception {
    return psql("shop", script);
  }

  private String psql(String user, String script) throws Exception {
    Path file = Files.writeString(data.resolve("script.sql"), script);
    String address = "postgresql://%s@127.0.0.1:%d/%s".formatted(user, port, user);
    String psql = programs.resolve("psql").toString();
    return Command.run(
            new ProcessBuilder(psql, "-XqAt", "-vON_ERROR_STOP=1", "-f", file.toString(), address)
                .directory(Project.root().toFile()))
        .out();
  }

  @Override
  public void close() throws Exception {
    Command.run(program("pg_ctl", "stop", "--mode=immediate"));
  }
}
