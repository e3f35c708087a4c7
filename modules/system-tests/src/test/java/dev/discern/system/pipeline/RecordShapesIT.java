package dev.discern.system.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.OnBroker;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import dev.discern.testing.StandInRegistry;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.IntegerSerializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records as Connect, Debezium and the registry's serializers write them, on a real broker. */
class RecordShapesIT extends OnBroker {
  private static final String ROW_SCHEMA =
      "'fields':[{'field':'price','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}}]";

  /** A row of a table whose primary key is {@code order}. */
  private record Order(int order, long cents, double weight, String size, String label) {
    static Order draw(int order, Random random) {
      int kind = random.nextInt(2);
      return new Order(
          order,
          900 + 200 * kind + random.nextInt(400),
          random.nextGaussian() + kind,
          "SML".charAt(random.nextInt(3)) + "",
          "c" + kind);
    }

    String event(String op) {
      String row =
          "{'order':%d,'price':'%s','box':{'weight':'%s'},'size':'%s','label':'%s'}"
              .formatted(
                  order,
                  Base64.getEncoder().encodeToString(BigInteger.valueOf(cents).toByteArray()),
                  weight,
                  size,
                  label);
      String side = op.equals("d") ? "before" : "after";
      return "{'schema':{'fields':[{'field':'%s',%s}]},'payload':{'%s':%s,'source':{},'op':'%s'}}"
          .formatted(side, ROW_SCHEMA, side, row, op);
    }

    String csv() {
      return "%s,%s,%s,%s\n".formatted(BigDecimal.valueOf(cents, 2), weight, size, label);
    }
  }

  private static byte[] json(String text) {
    return text.replace('\'', '"').getBytes(UTF_8);
  }

  @Test
  void initChoosesFromTheLatestRecordsOfATopic() {
    Traffic traffic = new Traffic(settings("survey", new Csv(List.of("x"), List.of(), List.of())));
    String topic = traffic.topics.observations();
    assertThat(traffic.command("init", "--topic", "survey.typo").err())
        .contains("survey.typo is missing");
    assertThat(traffic.command("init", "--from", "labels").err()).contains("has no records");

    Random random = new Random(5);
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (int i = 0; i < 24_000; i++) {
      String value =
          "{'%s':%s,\n'at':%d,'shop':%d}"
              .formatted(
                  i < 1000 ? "retired" : "x",
                  random.nextGaussian(),
                  1_700_000_000 + 60 * i,
                  random.nextInt(40));
      records.add(
          new ProducerRecord<>(topic, "k" + i, i % 1000 == 0 ? null : value.replace('\'', '"')));
    }
    traffic.send(records);
    Invocation init = traffic.command("init", "--from", "observations", "--topic", topic);
    assertThat(init.out().lines())
        .contains(
            "features=x,at,shop",
            "feature.shop.type=category",
            "time.field=at",
            "topic.observations=" + topic);
  }

