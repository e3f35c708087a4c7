package dev.discern.system.operation;

import static dev.discern.system.Waiting.patiently;
import static dev.discern.system.operation.SecuredBroker.SECRET;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.live.Watcher;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.Jvm;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cluster with TLS, SCRAM and no more ACLs than the operations page lists. */
class SecuredIT {
  @TempDir static Path folder;
  private static SecuredBroker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = new SecuredBroker(folder, List.of("pipeline", "sender", "reader", "nobody"));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @Test
  void runSendAndTailWorkOnTopicsCreatedBeforehandAndShowNoSecret() throws Exception {
    broker.admin.createTopics(OperationsPage.topics("given", 2)).all().get();
    broker.grant(OperationsPage.acls("run", "given", "pipeline"));
    broker.grant(OperationsPage.acls("send", "given", "sender"));
    broker.grant(OperationsPage.acls("tail", "given", "reader"));
    Settings plain = Flowers.settings("given", folder);
    Settings sender = broker.as("sender", plain);
    // Kafka's own log prints every client's configuration.
    String verbose = "-Dorg.slf4j.simpleLogger.defaultLogLevel=info";
    try (Jvm run = start("run", broker.as("pipeline", plain), verbose, "run");
        Jvm tail = start("tail", broker.as("reader", plain), "tail", "predictions")) {
      Flowers.train(sender);
      ConditionFactory running = patiently().failFast(() -> assertThat(run.isAlive()).isTrue());
      running.until(() -> Flowers.get(plain, "/api/model"), got -> got.contains("\"examples\":6"));
      send(sender, "observations", "id,length,width\nf1,5.0,3.4\nf2,5.1,3.5\n");
      running.until(tail::output, out -> out.contains("\"id\":\"f1\",\"class\":\"setosa\""));
      send(sender, "labels", "id,label\nf1,setosa\nf2,setosa\n");
      running.until(() -> Flowers.get(plain, "/api/model"), got -> got.contains("\"examples\":8"));
      running.until(() -> Flowers.get(plain, "/health/ready"), got -> got.startsWith("200"));
      for (String route : List.of("/", "/api/model", "/api/quality", "/metrics")) {
        assertThat(Flowers.get(plain, route)).startsWith("200").doesNotContain(SECRET);
      }
      for (String topic : List.of("given.models", "given.metrics")) {
        assertThat(firstValue(broker.as("root", plain), topic)).doesNotContain(SECRET);
      }
      assertThat(run.output())
          .contains("sasl.jaas.config = [hidden]")
          .doesNotContain(SECRET, "not authorised", "AuthorizationException", "WARN Topic");
    }
  }

  @Test
  void aPipelineThatMayCreateItsTopicsCreatesThoseOnThePageAndFollowsTheirGrowth()
      throws Exception {
    broker.grant(OperationsPage.acls("run", "fresh", "pipeline"));
    broker.grant(OperationsPage.acls("creating topics", "fresh", "pipeline"));
    Settings plain = Flowers.settings("fresh", folder);
    Settings root = broker.as("root", plain);
    try (Pipeline pipeline = Pipeline.start(broker.as("pipeline", plain))) {
      Flowers.train(root);
      patiently().until(() -> pipeline.model() != null && pipeline.lag().containsKey("labels"));
    }
    assertThat(broker.admin.listTopics().names().get())
        .filteredOn(topic -> topic.startsWith("fresh"))
        .containsExactlyInAnyOrderElementsOf(
            OperationsPage.topics("fresh", 2).stream().map(NewTopic::name).toList());

    broker.admin.createPartitions(Map.of("fresh.labels", NewPartitions.increaseTo(3))).all().get();
    try (Pipeline pipeline = Pipeline.start(broker.as("pipeline", plain))) {
      Flowers.train(root);
      patiently().until(() -> pipeline.model().examples() == 12);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"run", "tail predictions"})
  void aWrongPasswordIsOneClearLine(String command) throws Exception {
    String wrong = SecuredBroker.login("pipeline").replace(SECRET, SECRET + "wrong");
    try (Jvm jvm = start(command, with("kafka.sasl.jaas.config", wrong), command.split(" ", -1))) {
      assertThat(jvm.exitCode()).isEqualTo(2);
      assertThat(jvm.output())
          .hasLineCount(1)
          .contains("Authentication failed", "check the kafka.* settings")
          .doesNotContain(SECRET);
    }
  }

  @Test
  void aSecretWithAnOddQuoteIsNotPrinted() throws Exception {
    String odd = SecuredBroker.login("pipeline").replace("password=\"", "password=");
    try (Jvm run = start("odd", with("kafka.sasl.jaas.config", odd), "run")) {
      assertThat(run.exitCode()).isEqualTo(2);
      assertThat(run.output()).hasLineCount(1).doesNotContain(SECRET);
    }
  }

  @Test
  void malformedSecretsAreNotQuoted() {
    String login = SecuredBroker.login("pipeline");
    for (Settings settings :
        List.of(
            with("kafka.sasl.jaas.config", login.replace("password=", "")),
            with("kafka.sasl.jaas.config", login.replace("password=\"", "password=a ")),
            with("kafka.sasl.jaas.config", "module " + SECRET + ";"),
            with("kafka.ssl.truststore.password", SECRET + "wrong"))) {
      Invocation run = Flowers.invoke(settings, "run");
      assertThat(run.exit()).as(run.err()).isEqualTo(2);
      assertThat(run.err()).hasLineCount(1).contains("kafka.*").doesNotContain(SECRET);
    }
  }

  @Test
  void aUserWithoutRightsIsToldWhichTopicIsClosed() {
    Invocation run = Flowers.invoke(broker.as("nobody", Flowers.settings("shut", folder)), "run");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).hasLineCount(1).containsPattern("Topic shut\\.\\w+ .*ACLs");
  }

  private static Settings with(String key, String value) {
    return broker.as("pipeline", Flowers.settings("refused", folder)).with(Map.of(key, value));
  }

  private static Jvm start(String log, Settings settings, String... words) throws IOException {
    return new Jvm(folder.resolve(log + ".log"), Jvm.words(settings, words));
  }

  private static void send(Settings settings, String role, String table) throws IOException {
    Path file = Files.writeString(folder.resolve(role + ".csv"), table);
    Invocation sent = Flowers.invoke(settings, "send", file.toString(), "--to", role);
    assertThat(sent.exit()).as(sent.err()).isZero();
  }

  private static String firstValue(Settings settings, String topic) {
    try (Watcher watcher = new Watcher(settings, topic)) {
      return patiently().until(() -> watcher.poll().iterator(), Iterator::hasNext).next().value();
    }
  }
}
