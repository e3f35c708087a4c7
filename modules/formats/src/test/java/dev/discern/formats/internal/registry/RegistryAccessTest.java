package dev.discern.formats.internal.registry;

import static dev.discern.formats.internal.records.Records.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.testing.StandInRegistry;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Contexts, tokens and certificates. */
class RegistryAccessTest {
  private static final SchemaQuery ONE = new SchemaQuery(new SchemaId.Numeric(1), "", false);
  private static final String PASSWORD = "open-sesame";

  @TempDir Path folder;
  private StandInRegistry registry = new StandInRegistry();

  @BeforeEach
  void register() {
    registry.register(1, "'int'");
  }

  @AfterEach
  void stop() {
    registry.close();
  }

  private SchemaRegistry client(String... assignments) {
    return SchemaRegistry.of(
        settings(assignments).with(Map.of("schema.registry.url", registry.url())));
  }

  private static Map<String, Object> referringTo(String name, String subject) {
    return Map.of(
        "schema",
        "",
        "references",
        List.of(Map.of("name", name, "subject", subject, "version", 1)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"test", ".test", ":.test:"})
  void idsAndSubjectsAreThoseOfTheContext(String context) throws UnusableSchemaException {
    registry.serve("/schemas/ids/1?subject=:.test:", referringTo("A", "a"));
    registry.serve("/subjects/%3A.test%3Aa/versions/1", referringTo("B", ":.shared:b"));
    registry.serve("/subjects/%3A.shared%3Ab/versions/1", referringTo("C", "c"));
    registry.serve("/subjects/%3A.shared%3Ac/versions/1", Map.of("schema", ""));
    SchemaRegistry client = client("schema.registry.context=" + context);

    assertThat(client.find(ONE).references().keySet()).containsExactly("C", "B", "A");
    client.register("out-value", "\"int\"");
    assertThat(registry.versions("%3A.test%3Aout-value")).containsExactly("\"int\"");
    assertThat(client("schema.registry.context=.").find(ONE).text()).isEqualTo("\"int\"");
  }

  @Test
  void theSubjectLeadsToTheContextWithoutASetting() throws UnusableSchemaException {
    Map<String, Object> found = new HashMap<>(referringTo("A", "a"));
    found.put("subject", ":.test:orders-value");
    registry.serve("/schemas/ids/1?subject=orders-value", found);
    registry.serve("/subjects/%3A.test%3Aa/versions/1", Map.of("schema", ""));

    SchemaQuery named = new SchemaQuery(ONE.id(), "orders-value", false);
    assertThat(client().find(named).references()).containsOnlyKeys("A");
  }

  @Test
  void aTokenIsSentAndNeverShown() {
    registry.authorization = "Bearer sesame";
    SchemaRegistry client =
        client(
            "schema.registry.token=sesame",
            "schema.registry.cluster=lsrc-1",
            "schema.registry.identity-pool=pool-1");
    assertThat(client.find(ONE)).isNotNull();
    assertThat(registry.lastHeaders.getFirst("target-sr-cluster")).isEqualTo("lsrc-1");
    assertThat(registry.lastHeaders.getFirst("Confluent-Identity-Pool-Id")).isEqualTo("pool-1");

    assertThatThrownBy(() -> client("schema.registry.token=barley").find(ONE))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageEndingWith("check schema.registry.token")
        .hasMessageNotContaining("barley");
    assertThatThrownBy(() -> client("schema.registry.token=barley\nwheat"))
        .isInstanceOf(InputException.class)
        .hasMessageNotContaining("barley");
    assertThatThrownBy(() -> client("schema.registry.token=barley", "schema.registry.user=me"))
        .hasMessageContaining("only one of");
    Settings secrets =
        settings("schema.registry.token=sesame", "schema.registry.truststore.password=sesame");
    assertThat(secrets.provenance().values()).doesNotContain("sesame");
  }

  @Test
  void aTokenFileIsReadForEachRequest() throws Exception {
    Path file = folder.resolve("token");
    SchemaRegistry client = client("schema.registry.token-file=" + file);
    assertThatThrownBy(() -> client.find(ONE))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("token-file names no file");
    for (String token : List.of("first", "second")) {
      Files.writeString(file, token + "\r\n");
      registry.authorization = "Bearer " + token;
      assertThat(client.find(ONE)).isNotNull();
    }
    Files.writeString(file, "barley\nwheat");
    assertThatThrownBy(() -> client.find(ONE))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageNotContaining("barley");
  }

  @Test
  void aPrivateCertificateIsTrustedThroughATrustStore() throws Exception {
    Certificate certificate = restartWithTls();
    Path pem = folder.resolve("ca.pem");
    Files.writeString(
        pem,
        "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
            .formatted(Base64.getMimeEncoder().encodeToString(certificate.getEncoded())));

    assertThatThrownBy(() -> client().find(ONE))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("check schema.registry.truststore");
    assertThat(client("schema.registry.truststore=" + pem).find(ONE)).isNotNull();
    for (String type : List.of("PKCS12", "JKS")) {
      KeyStore store = KeyStore.getInstance(type);
      store.load(null, null);
      store.setCertificateEntry("ca", certificate);
      try (OutputStream out = Files.newOutputStream(folder.resolve(type))) {
        store.store(out, PASSWORD.toCharArray());
      }
      String file = "schema.registry.truststore=" + folder.resolve(type);
      assertThat(client(file, "schema.registry.truststore.password=" + PASSWORD).find(ONE))
          .isNotNull();
      assertThatThrownBy(() -> client(file, "schema.registry.truststore.password=barley"))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("password is wrong")
          .hasMessageNotContaining("barley");
    }
    assertThatThrownBy(() -> client("schema.registry.truststore=" + folder.resolve("PKCS12")))
        .hasMessageContaining("may need schema.registry.truststore.password");
    Files.writeString(pem, "nothing");
    assertThatThrownBy(() -> client("schema.registry.truststore=" + pem))
        .hasMessageContaining("not a PEM");
  }

  private Certificate restartWithTls() throws Exception {
    Path file = folder.resolve("server.p12");
    ProcessBuilder keytool =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    String options = "-genkeypair -alias key -keyalg EC -dname CN=registry -ext san=ip:127.0.0.1";
    keytool.command().addAll(List.of(options.split(" ", -1)));
    keytool.command().addAll(List.of("-storepass", PASSWORD, "-keystore", file.toString()));
    assertThat(keytool.start().waitFor()).isZero();
    KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    registry.close();
    registry = new StandInRegistry(tls);
    register();
    return store.getCertificate("key");
  }
}
