package dev.discern.formats.internal.registry;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.json;
import static dev.discern.formats.internal.records.Records.settings;
import static dev.discern.testing.StandInRegistry.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.formats.internal.records.RecordReader;
import dev.discern.testing.StandInRegistry;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No record stops the pipeline by way of the registry, and no outage rejects a record. */
class FailingLookupTest {
  private static final String AVRO =
      "{'type':'record','name':'R','fields':[{'name':'x','type':'int'}]}";
  private static final int RETRIES = 12;

  private final StandInRegistry registry = new StandInRegistry();
  private final RecordReader reader =
      new RecordReader(settings("features=x", "schema.registry.url=" + registry.url()), "orders");

  @AfterEach
  void stop() {
    registry.close();
  }

  private static byte[] three(int schema) {
    return frame(schema, new byte[] {6});
  }

  /** Reads as the pipeline does, but does not go on for ever. */
  private void readPatiently(byte[] value) {
    for (int i = 0; i < RETRIES; i++) {
      try {
        reader.read(value);
        return;
      } catch (RegistryUnavailableException again) {
        assertThat(again).hasMessageContaining("unavailable");
      }
    }
    reader.read(value);
  }

  private void assertWaits(byte[] value) {
    assertThatThrownBy(() -> readPatiently(value)).isInstanceOf(RegistryUnavailableException.class);
  }

  private void assertRead(byte[] value) {
    reader.read(value);
    assertThat(reader.row().numbers()).containsExactly(3);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 403, 422, 500, 503})
  void anUnknownIdIsRejectedHoweverAWorkingRegistrySaysSo(int status) {
    registry.unknownStatus = status;
    registry.register(7, AVRO);
    assertRead(three(7));
    assertRejected(() -> readPatiently(three(8)), "unknown-schema", "HTTP " + status);
    assertRead(three(7));
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 403, 500})
  void soIsTheVeryFirstRecord(int status) {
    registry.unknownStatus = status;
    registry.register(7, AVRO);
    registry.serve("/subjects", List.of("other-value"));
    registry.serve("/subjects/other-value/versions/latest", Map.of("id", 7, "schema", ""));
    assertRejected(() -> readPatiently(three(8)), "unknown-schema", "HTTP " + status);
  }

  @Test
  void credentialsWithNoRightAtAllMakeRecordsWait() {
    registry.unknownStatus = 403;
    registry.serve("/subjects", List.of());
    assertThatThrownBy(() -> readPatiently(three(8)))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("grant the right");
    registry.register(8, AVRO);
    assertRead(three(8));
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 400, 401, 403, 404, 429, 500, 503})
  void aRegistryThatFailsForEverySchemaRejectsNothing(int status) {
    registry.register(7, AVRO);
    registry.register(8, AVRO);
    assertRead(three(7));
    registry.status = status;
    assertWaits(three(8));
    registry.status = 200;
    assertRead(three(8));
  }

  @Test
  void anErrorThatPassesRejectsNothing() {
    registry.register(7, AVRO);
    assertRead(three(7));
    registry.unknownStatus = 500;
    for (int i = 0; i < 3; i++) {
      assertThatThrownBy(() -> reader.read(three(8)))
          .isInstanceOf(RegistryUnavailableException.class);
    }
    registry.register(8, AVRO);
    assertRead(three(8));
  }

  @Test
  void anAnswerThatCannotBeUsedCostsOnlyItsOwnRecords() {
    registry.serve("/schemas/ids/8", Map.of("schema", 5));
    assertRejected(() -> readPatiently(three(8)), "unknown-schema", "holds no schema");
  }

  @Test
  void referencesThatLoopOrAreRefusedEndInARejection() {
    Map<String, Object> looping =
        Map.of(
            "schema",
            "\"Loop\"",
            "references",
            List.of(Map.of("name", "Loop", "subject", "loop", "version", 1)));
    registry.serve("/schemas/ids/8", looping);
    registry.serve("/schemas/ids/9", looping);
    registry.unknownStatus = 403;
    assertRejected(() -> reader.read(three(8)), "unknown-schema", "/subjects/loop/versions/1");
    registry.serve("/subjects/loop/versions/1", looping);
    assertRejected(() -> reader.read(three(9)), "bad-schema", "schema 9");
  }

  @Test
  void notFoundNamesRightsToo() {
    assertRejected(() -> reader.read(three(8)), "unknown-schema", "lack the right");
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 403, 404, 422})
  void keysAndHeadersThatOnlyResembleFramesDoNotWaitForARefusal(int status) {
    registry.unknownStatus = status;
    byte[] number = ByteBuffer.allocate(8).putLong(20_000_000).array();
    assertThat(reader.keyText(number)).isEqualTo("20000000");
    int requests = registry.requests.size();
    assertThat(reader.keyText(number)).isEqualTo("20000000");
    assertThat(registry.requests).hasSize(requests);

    String uuid = "00781d4f7dec11d0a76500a0c91e6bf6";
    assertThat(reader.keyText(HexFormat.of().parseHex(uuid))).isEqualTo("bytes:" + uuid);

    byte[] header = frame(8, new byte[0]);
    assertThat(reader.keyText(json("order-1"), header)).isEqualTo("order-1");
    reader.read(json("{'x':3}"), header);
    assertThat(reader.row().numbers()).containsExactly(3);
  }

  @Test
  void aKeyThatMayBeFramedWaitsForAnOutage() {
    registry.status = 503;
    assertThatThrownBy(() -> reader.keyText(ByteBuffer.allocate(8).putLong(20_000_000).array()))
        .isInstanceOf(RegistryUnavailableException.class);
  }
}
