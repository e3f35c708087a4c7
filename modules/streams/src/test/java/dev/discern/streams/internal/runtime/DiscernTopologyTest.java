package dev.discern.streams.internal.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.testing.Golden;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiscernTopologyTest {
  private final Settings settings = Fixtures.settings("feedback.window", "10s");
  private final DiscernTopology wiring =
      new DiscernTopology(settings, new ModelExecutors(Runnable::run, Runnable::run));
  private final Topology topology = wiring.build(1, new AnswerHeader("secret"));

  @Test
  void theSmallValuesInTheJournalsAreWrittenAsInVersionOne(@TempDir Path folder) {
    Fixtures.publish(Fixtures.model(7, settings), wiring.models());
    try (TopologyTestDriver driver =
        new TopologyTestDriver(topology, Clients.streamsConfig(settings, folder))) {
      driver
          .createInputTopic(
              Topics.of(settings).observations(), new StringSerializer(), new StringSerializer())
          .pipeInput("1", "{\"a\":1,\"b\":2}");
      byte[] today =
          driver.<String, byte[]>getKeyValueStore(StoreNames.INTAKE_JOURNAL).get("predictor/model");
      assertThat(today).isEqualTo(Golden.bytes("predictor-model-v1.bin", today));
    }
  }

  @Test
  void storesAndInternalTopicsHaveTheNamesOfVersionOne() {
    String names =
        Pattern.compile("[a-z-]+-repartition(?=[])])|(?<=stores: \\[)[^]]+")
            .matcher(topology.describe().toString())
            .results()
            .flatMap(match -> Arrays.stream(match.group().split(", ", -1)))
            .distinct()
            .sorted()
            .collect(Collectors.joining("\n", "", "\n"));
    assertThat(names.lines())
        .containsAll(new String(Golden.bytes("names-v1.txt", new byte[0]), UTF_8).lines().toList());
    assertThat(names)
        .isEqualTo(new String(Golden.bytes("names-v2.txt", names.getBytes(UTF_8)), UTF_8));
  }
}
