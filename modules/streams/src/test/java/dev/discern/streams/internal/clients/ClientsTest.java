package dev.discern.streams.internal.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.streams.internal.Fixtures;
import java.nio.file.Path;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;

class ClientsTest {
  private static final String COMMIT = "kafka.commit.interval.ms";
  private static final String TIMEOUT = "kafka.transaction.timeout.ms";

  @Test
  void aTransactionOutlastsTheCommitInterval() {
    assertThat(transactionTimeout()).isEqualTo("7000");
    assertThat(transactionTimeout(COMMIT, "30100")).isEqualTo("37000");
    assertThat(transactionTimeout(COMMIT, "30000", TIMEOUT, "60000")).isEqualTo("60000");
    assertThat(transactionTimeout(TIMEOUT, "9000", "kafka.producer.transaction.timeout.ms", "8000"))
        .isEqualTo("8000");
    assertThatThrownBy(() -> transactionTimeout(COMMIT, "30000", TIMEOUT, "9000"))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(COMMIT, TIMEOUT);
    assertThatThrownBy(() -> transactionTimeout(COMMIT, "30s"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(COMMIT);
  }

  @Test
  void theSystemSizesTheSocketsAndRecordsLingerBrieflyUnlessTheUserSaysOtherwise() {
    assertThat(config().getMainConsumerConfigs("group", "client", 1))
        .containsEntry("receive.buffer.bytes", -1);
    assertThat(config().getProducerConfigs("client")).containsEntry("linger.ms", 20);

    StreamsConfig given = config("kafka.receive.buffer.bytes", "4096", "kafka.linger.ms", "0");
    assertThat(given.getMainConsumerConfigs("group", "client", 1))
        .containsEntry("receive.buffer.bytes", "4096");
    assertThat(given.getProducerConfigs("client")).containsEntry("linger.ms", "0");
  }

  private static StreamsConfig config(String... settings) {
    return new StreamsConfig(Clients.streamsConfig(Fixtures.settings(settings), Path.of("state")));
  }

  private static String transactionTimeout(String... settings) {
    return config(settings).getProducerConfigs("client").get("transaction.timeout.ms").toString();
  }
}
