package dev.discern.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.discern.core.InputException;
import dev.discern.core.Prediction;
import dev.discern.testing.Golden;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The library as a user tests it, with no broker. */
class DiscernTest {
  private static final Map<String, String> SETTINGS =
      Map.of("name", "app", "features", "x,size", "feature.size.levels", "S,M,L");

  private static double[] row(String text) {
    return text.isEmpty()
        ? null
        : Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void scoresGoodRowsAndRejectsThoseThatNoRecordCanHold(@TempDir Path folder) {
    StreamsBuilder builder = new StreamsBuilder();
    Consumed<String, String> text = Consumed.with(Serdes.String(), Serdes.String());
    Discern.on(builder, Serdes.String(), SETTINGS)
        .withoutTopicSetup()
        .learn(
            builder.stream("known", text),
            DiscernTest::row,
            value -> value.startsWith("-") ? "low" : "high")
        .score(builder.stream("asked", text), DiscernTest::row)
        .to("answers", Produced.with(Serdes.String(), Discern.predictionSerde()));
    Properties config = new Properties();
    config.put("state.dir", folder.toString());

    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), config)) {
      TestInputTopic<String, String> known =
          driver.createInputTopic("known", new StringSerializer(), new StringSerializer());
      TestInputTopic<String, String> asked =
          driver.createInputTopic("asked", new StringSerializer(), new StringSerializer());
      var answers =
          driver.createOutputTopic(
              "answers", new StringDeserializer(), Discern.predictionSerde().deserializer());
      known.pipeValueList(List.of("-5 0 0", "-4 1 0", "-6 0 1", "5 0 0", "4 0 1", "6 1 0", "7"));
      List.of("", "1 1 1", "-5 0 0").forEach(value -> asked.pipeInput("k", value));
      await()
          .pollInSameThread()
          .until(
              () -> {
                driver.advanceWallClockTime(Duration.ofSeconds(1));
                return !answers.isEmpty();
              });

      Prediction answer = answers.readValue();
      assertThat(answer.label()).isEqualTo("low");
      assertThat(answer.posteriors().get("low")).isGreaterThan(0.99);
      assertThat(answer.modelVersion()).isEqualTo(1);
      assertThat(
              driver
                  .createOutputTopic(
                      "app.rejects", new ByteArrayDeserializer(), new StringDeserializer())
                  .readRecordsToList())
          .extracting(DiscernTest::cause)
          .containsExactly(
              "wrong-length: the features function gave 1 values, but the setting features has 3",
              "wrong-length: the features function gave no values, but the setting features has 3",
              "unknown-level: the indicators of feature 'size' must be zeros with at most one 1");
    }
  }

  @Test
  void learnsAndScoresValuesByName(@TempDir Path folder) {
    StreamsBuilder builder = new StreamsBuilder();
    Consumed<String, String> text = Consumed.with(Serdes.String(), Serdes.String());
    Discern<String> discern =
        Discern.on(
                builder,
                Serdes.String(),
                Map.of(
                    "name",
                    "app",
                    "features",
                    "shop,amount",
                    "feature.shop.type",
                    "category",
                    "features.missing",
                    "learn"))
            .withoutTopicSetup();
    KStream<String, String> known = builder.stream("known", text);
    assertThatThrownBy(() -> discern.learn(known, DiscernTest::row, value -> value))
        .hasMessageContaining("learnByName");
    discern
        .learnByName(
            known, shop -> Map.of("shop", shop), shop -> shop.startsWith("web") ? "fraud" : "ok")
        .scoreByName(builder.stream("asked", text), shop -> Map.of("shop", shop, "amount", 3))
        .mapValues(Prediction::label)
        .to("answers", Produced.with(Serdes.String(), Serdes.String()));
    Properties config = new Properties();
    config.put("state.dir", folder.toString());
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), config)) {
      driver
          .createInputTopic("known", new StringSerializer(), new StringSerializer())
          .pipeValueList(List.of("web", "store", "web", "store", "kiosk"));
      driver
          .createInputTopic("asked", new StringSerializer(), new StringSerializer())
          .pipeValueList(List.of("store", "web"));
      var answers =
          driver.createOutputTopic("answers", new StringDeserializer(), new StringDeserializer());
      await()
          .pollInSameThread()
          .until(
              () -> {
                driver.advanceWallClockTime(Duration.ofSeconds(1));
                return answers.getQueueSize() == 2;
              });
      assertThat(answers.readValuesToList()).containsExactly("ok", "fraud");
    }
  }

  private static String cause(TestRecord<?, ?> reject) {
    return new String(reject.headers().lastHeader("discern.reason").value(), UTF_8)
        + ": "
        + new String(reject.headers().lastHeader("discern.message").value(), UTF_8);
  }

  @Test
  void refusesSettingsThatCannotWork() {
    assertThatThrownBy(
            () -> Discern.on(new StreamsBuilder(), Serdes.String(), Map.of("features", "x")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("name is required");
    assertThatThrownBy(
            () ->
                Discern.on(
                    new StreamsBuilder(),
                    Serdes.String(),
                    Map.of("name", "a", "features", "x", "output.details", "true")))
        .hasMessageContaining("output.details");
  }

  @Test
  void refusesAnApplicationIdThatIsNotTheName() {
    StreamsBuilder builder = new StreamsBuilder();
    Discern<String> discern = Discern.on(builder, Serdes.String(), SETTINGS).withoutTopicSetup();
    Properties config = new Properties();
    config.put("application.id", "other");
    assertThatThrownBy(() -> discern.kafkaStreams(null, config)).hasMessageContaining("Call score");
    discern.score(builder.<String, String>stream("asked"), DiscernTest::row);
    assertThatThrownBy(() -> discern.kafkaStreams(builder.build(), config))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("must be the application.id, 'other'");
  }

  @Test
  void readsAndWritesPredictionsAsVersionOneDid() {
    Prediction prediction = new Prediction("a", Map.of("a", 0.75, "b", 0.25), 17, true);
    Serde<Prediction> serde = Discern.predictionSerde();

    assertThat(
            serde
                .deserializer()
                .deserialize(
                    "",
                    Golden.bytes(
                        "prediction-v1.json", serde.serializer().serialize("", prediction))))
        .isEqualTo(prediction);
  }
}
