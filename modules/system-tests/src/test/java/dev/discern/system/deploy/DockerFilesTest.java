package dev.discern.system.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.sun.net.httpserver.HttpServer;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.SettingSources;
import dev.discern.core.internal.settings.Settings;
import dev.discern.testing.Project;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What can be checked of the image and the compose file without a container engine. */
class DockerFilesTest {
  private static final Path DOCKER = Project.root().resolve("docker");

  private static JsonNode yaml(String file) throws IOException {
    return new YAMLMapper().readTree(DOCKER.resolve(file).toFile());
  }

  private static List<String> ofEveryService(String key) throws IOException {
    return yaml("compose.yml")
        .get("services")
        .valueStream()
        .flatMap(service -> service.path(key).valueStream())
        .map(JsonNode::asText)
        .toList();
  }

  /** The settings that the Dockerfile puts in the environment. */
  static Map<String, String> imageVariables() throws IOException {
    Map<String, String> variables = new HashMap<>();
    Pattern.compile("(DISCERN_\\w+)=(\\S+)")
        .matcher(Files.readString(DOCKER.resolve("Dockerfile")))
        .results()
        .forEach(match -> variables.put(match.group(1), match.group(2)));
    return variables;
  }

  @Test
  void portsArePublishedOnLoopbackOnly() throws IOException {
    assertThat(ofEveryService("ports")).isNotEmpty().allMatch(p -> p.startsWith("127.0.0.1:"));
  }

  @Test
  void theServicesFindEachOther() throws IOException {
    JsonNode services = yaml("compose.yml").get("services");
    Map<String, String> variables = imageVariables();
    services.at("/discern/environment").forEachEntry((k, v) -> variables.put(k, v.asText()));
    Settings settings =
        SettingSources.load(DOCKER.resolve("../config/flowers.properties"), variables, Map.of());

    assertThat(settings.get(FeatureSettings.FEATURES)).isNotEmpty();
    assertThat(settings.get(HttpSettings.HTTP_HOST)).isEqualTo("0.0.0.0");
    assertThat(services.at("/kafka/environment/KAFKA_ADVERTISED_LISTENERS").asText())
        .contains("://" + settings.given().get("kafka.bootstrap.servers"));
    assertThat(yaml("prometheus.yml").at("/scrape_configs/0/static_configs/0/targets/0").asText())
        .isEqualTo("discern:" + settings.get(HttpSettings.HTTP_PORT));
    assertThat(yaml("grafana/datasource.yml").at("/datasources/0/uid").asText())
        .isEqualTo("prometheus");
    String folder = yaml("grafana/dashboards.yml").at("/providers/0/options/path").asText();
    assertThat(ofEveryService("volumes")).anyMatch(mount -> mount.contains(":" + folder + "/"));
  }

  @SuppressWarnings("AddressSelection") // The check asks this very address.
  @ParameterizedTest
  @CsvSource({"200, 0", "503, 1"})
  void theHealthCheckFollowsReadiness(int status, int exit) throws Exception {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/health/ready",
        exchange -> {
          exchange.sendResponseHeaders(status, -1);
          exchange.close();
        });
    server.start();
    try {
      ProcessBuilder check = new ProcessBuilder(DOCKER.resolve("healthcheck").toString());
      check.environment().put("DISCERN_HTTP_PORT", String.valueOf(server.getAddress().getPort()));
      assertThat(check.start().waitFor()).isEqualTo(exit);
    } finally {
      server.stop(0);
    }
  }
}
