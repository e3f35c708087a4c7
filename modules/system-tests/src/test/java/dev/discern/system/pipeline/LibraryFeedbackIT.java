package dev.discern.system.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.Discern;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Late and default labels inside an application, with {@link Discern#kafkaStreams} and without. */
class LibraryFeedbackIT extends OnBroker {
  private static final Consumed<String, String> TEXT =
      Consumed.with(Serdes.String(), Serdes.String());
  private static final Csv DATA = Blobs.draw(new Random(1), 2, 2, 400);

  private static void createTopics(Settings settings, int partitions, String... names)
      throws Exception {
    try (Admin admin = Admin.create(Clients.config(settings))) {
      admin
          .createTopics(
              Stream.of(names).map(name -> new NewTopic(name, partitions, (short) 1)).toList())
          .all()
          .get();
      Cluster.awaitLeaders(
          admin, Stream.of(names).collect(Collectors.toMap(name -> name, name -> partitions)));
    }
  }

  private static double[] row(String number) {
    return DATA.rows().get(Integer.parseInt(number) % DATA.rows().size());
  }

  /** A member of the last totals on the metrics topic. */
  private static long total(Traffic traffic, String member) throws IOException {
    long value = 0;
    for (var record : traffic.read(traffic.topics.metrics(), 0)) {
      value = record.key().equals("total") ? Traffic.parse(record).path(member).asLong() : value;
    }
    return value;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void defaultLabelsAreLearnedWhileSparseTrafficGoesOn(boolean guarded) throws Exception {
    String name = guarded ? "guarded" : "plain";
    Settings settings =
        settings(name, DATA, "feedback.default-label", "c0", "feedback.default-after", "5s");
    createTopics(settings, 16, name + ".in");
    Traffic traffic = new Traffic(settings);
    StreamsBuilder builder = new StreamsBuilder();
    Discern<String> discern = Discern.on(builder, Serdes.String(), settings.given());
    discern.score(builder.stream(name + ".in", TEXT), LibraryFeedbackIT::row);
    AtomicInteger sent = new AtomicInteger();
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    try (KafkaStreams streams =
            guarded
                ? discern.kafkaStreams(builder.build(), new Properties())
                : new KafkaStreams(
                    builder.build(), Clients.libraryConfig(settings, folder.resolve(name)));
        var producer =
            new KafkaProducer<>(
                Clients.config(settings), new StringSerializer(), new StringSerializer())) {
      streams.start();
      Random random = new Random(2);
      Runnable send =
          () -> {
            String id = "" + sent.getAndIncrement();
            var unused =
                producer.send(new ProducerRecord<>(name + ".in", random.nextInt(16), id, id));
          };
      var sending = timer.scheduleAtFixedRate(send, 0, 62, TimeUnit.MILLISECONDS);
      await()
          .atMost(Traffic.PATIENCE)
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> total(traffic, "labels") > 150);
      assertThat(sending.isDone()).as("the traffic has stopped").isFalse();
      assertThat(Gauge.DEFERRED_OBSERVATIONS.read(streams.metrics()).orElseThrow()).isPositive();
      timer.shutdown();
      assertThat(timer.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
      await()
          .atMost(Traffic.PATIENCE)
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> total(traffic, "labels") == sent.get());
    } finally {
      timer.shutdownNow();
    }
  }

  @Test
  void aBacklogWithReusedIdsIsPairedExactlyBehindTheApplicationsRepartition() throws Exception {
    Settings settings = settings("replay", DATA, "model.shrinkage", "0", "feedback.window", "1m");
    createTopics(settings, 3, "payments", "verdicts");
    Traffic traffic = new Traffic(settings);
    long startMs = System.currentTimeMillis() - 3_600_000;
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (int i = 0; i < DATA.rows().size(); i++) {
      long timeMs = startMs + 10L * i;
      records.add(new ProducerRecord<>("payments", i % 3, timeMs, "none", "" + i));
      records.add(
          new ProducerRecord<>("verdicts", null, timeMs + 5, "id" + i % 7, DATA.labels().get(i)));
    }
    traffic.send(records);

    StreamsBuilder builder = new StreamsBuilder();
    Discern<String> discern =
        Discern.on(builder, Serdes.String(), settings.given())
            .feedback(builder.stream("verdicts", TEXT));
    discern.score(
        builder.stream("payments", TEXT)
            .selectKey((key, number) -> "id" + Integer.parseInt(number) % 7)
            .repartition(Repartitioned.with(Serdes.String(), Serdes.String()).withName("by-order")),
        LibraryFeedbackIT::row);
    try (KafkaStreams streams = discern.kafkaStreams(builder.build(), new Properties())) {
      streams.start();
      await()
          .atMost(Traffic.PATIENCE)
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> total(traffic, "outcomes") == 400);
      Path file = folder.resolve("replay.json");
      await()
          .atMost(Traffic.PATIENCE)
          .until(
              () -> {
                traffic.command("model", "export", "--out", file);
                return Files.exists(file) && ModelFile.read(file).examples() == 400;
              });
      Traffic.assertSamePosteriors(
          ModelFile.read(file), TrainedModel.fit(1, Traffic.moments(DATA), settings), DATA.rows());
    }
  }

  @Test
  void aRestartTakesOnAddedPartitionsAndDropsStaleState() throws Exception {
    Settings settings = settings("growing", DATA);
    createTopics(settings, 1, "known");
    Traffic traffic = new Traffic(settings);
    Path stateDir = folder.resolve("own-state");
    Path stale = stateDir.resolve("growing/0_0/stale");
    for (int partitions = 1; partitions <= 2; partitions++) {
      StreamsBuilder builder = new StreamsBuilder();
      KStream<String, String> known = builder.stream("known", TEXT);
      Discern<String> discern =
          Discern.on(builder, Serdes.String(), settings.given())
              .learn(
                  known,
                  LibraryFeedbackIT::row,
                  number -> DATA.labels().get(Integer.parseInt(number)));
      discern.score(known, LibraryFeedbackIT::row);
      Properties config = new Properties();
      config.put("state.dir", stateDir.toString());
      config.put("default.key.serde", Serdes.StringSerde.class);
      try (KafkaStreams streams = discern.kafkaStreams(builder.build(), config)) {
        assertThat(stale).doesNotExist();
        streams.start();
        traffic.send(List.of(new ProducerRecord<>("known", partitions - 1, "k", "" + partitions)));
        long sent = partitions;
        await()
            .atMost(Traffic.PATIENCE)
            .pollInterval(Duration.ofSeconds(1))
            .until(() -> total(traffic, "labels") == sent);
      }
      Files.createDirectories(stale);
      Files.writeString(stateDir.resolve("growing.current"), "2020-01-01T00:00:00Z");
      try (Admin admin = Admin.create(Clients.config(settings))) {
        admin
            .createPartitions(Map.of("known", NewPartitions.increaseTo(partitions + 1)))
            .all()
            .get();
        Cluster.awaitLeaders(admin, Map.of("known", partitions + 1));
      }
    }
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().equals("discern-probe")));
  }
}
