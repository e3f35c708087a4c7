package dev.discern.streams.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommitHookTest {
  /** The driver commits after every record. */
  @ParameterizedTest
  @CsvSource({"1000000, 'armed armed ran'", "0, 'ran armed ran armed'"})
  void theActionRunsAtTheCommitOrWithoutACacheAtOnce(
      long cacheBytes, String expected, @TempDir Path folder) {
    List<String> events = new ArrayList<>();
    Topology topology =
        new Topology()
            .addSource("in", new StringDeserializer(), new StringDeserializer(), "in")
            .addProcessor("arming", () -> new Arming(events), "in")
            .addStateStore(CommitHook.store("hook"), "arming");
    Properties config = new Properties();
    config.put("state.dir", folder.toString());
    config.put("statestore.cache.max.bytes", cacheBytes);

    try (TopologyTestDriver driver = new TopologyTestDriver(topology, config)) {
      driver
          .createInputTopic("in", new StringSerializer(), new StringSerializer())
          .pipeValueList(List.of("a", "b"));
    }

    assertThat(String.join(" ", events)).isEqualTo(expected + " " + expected);
  }

  private static final class Arming implements Processor<String, String, Void, Void> {
    private final List<String> events;
    private CommitHook hook;

    Arming(List<String> events) {
      this.events = events;
    }

    @Override
    public void init(ProcessorContext<Void, Void> context) {
      hook = new CommitHook(context.getStateStore("hook"), () -> events.add("ran"));
    }

    @Override
    public void process(Record<String, String> record) {
      for (int i = 0; i < 2; i++) {
        hook.arm();
        events.add("armed");
      }
    }

    @Override
    public void close() {
      hook.close();
    }
  }
}
