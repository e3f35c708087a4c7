package dev.discern.streams.internal.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.registry.RegistryUnavailableException;
import dev.discern.streams.internal.records.RecordPosition;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class RegistryRetryTest {
  private final ThreadHealth health = new ThreadHealth();
  private final RegistryRetry retry =
      new RegistryRetry(health, () -> new RecordPosition("orders", 3, 41));

  @Test
  void aRecordThatTripsItsParserIsRejected() {
    assertThatExceptionOfType(Rejection.class)
        .isThrownBy(() -> retry.read(bytes -> bytes[1], new byte[1]))
        .matches(rejection -> rejection.reason().equals("unreadable"));
  }

  @Test
  void aRecordThatWaitsIsNamed() {
    String seen =
        retry.read(
            record ->
                health.obstacle().orElseThrow(() -> new RegistryUnavailableException("It is down")),
            "");
    assertThat(seen).contains("topic orders, partition 3, offset 41", "It is down");
    assertThat(health.obstacle()).isEmpty();
  }

  @Test
  void aRunOfRecordsWithoutASchemaIsAnObstacleUntilOneIsRead() {
    reject(9, Rejection.UNKNOWN_SCHEMA);
    retry.read(Function.identity(), "");
    reject(9, Rejection.UNKNOWN_SCHEMA);
    reject(20, Rejection.NOT_JSON);
    assertThat(health.obstacle()).isEmpty();

    reject(1, Rejection.UNKNOWN_SCHEMA);
    assertThat(health.obstacle().orElseThrow())
        .contains("10 records in a row", "offset 41", "no right");
    retry.read(Function.identity(), "");
    assertThat(health.obstacle()).isEmpty();
  }

  private void reject(int records, String reason) {
    Function<String, String> reader =
        record -> {
          throw new Rejection(reason, "no right");
        };
    for (int i = 0; i < records; i++) {
      assertThatExceptionOfType(Rejection.class).isThrownBy(() -> retry.read(reader, ""));
    }
  }
}
