package dev.discern.system.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.discern.core.ClassMoments;
import dev.discern.core.Discriminant;
import dev.discern.core.Prediction;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.Discern;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.junit.jupiter.api.Test;

/** Discern inside an application with types of its own. */
class LibraryIT extends OnBroker {
  @Test
  void learnsFromExamplesAndFeedbackAndScores() throws Exception {
    Csv data = Blobs.draw(new Random(1), 2, 2, 41);
    Settings settings = settings("app", data, "model.shrinkage", "0");
    try (Admin admin = Admin.create(Clients.config(settings))) {
      admin
          .createTopics(
              Stream.of("known", "asked", "told")
                  .map(name -> new NewTopic(name, 2, (short) 1))
                  .toList())
          .all()
          .get();
    }
    Traffic traffic = new Traffic(settings);
    StreamsBuilder builder = new StreamsBuilder();
    Function<String, KStream<String, String>> topic =
        name -> builder.stream(name, Consumed.with(Serdes.String(), Serdes.String()));
    Function<String, KStream<Long, String>> numbered =
        name -> topic.apply(name).selectKey((key, value) -> Long.valueOf(key));
    Map<Long, Prediction> predictions = new ConcurrentHashMap<>();
    Discern<Long> discern =
        Discern.on(builder, Serdes.Long(), settings.given())
            .learn(
                topic.apply("known").mapValues(row -> Integer.valueOf(row)),
                data.rows()::get,
                data.labels()::get)
            .feedback(numbered.apply("told"));
    discern
        .score(numbered.apply("asked"), row -> data.rows().get(Integer.parseInt(row)))
        .foreach(predictions::put);
    assertThatThrownBy(() -> discern.feedback(null)).hasMessageContaining("call it once, and last");

    try (KafkaStreams streams =
        new KafkaStreams(builder.build(), Clients.streamsConfig(settings, folder.resolve("app")))) {
      streams.start();
      traffic.send(
          IntStream.range(0, 40)
              .mapToObj(i -> new ProducerRecord<>("known", "" + i, "" + i))
              .toList());
      traffic.send(
          List.of(
              new ProducerRecord<>("asked", "7", "40"),
              new ProducerRecord<>("told", "7", data.labels().get(40))));
      ClassMoments moments = new ClassMoments(data.columns());
      ClassMoments rest = new ClassMoments(data.columns());
      IntStream.range(0, 41)
          .forEach(i -> (i < 9 ? moments : rest).add(data.labels().get(i), data.rows().get(i)));
      Prediction expected =
          Discriminant.lda().shrinkage(0).fit(moments.merge(rest)).predict(data.rows().get(0));
      await()
          .atMost(Traffic.PATIENCE)
          .pollInterval(Duration.ofMillis(300))
          .untilAsserted(
              () -> {
                traffic.send(List.of(new ProducerRecord<>("asked", "8", "0")));
                assertThat(predictions).containsKeys(7L, 8L);
                assertThat(predictions.get(8L).posteriors().get("c1"))
                    .isCloseTo(expected.posteriors().get("c1"), withinPercentage(1e-8));
              });
      assertThat(predictions.get(8L).label()).isEqualTo(expected.label());
      assertThat(predictions.get(8L).modelVersion()).isPositive();
    }
  }
}
