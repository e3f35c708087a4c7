package dev.discern.system.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.discern.core.internal.settings.SettingSources;
import dev.discern.core.internal.settings.Settings;
import dev.discern.system.Jvm;
import dev.discern.system.TestBroker;
import dev.discern.system.TestPorts;
import dev.discern.testing.Project;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be checked of docker/kubernetes without a cluster. */
class KubernetesIT {
  private static final Path DOCKER = Project.root().resolve("docker");

  /** The model classes keep unknown fields through {@link JsonAnySetter}; this refuses them. */
  private static final YAMLMapper STRICT =
      YAMLMapper.builder()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .annotationIntrospector(
              new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated member) {
                  return false;
                }
              })
          .build();

  @TempDir Path folder;

  private final StatefulSet set = read("discern.yml", StatefulSet.class, "apps/v1");
  private final Service service = read("discern.yml", Service.class, "v1");
  private final ConfigMap configMap = read("discern.yml", ConfigMap.class, "v1");
  private final Secret secret = read("secret.yml", Secret.class, "v1");
  private final PodSpec pod = set.getSpec().getTemplate().getSpec();
  private final Container container = pod.getContainers().get(0);

  KubernetesIT() throws IOException {}

  private static <T> T read(String file, Class<T> kind, String apiVersion) throws IOException {
    List<JsonNode> documents =
        STRICT
            .readerFor(JsonNode.class)
            .<JsonNode>readValues(DOCKER.resolve("kubernetes").resolve(file).toFile())
            .readAll();
    JsonNode document =
        documents.stream()
            .filter(one -> one.path("kind").asText().equals(kind.getSimpleName()))
            .findFirst()
            .orElseThrow();
    assertThat(document.path("apiVersion").asText()).isEqualTo(apiVersion);
    return STRICT.treeToValue(document, kind);
  }

  /** The settings that the container would run with. */
  private Settings settings() throws IOException {
    assertThat(container.getArgs()).hasSize(3).startsWith("run", "--config");
    Path file = Path.of(container.getArgs().get(2));
    String volume = volumeAt(file.getParent().toString());
    assertThat(pod.getVolumes())
        .filteredOn(one -> one.getName().equals(volume))
        .extracting(one -> one.getConfigMap().getName())
        .containsExactly(configMap.getMetadata().getName());
    assertThat(container.getEnvFrom())
        .extracting(source -> source.getSecretRef().getName())
        .containsExactly(secret.getMetadata().getName());

    Map<String, String> variables = DockerFilesTest.imageVariables();
    variables.putAll(secret.getStringData());
    container.getEnv().forEach(variable -> variables.put(variable.getName(), variable.getValue()));
    String lines = configMap.getData().get(file.getFileName().toString());
    return SettingSources.load(
        Files.writeString(folder.resolve("file"), lines), variables, Map.of());
  }

  private String volumeAt(String path) {
    return container.getVolumeMounts().stream()
        .filter(mount -> mount.getMountPath().equals(path))
        .findFirst()
        .orElseThrow(() -> new AssertionError("No volume is mounted at " + path))
        .getName();
  }

  @Test
  void aMisspeltFieldWouldBeRefused() {
    assertThatThrownBy(() -> STRICT.readValue("spec: {replica: 2}", StatefulSet.class))
        .hasMessageContaining("Unrecognized field \"replica\"");
  }

  @Test
  void thePartsNameEachOther() throws IOException {
    Map<String, String> labels = set.getSpec().getTemplate().getMetadata().getLabels();
    assertThat(labels)
        .containsAllEntriesOf(set.getSpec().getSelector().getMatchLabels())
        .containsAllEntriesOf(service.getSpec().getSelector());
    assertThat(set.getSpec().getServiceName()).isEqualTo(service.getMetadata().getName());
    assertThat(service.getSpec().getPorts().get(0).getTargetPort().getStrVal())
        .isEqualTo(container.getPorts().get(0).getName());

    Map<String, String> settings = settings().given();
    assertThat(settings)
        .containsEntry("http.host", "0.0.0.0")
        .containsEntry("http.port", container.getPorts().get(0).getContainerPort().toString());
    assertThat(set.getSpec().getVolumeClaimTemplates())
        .extracting(claim -> claim.getMetadata().getName())
        .containsExactly(volumeAt(Path.of(settings.get("state.dir")).getParent().toString()));
    assertThat(Files.readString(DOCKER.resolve("Dockerfile")))
        .contains(
            "USER %d:%d"
                .formatted(
                    pod.getSecurityContext().getRunAsUser(),
                    pod.getSecurityContext().getFsGroup()));
  }

  @Test
  void theProbesPassWithoutTheToken() throws Exception {
    int port = TestPorts.reserve();
    Map<String, String> here =
        Map.of(
            "http.host",
            "127.0.0.1",
            "http.port",
            String.valueOf(port),
            "state.dir",
            folder.resolve("state").toString(),
            "kafka.security.protocol",
            "PLAINTEXT");
    try (TestBroker broker = TestBroker.start(folder.resolve("broker"));
        Jvm discern =
            new Jvm(
                folder.resolve("log"), Jvm.words(broker.connect(settings().with(here)), "run"))) {
      for (Probe probe :
          List.of(
              container.getStartupProbe(),
              container.getLivenessProbe(),
              container.getReadinessProbe())) {
        assertThat(probe.getHttpGet().getPort().getStrVal())
            .isEqualTo(container.getPorts().get(0).getName());
        await()
            .atMost(Duration.ofMinutes(2))
            .failFast(() -> assertThat(discern.isAlive()).as(discern.output()).isTrue())
            .untilAsserted(
                () -> assertThat(Jvm.get(port, probe.getHttpGet().getPath())).startsWith("200"));
      }
      assertThat(Jvm.get(port, "/api/status")).startsWith("401");
    }
  }
}
