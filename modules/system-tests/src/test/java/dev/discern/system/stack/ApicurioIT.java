package dev.discern.system.stack;

import static dev.discern.system.Waiting.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.CodedOutputStream;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.CommittedRecords;
import dev.discern.system.Jvm;
import dev.discern.system.OnBroker;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Avro and Protobuf in, and Avro out, with Apicurio Registry through its Confluent API. */
class ApicurioIT extends OnBroker {
  private static final String API = "/apis/ccompat/v6";
  private static final String BOX_AVRO =
      """
      {"type": "record", "name": "shop.Box", "fields": [{"name": "weight", "type": "double"}]}""";
  private static final String PARCEL_AVRO =
      """
      {"type": "record", "name": "shop.Parcel", "fields": [
        {"name": "price", "type": "double"},
        {"name": "box", "type": "shop.Box"},
        {"name": "label", "type": ["null", "string"], "default": null}]}""";
  private static final String BOX_PROTO =
      """
      syntax = "proto3";
      package shop;
      message Box { double weight = 1; }
      """;
  private static final String PARCEL_PROTO =
      """
      syntax = "proto3";
      package shop;
      import "shop/box.proto";
      message Parcel { double price = 1; Box box = 2; optional string label = 3; }
      """;

  private static Rest registry;
  private static Jvm server;
  private static KafkaProducer<byte[], byte[]> producer;
  private static int avroId;
  private static int protobufId;

  /** A row in each format. An observation's label is null. */
  private record Parcel(double price, double weight, String label) {
    byte[] json() {
      return "{\"price\":%s,\"box\":{\"weight\":%s}}".formatted(price, weight).getBytes(UTF_8);
    }

    byte[] avro() throws IOException {
      Schema.Parser parser = new Schema.Parser();
      var box = new GenericRecordBuilder(parser.parse(BOX_AVRO)).set("weight", weight).build();
      Schema schema = parser.parse(PARCEL_AVRO);
      var parcel =
          new GenericRecordBuilder(schema).set("price", price).set("box", box).set("label", label);
      ByteArrayOutputStream bytes = framed(avroId);
      new GenericDatumWriter<>(schema)
          .write(parcel.build(), EncoderFactory.get().directBinaryEncoder(bytes, null));
      return bytes.toByteArray();
    }

    byte[] protobuf() throws IOException {
      byte[] box = new byte[CodedOutputStream.computeDoubleSize(1, weight)];
      CodedOutputStream.newInstance(box).writeDouble(1, weight);
      ByteArrayOutputStream bytes = framed(protobufId);
      bytes.write(0); // The message indexes of a file's first message.
      CodedOutputStream message = CodedOutputStream.newInstance(bytes);
      message.writeDouble(1, price);
      message.writeByteArray(2, box);
      if (label != null) {
        message.writeString(3, label);
      }
      message.flush();
      return bytes.toByteArray();
    }
  }