  @Test
  void aTablesChangesGiveTheModelOfTheTableAndAnyShapeIsScored() throws Exception {
    try (StandInRegistry registry = new StandInRegistry()) {
      Traffic traffic =
          new Traffic(
              settings(
                  "shapes",
                  new Csv(List.of("price", "box.weight", "size"), List.of(), List.of()),
                  "feature.size.levels",
                  "S,M,L",
                  "features.missing",
                  "marginalise",
                  "output.include",
                  "shop",
                  "schema.registry.url",
                  registry.url()));
      Topics topics = traffic.topics;
      Random random = new Random(3);
      Map<Integer, Order> table = new TreeMap<>();
      List<ProducerRecord<byte[], byte[]>> changes = new ArrayList<>();
      for (int step = 0; step < 300; step++) {
        Order row = Order.draw(random.nextInt(100), random);
        byte[] key = json("{'schema':{},'payload':{'order':" + row.order + "}}");
        Order old = table.put(row.order, row);
        boolean deletes = old != null && step % 4 == 0;
        changes.add(
            new ProducerRecord<>(
                topics.labels(),
                key,
                json(deletes ? old.event("d") : row.event(old == null ? "c" : "u"))));
        if (deletes) {
          table.remove(row.order);
          changes.add(new ProducerRecord<>(topics.labels(), key, null));
        }
      }
      Path csv =
          Files.writeString(
              folder.resolve("orders.csv"),
              table.values().stream()
                  .map(Order::csv)
                  .collect(Collectors.joining("", "price,box.weight,size,label\n", "")));
      Path model = folder.resolve("orders.json");
      assertThat(
              Invocation.of("fit", csv, "--out", model, "--set", "feature.size.levels=S,M,L")
                  .exit())
          .isZero();
      Path asked =
          Files.writeString(
              folder.resolve("asked.csv"),
              "id,price,box.weight,size\n1,12.34,0.5,M\n2,12.34,NA,L\n3,10.5,0.5,\n4,10.5,1,S\n");
      List<String> expected =
          Invocation.of("predict", model, asked, "--set", "features.missing=marginalise")
              .out()
              .lines()
              .toList();

      try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
        traffic.send(new ByteArraySerializer(), changes);
        long learned =
            changes.stream()
                .filter(
                    change ->
                        change.value() != null
                            && !new String(change.value(), UTF_8).contains("before"))
                .count();
        Traffic.model(
            pipeline,
            served ->
                served.statistics().clock().added() == learned
                    && served.examples() == table.size());

        var avro =
            registry.register(
                1,
                "{'type':'record','name':'R','fields':[{'name':'price','type':'double'},{'name':'size','type':'string'},{'name':'shop','type':'int'}]}");
        registry.serve("/schemas/ids/2", Map.of("schemaType", "JSON", "schema", "{}"));
        traffic.send(
            new ByteArraySerializer(),
            List.of(
                new ProducerRecord<>(
                    topics.observations(),
                    new IntegerSerializer().serialize("", 1),
                    json(
                        "{'schema':{"
                            + ROW_SCHEMA
                            + "},'payload':{'price':'BNI=','box':{'weight':0.5},'size':'M','shop':1}}")),
                new ProducerRecord<>(
                    topics.observations(),
                    new LongSerializer().serialize("", 2L),
                    StandInRegistry.frame(1, avro, "{'price':12.34,'size':'L','shop':2}")),
                new ProducerRecord<>(
                    topics.observations(),
                    json("3"),
                    StandInRegistry.frame(
                        2, json("{'price':'10.5','box.weight':0.5,'size':'XXL','shop':3}"))),
                new ProducerRecord<>(
                    topics.observations(),
                    json("{'order':4}"),
                    json("{'price':10.5,'box':{'weight':true},'size':'S','shop':4}")),
                new ProducerRecord<>(
                    topics.observations(), json("5"), StandInRegistry.frame(9, new byte[1]))));

        List<ConsumerRecord<String, String>> predictions = traffic.read(topics.predictions(), 4);
        assertThat(predictions).hasSize(4);
        for (ConsumerRecord<String, String> record : predictions) {
          JsonNode prediction = Traffic.parse(record);
          int id = prediction.get("id").asInt();
          assertThat(prediction.get("shop").asInt()).isEqualTo(id);
          assertThat(prediction.at("/posteriors/c1").asDouble())
              .isCloseTo(
                  new ObjectMapper().readTree(expected.get(id - 1)).at("/posteriors/c1").asDouble(),
                  within(1e-8));
        }
        assertThat(traffic.read(topics.rejects(), 1))
            .extracting(reject -> Traffic.header(reject, "discern.reason"))
            .containsExactly("unknown-schema");
      }

      // From a topic to its settings, with no other tool.
      Path dump =
          Files.writeString(
              folder.resolve("dump.jsonl"), traffic.command("tail", "labels", "--no-follow").out());
      assertThat(Invocation.of("init", dump, "--set", "id.field=order").out())
          .contains("features=price,box.weight,size", "feature.size.type=category");
      assertThat(traffic.command("init", "--from", "labels", "--set", "id.field=order").out())
          .contains("features=price,box.weight,size", "feature.size.type=category");
      assertThat(
              traffic
                  .command(
                      "tail",
                      "observations",
                      "--no-follow",
                      "--set",
                      "schema.registry.url=" + registry.url())
                  .out())
          .contains("{\"price\":12.34,\"size\":\"L\",\"shop\":2}");
    }
  }

  /** A Protobuf record whose schema id and message index are in a header. */
  private static ProducerRecord<byte[], byte[]> reading(String topic, int x, String label) {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    if (x != 0) {
      message.writeBytes(new byte[] {0x08, (byte) x});
    }
    if (!label.isEmpty()) {
      message.writeBytes(new byte[] {0x12, 1, (byte) label.charAt(0)});
    }
    var record = new ProducerRecord<>(topic, 0, new byte[] {(byte) (2 * x)}, message.toByteArray());
    record
        .headers()
        .add("__key_schema_id", StandInRegistry.frame(2, new byte[0]))
        .add("__value_schema_id", StandInRegistry.frame(1, new byte[1]))
        .add("content-type", json("application/x-protobuf"))
        .add("traceparent", json("00-1"));
    return record;
  }

  private static void teach(Traffic traffic, String label, int... values) {
    traffic.send(
        new ByteArraySerializer(),
        Arrays.stream(values).mapToObj(x -> reading(traffic.topics.labels(), x, label)).toList());
  }

  private static void observe(Traffic traffic, int x) {
    traffic.send(new ByteArraySerializer(), List.of(reading(traffic.topics.observations(), x, "")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"avro", "connect"})
  void protobufGoesInAndTypedPredictionsComeOut(String format) throws Exception {
    try (StandInRegistry registry = new StandInRegistry()) {
      registry.registerProtobuf(
          1, "syntax = 'proto3'; message M { int32 x = 1; string label = 2; }");
      registry.register(2, "'int'");
      Traffic traffic =
          new Traffic(
              settings(
                  format,
                  new Csv(List.of("x"), List.of(), List.of()),
                  "output.format",
                  format,
                  "topic.partitions",
                  "1",
                  "schema.registry.url",
                  registry.url()));
      String topic = traffic.topics.predictions();
      registry.registrationStatus = 503;
      observe(traffic, 0);
      teach(traffic, "a", 0, 1, 2);
      teach(traffic, "b", 20, 21, 22);

      try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
        if (format.equals("avro")) {
          await()
              .atMost(Traffic.PATIENCE)
              .until(() -> pipeline.obstacle().orElse("").contains("HTTP 503"));
          registry.registrationStatus = 200;
        }
        traffic.read(topic, 1);
        teach(traffic, "c", 40, 41, 42);
        Traffic.model(pipeline, 9);
        observe(traffic, 41);

        List<ConsumerRecord<String, String>> records = traffic.read(topic, 2);
        for (ConsumerRecord<String, String> record : records) {
          assertThat(record.headers())
              .extracting(Header::key)
              .containsExactly("__key_schema_id", "traceparent");
        }
        if (format.equals("avro")) {
          assertThat(registry.versions(topic + "-value")).hasSize(1);
        } else {
          assertThat(Traffic.parse(records.get(1)).required("schema"))
              .isEqualTo(Traffic.parse(records.get(0)).required("schema"));
        }
      }

      String url = "schema.registry.url=" + registry.url();
      assertThat(traffic.command("tail", "predictions", "--no-follow", "--set", url).out().lines())
          .satisfiesExactly(
              line -> assertThat(line).startsWith("{\"id\":\"0\",\"class\":\"a\""),
              line -> assertThat(line).startsWith("{\"id\":\"41\",\"class\":\"c\""));
      assertThat(traffic.command("tail", "labels", "--no-follow", "--set", url).out())
          .startsWith("{\"x\":0,\"label\":\"a\"}");
    }
  }
}
