package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.json;
import static dev.discern.formats.internal.records.Records.reader;
import static dev.discern.formats.internal.records.Records.row;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EnvelopeTest {
  private static final String DECIMAL =
      "'type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}";
  private static final String ROW_SCHEMA =
      "'type':'struct','fields':[{"
          + DECIMAL
          + ",'field':'x'},"
          + "{'type':'struct','name':'io.debezium.data.VariableScaleDecimal','field':'y'},"
          + "{'type':'array','items':{"
          + DECIMAL
          + "},'field':'v'}]";
  private static final String ROW =
      "{'id':7,'x':'BNI=','y':{'scale':3,'value':'/w=='},'v':['AJw=',2.5],'label':'k'}";

  static final String CONNECT = "{'schema':{" + ROW_SCHEMA + "},'payload':" + ROW + "}";
  static final String CHANGE =
      "{'payload':"
          + event("u", "null", ROW)
          + ",'schema':{'type':'struct','fields':[{"
          + ROW_SCHEMA
          + ",'field':'after'}]}}";

  static String event(String op, String before, String after) {
    return "{'before':%s,'after':%s,'source':{'db':'d'},'op':'%s','ts_ms':9}"
        .formatted(before, after, op);
  }

  @Test
  void decimalsAreDecodedByTheirSchema() {
    RecordReader reader = reader("features=x,y,v[2]", "output.include=x");
    for (String record : List.of(CONNECT, CHANGE, CONNECT)) {
      assertThat(row(reader, record)).containsExactly(12.34, -0.001, 1.56, 2.5);
      assertThat(reader.id()).isEqualTo("7");
      assertThat(reader.label()).isEqualTo("k");
      assertThat(reader.included()).isEqualTo(json("'x':12.34"));
    }
    assertThat(row(reader, CONNECT.replace("'2'", "'1'")))
        .containsExactly(123.4, -0.001, 15.6, 2.5);
    assertRejected(() -> row(reader, CONNECT.replace("'2'", "null")), "bad-schema", "no scale");
    assertRejected(() -> row(reader, CONNECT.replace("BNI=", "?")), "not-numeric", "'x'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "%s",
        "{'schema':null,'payload':%s}",
        "{ 'schema' : {'type':'struct'}, 'payload' : %s }"
      })
  void aChangeEventIsItsRowAfterwards(String envelope) {
    RecordReader reader = reader("features=x");
    byte[] delete = json(envelope.formatted(event("d", "{'id':7,'x':1,'label':'k'}", "null")));
    assertThat(reader.readLabelled(delete)).isFalse();
    assertThat(reader.change()).isEqualTo(Change.DELETE);
    assertThat(reader.id()).isEqualTo("7");
    assertRejected(() -> reader.read(delete), "deleted", "deletes its row");
    assertThat(row(reader, envelope.formatted(event("u", "{'x':1}", "{'x':2}"))))
        .containsExactly(2);
    assertThat(reader.change()).isEqualTo(Change.UPDATE);
    assertRejected(
        () -> row(reader, envelope.formatted(event("t", "null", "null"))), "no-row", "op 't'");
  }

  @Test
  void columnsMayBeNamedAsAnEventsFieldsAre() {
    RecordReader reader = reader("features=ts_ms,after", "label.field=op");
    assertThat(row(reader, event("c", "null", "{'ts_ms':1,'after':2,'op':'buy'}")))
        .containsExactly(1, 2);
    assertThat(reader.label()).isEqualTo("buy");
    assertThat(row(reader, "{'ts_ms':3,'after':4,'op':'c'}")).containsExactly(3, 4);
  }

  @Test
  void aUsersOwnFieldsAreNotEnvelopes() {
    RecordReader reader = reader("features=x");
    assertThat(row(reader, "{'x':1,'op':'d','before':{'x':2},'after':{'x':3}}")).containsExactly(1);
    for (String record :
        List.of(
            "{'payload':{'x':1}}",
            "{'after':{'x':1}}",
            "{'schema':'v2','payload':{'x':1}}",
            "{'schema':{},'payload':{'x':1},'more':1}")) {
      assertRejected(() -> row(reader, record), "missing-feature", "'x'");
    }
    assertThat(row(reader("features=payload.x"), "{'schema':{},'payload':{'x':1}}"))
        .containsExactly(1);
    assertThat(row(reader("features=before.x,after.x"), event("u", "{'x':1}", "{'x':2}")))
        .containsExactly(1, 2);
    assertRejected(() -> row(reader, "{'schema':null,'payload':null}"), "no-row", "payload");
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "'true'"})
  void aFlattenedEventMayBeMarkedAsDeleted(String mark) {
    RecordReader reader = reader("features=x");
    String record = "{'id':7,'x':1,'label':'k','__deleted':" + mark + "}";

    assertThat(reader.readLabelled(json(record))).isFalse();
    assertThat(reader.change()).isEqualTo(Change.DELETE);
    assertThat(reader.readLabelled(json(record.replace("true", "false")))).isTrue();
  }
}
