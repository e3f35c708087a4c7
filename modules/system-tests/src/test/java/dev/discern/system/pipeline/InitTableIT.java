package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.system.OnBroker;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code init} and {@code send} on a topic that holds one table. */
class InitTableIT extends OnBroker {
  private static final long DAY = Duration.ofDays(1).toMillis();

  private static Traffic traffic(String name) {
    return new Traffic(settings(name, new Csv(List.of("x"), List.of(), List.of())));
  }

  @Test
  void theKeysAndTimestampsOfPlainRecordsGiveTheIdAndTheWindow() {
    Traffic traffic = traffic("init-table");
    String topic = traffic.topics.labels();
    long start = System.currentTimeMillis() - 3 * DAY;
    Random random = new Random(2);
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int row = 0; row < 300; row++) {
      byte[] key = ByteBuffer.allocate(Long.BYTES).putLong(row).array();
      String features = "{\"x\":%s,\"fee\":".formatted(random.nextGaussian());
      String labelled = features + "%d,\"status\":\"c%d\"}".formatted(row, row % 2);
      records.add(new ProducerRecord<>(topic, null, start, key, (features + "0}").getBytes(UTF_8)));
      records.add(
          new ProducerRecord<>(topic, null, start + 2 * DAY, key, labelled.getBytes(UTF_8)));
    }
    traffic.send(new ByteArraySerializer(), records);

    Invocation init = traffic.command("init", "--topic", topic, "--label", "status");
    assertThat(init.out().lines())
        .contains(
            "features=x",
            "id.unique=true",
            "feedback.window=90d",
            "topic.labels=" + topic,
            "topic.observations=" + topic);
    assertThat(init.err())
        .contains("Surveyed 300 rows", "up to 2.0 days", "change when the label is set: 'fee'");
    assertThat(
            traffic
                .command(
                    "init",
                    "--topic",
                    topic,
                    "--label",
                    "status",
                    "--set",
                    "topic.observations=other")
                .out()
                .lines())
        .contains("topic.observations=other");
  }

  @Test
  void aTableThatIsSentToOneTopicIsFoundThere(@TempDir Path folder) throws IOException {
    Traffic traffic = traffic("send-table");
    String topic = traffic.topics.labels();
    Path table =
        Files.writeString(
            folder.resolve("table.csv"),
            IntStream.range(0, 100)
                .mapToObj(i -> "k%d,%d.5,%s\n".formatted(i, i * 7 % 31, i < 80 ? "c" + i % 2 : ""))
                .collect(joining("", "id,x,label\n", "")));

    assertThat(
            traffic
                .command("send", table, "--to", "labels", "--set", "topic.observations=" + topic)
                .err())
        .contains("Sent 100 rows");
    assertThat(traffic.command("init", "--from", "labels").err())
        .contains("Surveyed 100 rows", "80 have a label");
  }
}
