package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.json;
import static dev.discern.formats.internal.records.Records.reader;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeysTest {
  private final RecordReader reader = reader("features=x");

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "42",
        "'42'",
        "{'id':42}",
        "Struct{id=42}",
        "{\n'k': '42'\n}",
        "{'schema':{'type':'int32'},'payload':42}",
        "{'schema':{'type':'struct'},'payload':{'id':42}}"
      })
  void textualKeysShareAnId(String key) {
    assertThat(reader.keyText(json(key))).isEqualTo("42");
  }

  @ParameterizedTest
  @CsvSource({
    "auto,0000002a,42",
    "auto,000000000000002a,42",
    "auto,ffffffff,-1",
    "auto,0000000001043432,17052722",
    "auto,61626364,abcd",
    "auto,c3a9c3a9,éé",
    "auto,7b61,{a",
    "auto,ff00fe,bytes:ff00fe",
    "int,61626364,1633837924",
    "long,000000000000002a,42",
    "string,22343222,\"42\""
  })
  void binaryKeysFollowTheFormat(String format, String key, String id) {
    assertThat(reader("features=x", "key.format=" + format).keyText(hex(key))).isEqualTo(id);
  }

  @Test
  void otherKeysStayDistinct() {
    Set<String> ids = new HashSet<>();
    for (int i = 0; i < 65_536; i++) {
      ids.add(reader.keyText(new byte[] {(byte) 0xC3, (byte) (i >> 8), (byte) i}));
    }
    assertThat(ids).hasSize(65_536);
    assertThat(reader.keyText(json("bytes:ff"))).isNotEqualTo(reader.keyText(hex("ff")));
    assertThat(reader.keyText(json("{'a': 1, 'b': 2}"))).isEqualTo("{\"a\":1,\"b\":2}");
  }

  @Test
  void unusableKeysAreNoIdOrARejection() {
    assertThat(reader.keyText(null)).isNull();
    assertThat(reader.keyText(new byte[0])).isNull();
    assertRejected(() -> reader.keyText(json("k".repeat(1025))), "over-limit", "1024");
    assertRejected(
        () -> reader("features=x", "key.format=long").keyText(hex("0000002a")),
        "bad-key",
        "4 bytes");
  }
}
