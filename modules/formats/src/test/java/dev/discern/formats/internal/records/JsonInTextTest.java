package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.json;
import static dev.discern.formats.internal.records.Records.reader;
import static dev.discern.formats.internal.records.Records.row;
import static dev.discern.formats.internal.records.Records.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonInTextTest {
  /** The text as a JSON string. */
  private static String held(String text) {
    return TextNode.valueOf(new String(json(text), UTF_8)).toString();
  }

  @Test
  void everySettingReachesIntoTheText() {
    String attrs =
        held(
            " {'items': 2, 'id': 7, 'due': '2024-02-03', 'state': 'café', 'v': [1, 2], 'box': {'w': 0.50}}");
    String row = "{'attrs':" + attrs + "}";
    for (String record : new String[] {row, EnvelopeTest.event("c", "null", row)}) {
      RecordReader reader =
          reader(
              "features=attrs.items,attrs.box.w,attrs.v[2]",
              "id.field=attrs.id",
              "label.field=attrs.state",
              "time.field=attrs.due",
              "output.include=attrs.box,attrs.box.w,attrs");
      assertThat(row(reader, record)).containsExactly(2, 0.5, 1, 2);
      assertThat(reader.id()).isEqualTo("7");
      assertThat(reader.label()).isEqualTo("café");
      assertThat(reader.eventTime(0)).isEqualTo(19_756 * 86_400_000L);
      assertThat(reader.included())
          .isEqualTo(json("'attrs.box':{'w':0.50},'attrs.box.w':0.50,'attrs':" + attrs));
    }
  }

  @Test
  void theWholeTextIsStillALevel() {
    RecordReader reader = reader("features=a,a.b", "feature.a.type=category");
    assertThat(row(reader, "{'a':" + held("{'b':1}") + "}")).containsExactly(1);
    assertThat(reader.row().levels()).containsExactly("{\"b\":1}");
  }

  @Test
  void aLiteralKeyWinsAndTextMayHoldText() {
    String inner = held("{'b':1}");
    assertThat(row(reader("features=a.b"), "{'a.b':2,'a':" + inner + "}")).containsExactly(2);
    assertThat(row(reader("features=o.a.b"), "{'o':" + held("{'a':" + inner + "}") + "}"))
        .containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{}", "{'b':1", "{'b':1} and more", "{'b':1,}", "[{'b':1}]", "{b}"})
  void otherTextHasNoFields(String text) {
    String record = "{'x':1,'a':" + held(text) + "}";
    assertRejected(() -> row(reader("features=x,a.b"), record), "missing-feature", "'a.b'");
    new BothParsers(settings("features=x", "output.include=a.b,a")).check(json(record));
  }
}
