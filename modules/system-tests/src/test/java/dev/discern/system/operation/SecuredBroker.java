package dev.discern.system.operation;

import static dev.discern.system.Waiting.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;

/** The embedded broker with TLS, SCRAM and ACLs, and without automatic topic creation. */
final class SecuredBroker implements AutoCloseable {
  /** Every password starts with this, so that one search finds any leak. */
  static final String SECRET = "hush4711";

  private static final String MECHANISM = "SCRAM-SHA-512";

  final Admin admin;
  private final EmbeddedBroker broker;
  private final Path keys;

  SecuredBroker(Path folder, List<String> users) throws Exception {
    keys = folder.resolve("broker.p12");
    makeCertificate();
    Map<String, String> config = new HashMap<>(trust());
    config.put("listener.security.protocol.map", "CLIENTS:SASL_SSL,CONTROLLER:PLAINTEXT");
    config.put("ssl.keystore.location", keys.toString());
    config.put("ssl.keystore.type", "PKCS12");
    config.put("ssl.keystore.password", SECRET + "store");
    config.put("sasl.enabled.mechanisms", MECHANISM);
    config.put("sasl.mechanism.inter.broker.protocol", MECHANISM);
    config.put("listener.name.clients.scram-sha-512.sasl.jaas.config", login("root"));
    config.put("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    // The broker is anonymous to its own controller.
    config.put("super.users", "User:root;User:ANONYMOUS");
    config.put("auto.create.topics.enable", "false");
    broker =
        EmbeddedBroker.start(
            0,
            folder.resolve("broker"),
            config,
            Stream.concat(Stream.of("root"), users.stream())
                .map(user -> MECHANISM + "=[name=" + user + ",password=" + SECRET + user + "]")
                .toList());
    admin = Admin.create(Clients.config(as("root", Settings.of(Map.of()))));
  }

  private void makeCertificate() throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=broker"));
    command.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass", SECRET + "store"));
    command.addAll(List.of("-keystore", keys.toString()));
    Process keytool = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
    assertThat(keytool.waitFor()).as(output).isZero();
  }

  private Map<String, String> trust() {
    return Map.of(
        "ssl.truststore.location",
        keys.toString(),
        "ssl.truststore.type",
        "PKCS12",
        "ssl.truststore.password",
        SECRET + "store");
  }

  static String login(String user) {
    return "org.apache.kafka.common.security.scram.ScramLoginModule required username=\"%s\" password=\"%s\";"
        .formatted(user, SECRET + user);
  }

  /** The settings, with all that the user needs to connect. */
  Settings as(String user, Settings settings) {
    Map<String, String> config = new HashMap<>();
    trust().forEach((key, value) -> config.put("kafka." + key, value));
    config.put("kafka.security.protocol", "SASL_SSL");
    config.put("kafka.sasl.mechanism", MECHANISM);
    config.put("kafka.sasl.jaas.config", login(user));
    return broker.connect(settings).with(config);
  }

  /** Returns once the broker applies them. */
  void grant(List<AclBinding> acls) throws Exception {
    admin.createAcls(acls).all().get();
    patiently()
        .until(() -> admin.describeAcls(AclBindingFilter.ANY).values().get().containsAll(acls));
  }

  @Override
  public void close() {
    admin.close();
    broker.close();
  }
}
