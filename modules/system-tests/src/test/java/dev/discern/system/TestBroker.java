package dev.discern.system;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.github.dockerjava.api.model.PortBinding;
import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.core.internal.settings.Settings;
import java.nio.file.Path;
import java.util.Map;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;
import org.testcontainers.utility.DockerImageName;

/** The integration tests' broker: embedded, or under {@code -Ptestcontainers} in a container. */
public final class TestBroker implements AutoCloseable {
  private final String address;
  private final Runnable stop;

  private TestBroker(String address, Runnable stop) {
    this.address = address;
    this.stop = stop;
  }

  /** Only the embedded broker uses the folder. Skips the test if a container cannot be had. */
  public static TestBroker start(Path folder) throws Exception {
    if (System.getProperty("test.kafka.image") != null) {
      return inContainer();
    }
    EmbeddedBroker broker = EmbeddedBroker.start(0, folder);
    return new TestBroker(broker.bootstrapServers(), broker::close);
  }

  private static TestBroker inContainer() {
    assumeTrue(
        DockerClientFactory.instance().isDockerAvailable(),
        "The profile 'testcontainers' needs a Docker engine, and none was found");
    DockerImageName image = DockerImageName.parse(System.getProperty("test.kafka.image"));
    KafkaContainer kafka =
        new KafkaContainer(image.asCompatibleSubstituteFor("apache/kafka"))
            .withEnv("KAFKA_NUM_PARTITIONS", "4")
            .withCreateContainerCmdModifier(
                // Testcontainers would publish this broker, which has no login, on every address.
                create ->
                    create.getHostConfig().withPortBindings(PortBinding.parse("127.0.0.1::9092")));
    kafka.start();
    return new TestBroker(kafka.getBootstrapServers(), kafka::stop);
  }

  public String bootstrapServers() {
    return address;
  }

  /** The settings, pointed at this broker. */
  public Settings connect(Settings settings) {
    return settings.with(Map.of("kafka.bootstrap.servers", address));
  }

  @Override
  public void close() {
    stop.run();
  }
}