  @BeforeAll
  static void startRegistry() throws Exception {
    registry = Rest.onFreePort();
    server =
        new Jvm(
            Project.stack("apicurio") + "/*",
            "io.quarkus.runner.GeneratedMain",
            folder.resolve("registry.log"),
            List.of("-Dquarkus.http.host=127.0.0.1", "-Dquarkus.http.port=" + registry.port()));
    registry.await(server, API + "/subjects");
    producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", broker.bootstrapServers()),
            new ByteArraySerializer(),
            new ByteArraySerializer());
    register("box-avro", "AVRO", BOX_AVRO, List.of());
    avroId = register("parcel-avro", "AVRO", PARCEL_AVRO, reference("shop.Box", "box-avro"));
    register("box-proto", "PROTOBUF", BOX_PROTO, List.of());
    protobufId =
        register(
            "parcel-proto", "PROTOBUF", PARCEL_PROTO, reference("shop/box.proto", "box-proto"));
  }

  @AfterAll
  static void stopRegistry() {
    if (producer != null) {
      producer.close();
    }
    if (server != null) {
      server.close();
    }
  }

  @Test
  void avroAndProtobufAreReadAsTheirJsonIsAndPredictionsAreAvro() throws Exception {
    Settings settings = parcels("formats");
    String subject = API + "/subjects/formats.predictions-value/versions";
    Parcel parcel = new Parcel(11.25, 0.75, null);
    try (Pipeline pipeline = Pipeline.start(settings)) {
      teach(settings, pipeline);
      send("formats.observations", bytes("json"), parcel.json());
      send("formats.observations", bytes("avro"), parcel.avro());
      send("formats.observations", bytes("protobuf"), parcel.protobuf());
      Map<String, GenericRecord> predictions = predictions(settings, "formats.predictions", 3);
      assertThat(predictions).containsOnlyKeys("json", "avro", "protobuf");
      var posteriors = (Map<?, ?>) predictions.get("json").get("posteriors");
      assertThat(posteriors.values()).hasSize(2).allMatch(p -> (double) p > 0.01);
      assertThat(predictions.values())
          .allSatisfy(other -> assertThat(other.get("posteriors")).isEqualTo(posteriors));
    }

    // The manual says that these settings give a compatible schema, which the registry now checks.
    registry.send(
        "PUT", API + "/config/formats.predictions-value", Map.of("compatibility", "FULL"));
    Settings more =
        settings.with(
            Map.of(
                "output.explain", "1", "output.details", "true", "output.include", "box.weight"));
    List<Integer> versions = new ArrayList<>(List.of(registry.get(subject).size()));
    for (int start = 1; start <= 2; start++) {
      try (Pipeline pipeline = Pipeline.start(more)) {
        send("formats.observations", bytes("more" + start), parcel.avro());
        GenericRecord prediction =
            predictions(more, "formats.predictions", 3 + start).get("more" + start);
        assertThat(prediction.get("box_weight")).hasToString("0.75");
        assertThat((List<?>) prediction.get("reasons")).hasSize(1);
      }
      versions.add(registry.get(subject).size());
    }
    assertThat(versions.get(1)).isGreaterThan(versions.get(0)).isEqualTo(versions.get(2));
    assertThat(
            Invocation.of(Jvm.words(more, "tail", "predictions", "--no-follow").toArray())
                .out()
                .lines())
        .hasSize(5)
        .allMatch(line -> line.contains("\"posteriors\":{"));
    assertThat(CommittedRecords.read(settings, "formats.rejects", 0)).isEmpty();
  }

  @Test
  void observationsWaitWhileTheRegistryRefusesTheSchema() throws Exception {
    Settings settings = parcels("refused");
    String rule = API + "/config/refused.predictions-value";
    register("refused.predictions-value", "AVRO", BOX_AVRO, List.of());
    registry.send("PUT", rule, Map.of("compatibility", "BACKWARD"));
    try (Pipeline pipeline = Pipeline.start(settings)) {
      teach(settings, pipeline);
      send("refused.observations", bytes("held"), new Parcel(11, 1, null).json());
      patiently()
          .untilAsserted(
              () -> assertThat(pipeline.obstacle().orElse("")).contains("refuses the schema"));
      registry.send("PUT", rule, Map.of("compatibility", "NONE"));
      assertThat(predictions(settings, "refused.predictions", 1)).containsOnlyKeys("held");
    }
  }

  @Test
  void anUnknownIdRejectsAValueAndLeavesAKeyANumber() throws Exception {
    assertThat(Jvm.get(registry.port(), API + "/schemas/ids/298"))
        .startsWith("404 ")
        .contains("40403");
    Settings settings = parcels("unknown");
    try (Pipeline pipeline = Pipeline.start(settings)) {
      teach(settings, pipeline);
      send("unknown.observations", bytes("lost"), framed(999_999).toByteArray());
      // The first five bytes of this key read as the schema id 1, and those of the next as 298.
      for (long key : List.of(20_000_000L, 5_000_000_000L)) {
        byte[] value = new Parcel(11, 1, null).json();
        send("unknown.observations", new LongSerializer().serialize("", key), value);
      }
      assertThat(predictions(settings, "unknown.predictions", 2))
          .containsOnlyKeys("20000000", "5000000000");
      assertThat(CommittedRecords.read(settings, "unknown.rejects", 1))
          .extracting(
              reject -> new String(reject.headers().lastHeader("discern.reason").value(), UTF_8))
          .containsExactly("unknown-schema");
    }
  }

  private static Settings parcels(String name) {
    return settings(name, new Csv(List.of("price", "box.weight"), List.of(), List.of()))
        .with(
            Map.of(
                "schema.registry.url", registry.url() + API,
                "output.format", "avro",
                "topic.partitions", "1"));
  }

  /** Sends one class in Avro and the other in Protobuf, and waits for the model of both. */
  private static void teach(Settings settings, Pipeline pipeline) throws Exception {
    Random random = new Random(1);
    String topic = Topics.of(settings).labels();
    for (int i = 0; i < 10; i++) {
      send(
          topic, null, new Parcel(11 + random.nextGaussian(), random.nextDouble(), "cheap").avro());
      send(
          topic,
          null,
          new Parcel(12 + random.nextGaussian(), random.nextDouble(), "dear").protobuf());
    }
    patiently()
        .untilAsserted(
            () ->
                assertThat(pipeline.model())
                    .as(
                        "%s %s",
                        pipeline.obstacle(), pipeline.quality().summary().path("recentRejects"))
                    .matches(model -> model != null && model.examples() == 20));
  }

  /** The predictions by id, read by Avro's own reader with the schemas that the registry holds. */
  private static Map<String, GenericRecord> predictions(Settings settings, String topic, int least)
      throws Exception {
    Map<String, GenericRecord> predictions = new HashMap<>();
    for (var record :
        CommittedRecords.read(
            Clients.config(settings), new ByteArrayDeserializer(), topic, least)) {
      ByteBuffer value = ByteBuffer.wrap(record.value());
      assertThat(value.get()).isZero();
      String schema = registry.get(API + "/schemas/ids/" + value.getInt()).get("schema").asText();
      var datum =
          DecoderFactory.get()
              .binaryDecoder(record.value(), value.position(), value.remaining(), null);
      GenericRecord prediction =
          new GenericDatumReader<GenericRecord>(new Schema.Parser().parse(schema))
              .read(null, datum);
      assertThat(datum.isEnd()).isTrue();
      assertThat(predictions.put(prediction.get("id").toString(), prediction)).isNull();
    }
    return predictions;
  }

  private static int register(String subject, String type, String schema, List<?> references)
      throws Exception {
    Map<String, ?> body = Map.of("schemaType", type, "schema", schema, "references", references);
    return registry
        .send("POST", API + "/subjects/" + subject + "/versions", body)
        .get("id")
        .asInt();
  }

  private static List<?> reference(String name, String subject) {
    return List.of(Map.of("name", name, "subject", subject, "version", 1));
  }

  private static ByteArrayOutputStream framed(int schemaId) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(ByteBuffer.allocate(5).putInt(1, schemaId).array());
    return bytes;
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static void send(String topic, byte[] key, byte[] value) throws Exception {
    producer.send(new ProducerRecord<>(topic, key, value)).get();
  }
}
