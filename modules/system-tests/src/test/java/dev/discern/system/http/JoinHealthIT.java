package dev.discern.system.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.system.OnBroker;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

/** What a join sends while it is idle, and what it shows while it is held up. */
class JoinHealthIT extends OnBroker {
  private static final List<String> CLASSES = List.of("low", "high");

  private static Instance start(String name) {
    Instance instance =
        new Instance(broker, folder.resolve(name), Map.of("name", name, "topic.partitions", "4"));
    instance.teach(CLASSES, 100);
    instance.judge(CLASSES, 100);
    return instance;
  }

  @Test
  void anIdlePipelineWritesUnderTenOffsetsASecond() throws Exception {
    try (Instance instance = start("idle");
        Admin admin = Admin.create(Clients.config(instance.pipeline.settings()))) {
      // The pipeline is idle once its offsets have stood still between two looks.
      AtomicLong last = new AtomicLong(-1);
      await()
          .atMost(Duration.ofSeconds(60))
          .pollInterval(Duration.ofSeconds(2))
          .until(() -> internalOffsets(admin), offsets -> last.getAndSet(offsets) == offsets);
      await()
          .during(Duration.ofSeconds(20))
          .atMost(Duration.ofSeconds(25))
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> internalOffsets(admin) - last.get() < 10 * 20);

      instance.judge(CLASSES, 1);
      assertThat(instance.pipeline.warnings()).isEmpty();
    }
  }

  private static long internalOffsets(Admin admin) throws Exception {
    List<String> internal =
        admin.listTopics().names().get().stream().filter(name -> name.startsWith("idle-")).toList();
    return admin
        .listOffsets(Cluster.ends(Cluster.partitions(admin, internal)))
        .all()
        .get()
        .values()
        .stream()
        .mapToLong(end -> end.offset())
        .sum();
  }

  @Test
  void labelsThatAnOpenTransactionHoldsAreShownWithItsPartition() throws Exception {
    try (Instance instance = start("held")) {
      Map<String, Object> config = Clients.config(instance.pipeline.settings());
      config.put("transactional.id", "slow");
      config.put("transaction.timeout.ms", 300_000);
      try (var slow = new KafkaProducer<>(config, new StringSerializer(), new StringSerializer())) {
        slow.initTransactions();
        slow.beginTransaction();
        for (int i = 0; i < 3000; i++) {
          var unused =
              slow.send(
                  new ProducerRecord<>(
                      instance.topics.observations(), 2, "late" + i, "{\"a\":1,\"b\":2,\"c\":3}"));
        }
        slow.flush();
        for (int i = 0; i < 3000; i++) {
          instance.send(instance.topics.labels(), "late" + i, "{\"label\":\"low\"}");
        }
        await()
            .atMost(Duration.ofSeconds(90))
            .untilAsserted(
                () -> {
                  JsonNode status = instance.json("/api/status");
                  assertThat(status.at("/buffers/held-labels").asLong()).isEqualTo(3000);
                  assertThat(status.at("/watermarkAgeMillis/observations").asLong())
                      .isGreaterThan(20_000);
                  assertThat(instance.json("/api/quality").path("warnings").toString())
                      .contains(
                          "partition 2 of the observations",
                          "transaction is open on held.observations-2");
                });
        slow.commitTransaction();
      }
      await()
          .atMost(Duration.ofSeconds(90))
          .untilAsserted(
              () -> {
                JsonNode quality = instance.json("/api/quality");
                assertThat(quality.at("/total/labels").asLong()).isEqualTo(3200);
                assertThat(quality.path("warnings").toString()).doesNotContain("partition");
                assertThat(instance.json("/api/status").at("/buffers/held-labels").asLong())
                    .isZero();
              });
    }
  }
}
