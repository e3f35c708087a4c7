package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.json;
import static dev.discern.formats.internal.records.Records.reader;
import static dev.discern.formats.internal.records.Records.settings;
import static dev.discern.testing.StandInRegistry.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.RegistrySettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.registry.RegistryUnavailableException;
import dev.discern.testing.StandInRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import org.apache.avro.Conversions;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RegistryTest {
  static final String RICH =
      """
      {'type':'record','name':'Rich','fields':[
        {'name':'id','type':'long'},
        {'name':'x','type':['null','float']},
        {'name':'y','type':{'type':'bytes','logicalType':'decimal','precision':9,'scale':2}},
        {'name':'a','type':{'type':'record','name':'A','fields':[
          {'name':'b','type':{'type':'record','name':'io.debezium.data.VariableScaleDecimal',
            'fields':[{'name':'scale','type':'int'},{'name':'value','type':'bytes'}]}}]}},
        {'name':'v','type':{'type':'array','items':'double'}},
        {'name':'c','type':'boolean'},
        {'name':'note','type':{'type':'map','values':{'type':'fixed','name':'F','size':1}}},
        {'name':'next','type':['null','Rich']},
        {'name':'label','type':{'type':'enum','name':'L','symbols':['p','q']}}]}
      """;
  static final String RICH_DATUM =
      "{'id':7,'x':{'float':5.1},'y':'\\u0004\\u00d2','a':{'b':{'scale':1,'value':'\\u00ff'}},"
          + "'v':[1.5,2],'c':true,'note':{'k':'a'},'next':null,'label':'q'}";
  private static final String SIMPLE =
      "{'type':'record','name':'R','fields':[{'name':'x','type':%s}]}";

  private final StandInRegistry registry = new StandInRegistry();
  private final Settings settings =
      settings("features=x", "schema.registry.url=" + registry.url() + "/");
  private final RecordReader reader = new RecordReader(settings);
  private final byte[] three = frame(1, registry.register(1, SIMPLE.formatted("'int'")), "{'x':3}");

  @AfterEach
  void stop() {
    registry.close();
  }

  private static double[] read(RecordReader reader, byte[] value) {
    reader.read(value);
    return reader.row().numbers();
  }

  @Test
  void everyAvroTypeIsRead() {
    RecordReader rich =
        new RecordReader(
            settings.with(Map.of("features", "x,y,a.b,v[2],c", "output.include", "note")));
    assertThat(read(rich, frame(2, registry.register(2, RICH), RICH_DATUM)))
        .containsExactly(5.1, 12.34, -0.1, 1.5, 2, 1);
    assertThat(rich.id()).isEqualTo("7");
    assertThat(rich.label()).isEqualTo("q");
    assertThat(rich.included()).isEqualTo(json("'note':{'k':'YQ=='}"));
  }

  @Test
  void bigDecimalsAndUuidsAreReadAsAvroItselfWritesThem() throws IOException {
    Schema schema =
        registry.register(
            2,
            """
            {'type':'record','name':'R','fields':[
              {'name':'x','type':{'type':'bytes','logicalType':'big-decimal'}},
              {'name':'id','type':{'type':'fixed','name':'U','size':16,'logicalType':'uuid'}}]}
            """);
    GenericData data = new GenericData();
    data.addLogicalTypeConversion(new Conversions.BigDecimalConversion());
    data.addLogicalTypeConversion(new Conversions.UUIDConversion());
    UUID id = UUID.fromString("f81d4fae-7dec-11d0-a765-00a0c91e6bf6");
    GenericData.Record record = new GenericData.Record(schema);
    record.put("x", new BigDecimal("-500.24"));
    record.put("id", id);
    ByteArrayOutputStream datum = new ByteArrayOutputStream();
    new GenericDatumWriter<>(schema, data)
        .write(record, EncoderFactory.get().directBinaryEncoder(datum, null));

    assertThat(read(reader, frame(2, datum.toByteArray()))).containsExactly(-500.24);
    assertThat(reader.id()).isEqualTo(id.toString());
  }

  @Test
  void writersEvolveAndEachSchemaIsFetchedOnce() {
    Schema second =
        registry.register(
            2,
            "{'type':'record','name':'R','fields':[{'name':'new','type':'string'},{'name':'x','type':['null','double']}]}");
    registry.serve("/schemas/ids/3", Map.of("schemaType", "JSON", "schema", "{}"));
    for (int i = 0; i < 3; i++) {
      assertThat(read(reader, three)).containsExactly(3);
      assertThat(read(reader, frame(2, second, "{'new':'n','x':{'double':0.1}}")))
          .containsExactly(0.1);
      assertThat(read(reader, frame(3, json("{'x':4}")))).containsExactly(4);
      assertThat(read(reader, json("{'x':5}"))).containsExactly(5);
    }
    assertThat(registry.requests)
        .containsExactly("/schemas/ids/1", "/schemas/ids/2", "/schemas/ids/3");
  }

  @Test
  void changeEventsAndReferencesAreFollowed() {
    String event =
        "{'type':'record','name':'E','fields':[{'name':'before','type':['null','R']},"
            + "{'name':'after','type':['null','R']},{'name':'op','type':'string'}]}";
    registry.serve(
        "/schemas/ids/2",
        Map.of(
            "schema",
            event.replace('\'', '"'),
            "references",
            List.of(Map.of("name", "R", "subject", "a b/c", "version", 4))));
    byte[] created = frame(2, new byte[] {0, 2, 6, 2, 'c'});
    assertRejected(() -> new RecordReader(settings).read(created), "bad-schema", "subject 'a b/c'");
    registry.serve(
        "/subjects/a%20b%2Fc/versions/4",
        Map.of("schema", SIMPLE.formatted("'int'").replace('\'', '"')));
    assertThat(read(reader, created)).containsExactly(3);
    assertThat(reader.readLabelled(frame(2, new byte[] {2, 6, 0, 2, 'd'}))).isFalse();
    assertThat(reader.change()).isEqualTo(Change.DELETE);
  }

  @Test
  void framedKeysAreIds() {
    assertThat(reader.keyText(ByteBuffer.allocate(8).putLong(42).array())).isEqualTo("42");
    assertThat(registry.requests).isEmpty();
    assertThat(reader.keyText(frame(1, new byte[] {84}))).isEqualTo("42");
    assertThat(reader.keyText(frame(2, registry.register(2, "'string'"), "'42'"))).isEqualTo("42");
    assertThat(reader.keyText(ByteBuffer.allocate(8).putLong(1L << 40).array()))
        .isEqualTo(Long.toString(1L << 40));
    registry.status = 503;
    assertThatThrownBy(() -> reader.keyText(frame(3, new byte[1])))
        .isInstanceOf(RegistryUnavailableException.class);
  }

  @Test
  void lookUpsNameTheSubjectsOfTheTopic() {
    registry.serve("/schemas/ids/1?subject=orders-key", Map.of("schema", "\"string\""));
    registry.serve(
        "/schemas/ids/1?subject=orders-value",
        Map.of("schema", SIMPLE.formatted("'boolean'").replace('\'', '"')));
    RecordReader orders = new RecordReader(settings, "orders");
    assertThat(read(orders, frame(1, new byte[] {1}))).containsExactly(1);
    assertThat(orders.keyText(frame(1, new byte[] {2, 'k'}))).isEqualTo("k");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0300", "0305"})
  void gluesFramingIsRefusedByName(String start) {
    byte[] value = HexFormat.of().parseHex(start + "f81d4fae7dec11d0a76500a0c91e6bf6" + "06");
    assertRejected(() -> reader.read(value), "unsupported-format", "AWS Glue");
    assertRejected(() -> reader("features=x").read(value), "unsupported-format", "AWS Glue");
  }

  @Test
  void unusableSchemasAreRejections() {
    registry.serve("/schemas/ids/2", Map.of("schemaType", "XML", "schema", "<schema/>"));
    registry.serve("/schemas/ids/3", Map.of("schema", "{\"type\":\"nothing\"}"));
    assertRejected(() -> reader.read(frame(2, new byte[1])), "unsupported-format", "XML");
    assertRejected(() -> reader.read(frame(3, new byte[1])), "bad-schema", "schema 3");
    assertRejected(() -> reader.read(frame(4, new byte[1])), "unknown-schema", "no schema 4");
    assertRejected(() -> reader("features=x").read(three), "no-registry", "schema.registry.url");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'double'|0102|not-avro|ends too soon",
        "'int'|0202|not-avro|more after",
        "'string'|feffffff0f|not-avro|claims 2147483647 bytes",
        "{'type':'bytes','logicalType':'big-decimal'}|0afeffffff0f|not-avro|claims 2147483647 bytes",
        "'bytes'|01|not-avro|claims -1 bytes",
        "['null','int']|08|not-avro|no member 4",
        "{'type':'array','items':'null'}|feffff0f00|over-limit|values",
        "'R'|00|over-limit|100 levels"
      })
  void damagedDataIsRefusedBeforeItIsAllocated(
      String type, String datum, String reason, String cause) {
    registry.register(2, SIMPLE.formatted(type));
    assertRejected(() -> reader.read(frame(2, HexFormat.of().parseHex(datum))), reason, cause);
  }

  @ParameterizedTest
  @ValueSource(ints = {404, 302, 403, 429, 500, 503})
  void aFailingRegistryMeansRetry(int status) {
    registry.status = status;
    assertThatThrownBy(() -> reader.read(three))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("HTTP " + status);
    registry.status = 200;
    assertThat(read(reader, three)).containsExactly(3);
  }

  @Test
  void aSilentRegistryTimesOutAndTheNextIsTried() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String urls = "http://127.0.0.1:" + silent.getLocalPort() + "," + registry.url();
      RecordReader two = new RecordReader(settings.with(RegistrySettings.URL, urls));
      assertThatThrownBy(() -> two.read(three))
          .isInstanceOf(RegistryUnavailableException.class)
          .hasMessageContaining("timed out");
      assertThat(read(two, three)).containsExactly(3);
    }
  }

  @Test
  void cachedSchemasOutliveTheRegistry() {
    reader.read(three);
    registry.close();
    assertThat(read(reader, three)).containsExactly(3);
    assertThatThrownBy(() -> reader.read(frame(2, new byte[1])))
        .isInstanceOf(RegistryUnavailableException.class);
  }

  @Test
  void credentialsAreSentAndNeverShown() {
    registry.authorization = "Basic bWU6c2VzYW1l";
    Settings user = settings.with(RegistrySettings.USER, "me");
    Settings right = user.with(RegistrySettings.PASSWORD, "sesame");
    assertThat(read(new RecordReader(right), three)).containsExactly(3);
    assertThat(right.provenance().values()).doesNotContain("sesame");
    assertThatThrownBy(
            () -> new RecordReader(user.with(RegistrySettings.PASSWORD, "barley")).read(three))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("schema.registry.password")
        .hasMessageNotContaining("barley");
    assertThatThrownBy(
            () -> settings("schema.registry.url=" + registry.url().replace("//", "//me:sesame@")))
        .isInstanceOf(InputException.class)
        .hasMessageNotContaining("sesame");
  }

  @Test
  void decimalsAreDecodedByAJsonSchema() {
    String schema =
        """
        {'type':'object','properties':{'before':{'$ref':'#/definitions/Row'},'after':{'$ref':'#/definitions/Row'}},
         'definitions':{'Row':{'type':'object','properties':{'next':{'$ref':'#/definitions/Row'},'x':{'oneOf':[{'type':'null'},
           {'type':'number','title':'org.apache.kafka.connect.data.Decimal','connect.type':'bytes',
            'connect.parameters':{'scale':'2'}}]}}}}}
        """;
    registry.serve(
        "/schemas/ids/2", Map.of("schemaType", "JSON", "schema", schema.replace('\'', '"')));
    byte[] event = frame(2, json(EnvelopeTest.event("c", "null", "{'x':'BNI='}")));

    assertThat(read(reader, event)).containsExactly(12.34);
    assertThat(new Framing(settings).text(event, null)).contains("{\"x\":12.34}");
  }

  @Test
  void aTypeThatIsReferredToInTwoVersionsIsDefinedOnce() {
    IntFunction<Map<String, Object>> r =
        version -> Map.of("name", "R", "subject", "r", "version", version);
    String holder =
        "{'type':'record','name':'%s','fields':[{'name':'%s','type':'%s'}]}".replace('\'', '"');
    for (int version = 1; version <= 2; version++) {
      registry.serve(
          "/subjects/r/versions/" + version,
          Map.of("schema", SIMPLE.formatted("'int'").replace('\'', '"')));
    }
    registry.serve(
        "/subjects/m/versions/1",
        Map.of("schema", holder.formatted("M", "r", "R"), "references", List.of(r.apply(1))));
    registry.serve(
        "/schemas/ids/2",
        Map.of(
            "schema",
            holder.formatted("Top", "m", "M"),
            "references",
            List.of(r.apply(2), Map.of("name", "M", "subject", "m", "version", 1))));

    assertThat(
            read(
                new RecordReader(settings.with(FeatureSettings.FEATURES, "m.r.x")),
                frame(2, new byte[] {6})))
        .containsExactly(3);
  }
}
