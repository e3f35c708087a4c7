package dev.discern.system.pipeline;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.Jvm;
import dev.discern.system.TestPorts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One pause of a broker, under two pipelines that give up on a commit at different times. */
class BrokerPauseIT {
  /** Longer than the transaction and the session. */
  private static final Duration PAUSE = Duration.ofSeconds(9);

  @TempDir Path folder;

  @Test
  void aPipelineRecoversWithOneCoordinatorOrSaysThatItHasNot() throws Exception {
    int port = TestPorts.reserve();
    List<String> words =
        List.of("broker", "--port", "" + port, "--dir", "" + folder.resolve("data"));
    try (Jvm broker = new Jvm(folder.resolve("broker.log"), words)) {
      patiently().until(() -> broker.output().contains("Kafka is listening"));
      Traffic hasty = traffic(port, 500);
      Traffic patient = traffic(port, 3000);
      try (Pipeline first = trained(hasty);
          Pipeline second = trained(patient)) {
        Points.teach(hasty, 100, "a", "b");
        Points.teach(patient, 100, "a", "b");
        broker.signal("STOP");
        patiently().during(PAUSE).until(() -> first.stuck().isEmpty() && second.stuck().isEmpty());
        broker.signal("CONT");
        Points.teach(hasty, 10, "a", "b");
        Points.teach(patient, 10, "a", "b");
        assertRecovers(hasty, first);
        assertRecovers(patient, second);
      }
    }
  }

  private Traffic traffic(int port, int maxBlockMs) {
    Traffic traffic =
        new Traffic(Points.settings("127.0.0.1:" + port, folder, "block" + maxBlockMs));
    Points.teach(traffic, 10, "a", "b");
    return traffic;
  }

  private static Pipeline start(Traffic traffic) {
    String maxBlockMs = traffic.settings.given().get("name").substring("block".length());
    return Pipeline.start(
        traffic.settings.with(
            Map.of("kafka.max.block.ms", maxBlockMs, "health.stuck-after", "20s")));
  }

  private static Pipeline trained(Traffic traffic) {
    Pipeline pipeline = start(traffic);
    Traffic.model(pipeline, 10);
    return pipeline;
  }

  /** Restarts the pipeline if it asks for that, as its supervisor would. */
  private static void assertRecovers(Traffic traffic, Pipeline pipeline) {
    patiently()
        .until(
            () ->
                pipeline.model().examples() == 120
                    || pipeline.stuck().isPresent()
                    || pipeline.stopped().isDone());
    if (pipeline.model().examples() != 120) {
      pipeline.close();
      try (Pipeline again = start(traffic)) {
        Traffic.model(again, 120);
      }
    }
    assertThat(traffic.read(traffic.topics.models(), 2))
        .filteredOn(chunk -> chunk.value() != null)
        .extracting(ConsumerRecord::key)
        .doesNotHaveDuplicates();
  }
}
