package dev.discern.formats.internal.protobuf;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.settings;
import static dev.discern.testing.StandInRegistry.frame;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.UnknownFieldSet;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.records.RecordReader;
import dev.discern.testing.StandInRegistry;
import java.io.IOException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProtobufTest {
  private static final String ORDER =
      """
      {"id":7,"x":5.1,"retries":0,"visits":0,"large":18446744073709551615,"serial":4294967295,
       "gift":true,"label":"é","raw":"YQ==","size":"SMALL","next_size":9,"v":[1.5,2.0],
       "lines":[{"x":0.0},{"x":-1.0}],"extras":{"k":{"x":3.0}},"sizes":{"-1":"LARGE"},"cash":0,
       "customer":{"name":"Ada","orders":0},"weight":0.0,"at":"2023-11-14T22:13:20.250Z",
       "took":-90.5,"note":{"a":[1.0,null,"b"]},"price":12.34,"day":"2024-02-29","time":"09:00:00"}
      """;

  private final StandInRegistry registry = new StandInRegistry();
  private final Settings settings = settings("features=x", "schema.registry.url=" + registry.url());
  private final Framing framing = new Framing(settings);

  @BeforeEach
  void register() {
    Orders.register(registry, 1, Orders.text());
  }

  @AfterEach
  void stop() {
    registry.close();
  }

  private String json(int id, byte[] datum) throws IOException {
    return new String(framing.valueJson(frame(id, datum), null), UTF_8);
  }

  private String json(int id, String hex) throws IOException {
    return json(id, HexFormat.of().parseHex(hex));
  }

  @Test
  void everyKindOfFieldIsReadAlikeByTextAndByDescriptor() throws IOException {
    byte[] descriptor =
        FileDescriptorSet.parseFrom(Orders.resource("order.descriptors")).getFile(0).toByteArray();
    Orders.register(registry, 2, Base64.getEncoder().encodeToString(descriptor));
    ObjectMapper trees = new ObjectMapper();

    assertThat(trees.readTree(json(1, Orders.datum()))).isEqualTo(trees.readTree(ORDER));
    assertThat(trees.readTree(json(2, Orders.datum()))).isEqualTo(trees.readTree(ORDER));
  }

  @Test
  void anOmittedScalarIsZeroAndAnUnsetOptionalIsMissing() {
    byte[] order = frame(1, Orders.datum());
    RecordReader reader = new RecordReader(settings.with(Map.of("features", "retries,visits")));
    reader.read(order);
    assertThat(reader.id()).isEqualTo("7");
    for (String unset : List.of("age", "height", "unset.x", "customer.years")) {
      RecordReader strict = new RecordReader(settings.with(Map.of("features", unset)));
      assertRejected(() -> strict.read(order), "missing-feature", unset);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "02020803, '{\"x\":3}'",
    "0400020803, '{\"x\":-2}'",
    "040000, '{\"x\":0.0}'",
    "0202080308047801, '{\"x\":4}'"
  })
  void messageIndexesChooseTheMessage(String datum, String expected) throws IOException {
    assertThat(json(1, datum)).isEqualTo(expected);
  }

  @Test
  void aMapThatTheRegistrySpellsOutIsStillAMap() throws IOException {
    registry.registerProtobuf(
        2,
        """
        syntax = "proto3";
        message M {
          repeated .M.CountsEntry counts = 1;
          message CountsEntry { option map_entry = true; string key = 1; int32 value = 2; }
          message Inner { int32 x = 1; }
        }
        """);
    assertThat(json(2, "000a050a01611002")).isEqualTo("{\"counts\":{\"a\":2}}");
    assertThat(json(2, "0400020801")).isEqualTo("{\"x\":1}");
  }

  @Test
  void aSchemaOfAnEditionIsFetchedAsADescriptor() throws IOException {
    registry.registerProtobuf(
        2,
        "edition = \"2023\";\n"
            + "message M { int32 x = 1; int32 y = 2 [features.field_presence = IMPLICIT]; }");
    registry.serve(
        "/schemas/ids/2?format=serialized",
        Map.of(
            "schema",
            "CgdlLnByb3RvIiYKAU0SDAoBeBgBIAEoBVIBeBITCgF5GAIgASgFQgWqAQIIAlIBeWIIZWRpdGlvbnNw6Ac="));
    assertThat(json(2, "00")).isEqualTo("{\"y\":0}");
  }

  @Test
  void googlesCommonTypesNeedNoReference() throws IOException {
    String types =
        "CalendarPeriod Color Date DateTime DayOfWeek Decimal Expr Fraction Interval LatLng Money"
            + " Month PhoneNumber PostalAddress Quaternion TimeOfDay";
    String files =
        "calendar_period color date datetime dayofweek decimal expr fraction interval latlng money"
            + " month phone_number postal_address quaternion timeofday";
    StringBuilder schema = new StringBuilder("syntax = \"proto3\";");
    for (String file : files.split(" ", -1)) {
      schema.append("import \"google/type/%s.proto\";".formatted(file));
    }
    schema.append("message M {");
    int number = 0;
    for (String type : types.split(" ", -1)) {
      number++;
      schema.append("optional google.type.%s f%d = %d;".formatted(type, number, number));
    }
    registry.registerProtobuf(2, schema + "}");

    // A date with no year is no ISO date, so it stays an object.
    assertThat(json(2, "00" + "1a041002181d" + "2807" + "32050a03312e35" + "5a021009" + "600c"))
        .isEqualTo(
            "{'f3':{'year':0,'month':2,'day':29},'f5':'SUNDAY','f6':'1.5',".replace('\'', '"')
                + "'f11':{'currency_code':'','units':9,'nanos':0},'f12':'DECEMBER'}"
                    .replace('\'', '"'));
  }

  @ParameterizedTest
  @CsvSource({"type", "types"})
  void confluentsTypesNeedNoReference(String folder) throws IOException {
    registry.registerProtobuf(
        2,
        """
        syntax = "proto3"; import "confluent/%s/variant.proto"; import "confluent/%s/decimal.proto";
        message M { confluent.type.Variant v = 1; confluent.type.Decimal d = 2; }
        """
            .formatted(folder, folder));
    assertThat(json(2, "00" + "0a060a0161120162" + "12050a010f1801"))
        .isEqualTo("{'v':{'metadata':'YQ==','value':'Yg=='},'d':1.5}".replace('\'', '"'));
  }

  @Test
  void aSchemaOfOnePublicImportStandsForThatFile() throws IOException {
    registry.serve(
        "/subjects/real/versions/1",
        Map.of("schema", "syntax = \"proto3\"; message A {} message B { int32 x = 1; }"));
    registry.serve(
        "/schemas/ids/2",
        Map.of(
            "schemaType", "PROTOBUF",
            "schema", "syntax = \"proto3\"; import public \"real.proto\";",
            "references", List.of(Map.of("name", "real.proto", "subject", "real", "version", 1))));
    assertThat(json(2, "0202" + "0803")).isEqualTo("{\"x\":3}");
  }

  @Test
  void aKeyOfOneFieldIsThatField() {
    assertThat(new RecordReader(settings).keyText(frame(1, new byte[] {2, 2, 8, 42})))
        .isEqualTo("42");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|ends too soon",
        "0204|no message at index 2",
        "0201|no message at index -1",
        "040004|no message at index 2",
        "feffffff0f|claims 2147483647 message indexes",
        "0015cd|ends too soon",
        "004affffffff07|ends too soon",
        "006affffffff07|ends too soon",
        "0072ffffffff0f|negative size",
        "004a01ff|UTF-8",
        "000c|end-group"
      })
  void damagedDataIsRefused(String datum, String cause) {
    assertRejected(() -> json(1, datum), "not-protobuf", cause);
  }

  @Test
  void smallMessagesCannotExpandWithoutBound() {
    ByteString nested = ByteString.EMPTY;
    for (int level = 0; level < 200; level++) {
      UnknownFieldSet.Field inner =
          UnknownFieldSet.Field.newBuilder().addLengthDelimited(nested).build();
      nested = UnknownFieldSet.newBuilder().addField(29, inner).build().toByteString();
    }
    String deep = "00" + HexFormat.of().formatHex(nested.toByteArray());
    assertRejected(() -> json(1, deep), "over-limit", "100 levels");
    assertRejected(() -> json(1, "00" + "fb01".repeat(100_000)), "over-limit", "100 levels");
    assertRejected(() -> json(1, "00" + "7200".repeat(600_000)), "over-limit", "1000000 values");
  }

  @Test
  void unusableSchemasSayWhy() {
    registry.registerProtobuf(2, "syntax = \"proto3\";\nmessage M { int32 x 1; }");
    registry.registerProtobuf(3, Orders.text());
    registry.registerProtobuf(4, "message M {".repeat(100_000));
    assertRejected(() -> json(2, "00"), "bad-schema", "schema:2:");
    assertRejected(() -> json(3, "00"), "bad-schema", "\"people.Customer\" is not defined");
    assertRejected(() -> json(3, "00"), "bad-schema", "customer.proto");
    assertRejected(() -> json(4, "00"), "bad-schema", "nest too deeply");
  }
}
