package dev.discern.system.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.apache.kafka.common.security.plain.PlainLoginModule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launchers' shared code starts a real JVM, which logs in with a class from a user's jar. */
class AddedJarsIT {
  private static final String CLASS_PATH = System.getProperty("java.class.path");
  private static final String PLAIN = PlainLoginModule.class.getName();

  /** Like a cloud's login module, it finds the credentials by itself. */
  private static final String LOGIN_MODULE =
      """
      package example;

      import java.util.Map;
      import javax.security.auth.Subject;
      import javax.security.auth.callback.CallbackHandler;

      public class CloudLogin extends %s {
        @Override
        public void initialize(Subject subject, CallbackHandler handler, Map<String, ?> shared, Map<String, ?> options) {
          super.initialize(subject, handler, shared, Map.of("username", "app", "password", "opener"));
        }
      }
      """
          .formatted(PLAIN);

  @TempDir Path folder;

  @Test
  void logsInWithAModuleFromAnAddedJar() throws Exception {
    Path plugins = buildLoginJar();
    Map<String, String> sasl =
        Map.of(
            "listener.security.protocol.map", "CLIENTS:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms", "PLAIN",
            "sasl.mechanism.inter.broker.protocol", "PLAIN",
            "listener.name.clients.plain.sasl.jaas.config",
                PLAIN + " required username=\"app\" password=\"opener\" user_app=\"opener\";");
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(0, folder.resolve("kafka"), sasl, List.of())) {
      Invocation without = send(broker, "");
      assertThat(without.exit()).as(without.out()).isNotZero();
      assertThat(without.out()).contains("LoginModule");

      Invocation with = send(broker, plugins.toString());
      assertThat(with.exit()).as(with.out()).isZero();
      assertThat(with.out()).contains("Sent ").doesNotContain("WARNING");
    }
  }

  private Path buildLoginJar() throws Exception {
    String source = Files.writeString(folder.resolve("CloudLogin.java"), LOGIN_MODULE).toString();
    String classes = folder.resolve("classes").toString();
    Path plugins = Files.createDirectories(folder.resolve("my plugins"));
    runTool("javac", "-proc:none", "-cp", CLASS_PATH, "-d", classes, source);
    runTool("jar", "cf", plugins.resolve("login.jar").toString(), "-C", classes, ".");
    return plugins;
  }

  private static void runTool(String name, String... arguments) {
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }

  private static Invocation send(EmbeddedBroker broker, String extraClassPath) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
            "sh",
            "-euc",
            ". modules/cli/src/dist/lib/launch.sh; find_java;"
                + " launch \"$0\" send config/iris.csv --to observations",
            CLASS_PATH);
    builder
        .environment()
        .putAll(
            Map.of(
                "JAVA_HOME", System.getProperty("java.home"),
                "JAVA_OPTS", "-XX:TieredStopAtLevel=1",
                "EXTRA_CLASSPATH", extraClassPath,
                "DISCERN_KAFKA_BOOTSTRAP_SERVERS", broker.bootstrapServers(),
                "DISCERN_KAFKA_SECURITY_PROTOCOL", "SASL_PLAINTEXT",
                "DISCERN_KAFKA_SASL_MECHANISM", "PLAIN",
                "DISCERN_KAFKA_SASL_JAAS_CONFIG", "example.CloudLogin required;"));
    Process process = builder.directory(Project.root().toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Invocation(process.waitFor(), output, "");
  }
}
