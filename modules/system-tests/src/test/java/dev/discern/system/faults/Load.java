package dev.discern.system.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.clients.Clients;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Sends the {@link Stories} at a steady rate, spreading each one out over time. */
final class Load implements AutoCloseable {
  /** The header that tells {@link Lookout} which partition a prediction came from. */
  static final String SOURCE = "source";

  private record Planned(long turn, ProducerRecord<String, String> record) {}

  private final Rig rig;
  private final Scenario scenario;
  private final Stories stories;
  private final Random random;
  private final KafkaProducer<String, String> producer;
  private final Queue<Planned> plan = new PriorityQueue<>(Comparator.comparingLong(Planned::turn));
  private final Map<String, Integer> partitions = new ConcurrentHashMap<>();
  private final AtomicReference<Exception> failure = new AtomicReference<>();
  private CompletableFuture<Void> sending = CompletableFuture.completedFuture(null);
  private volatile boolean ending;
  private volatile long sent;
  private int transactions;

  Load(Rig rig, Scenario scenario) throws Exception {
    this.rig = rig;
    this.scenario = scenario;
    stories = new Stories(scenario.seed(), scenario, "");
    random = new Random(scenario.seed());
    producer = producer(Map.of());
    findPartitions();
  }

  private KafkaProducer<String, String> producer(Map<String, Object> extra) {
    Map<String, Object> config = Clients.config(rig.settings);
    config.put("delivery.timeout.ms", 600_000);
    config.put("max.block.ms", 600_000);
    config.put("linger.ms", 20);
    // A batch for a new partition must not be overtaken while its leader is still starting.
    config.put("max.in.flight.requests.per.connection", 1);
    config.putAll(extra);
    return new KafkaProducer<>(config, new StringSerializer(), new StringSerializer());
  }

  void findPartitions() throws Exception {
    for (String topic : List.of(rig.topics.observations(), rig.topics.labels())) {
      partitions.put(topic, rig.partitions(topic).size());
    }
  }

  /** Sends labelled observations of every class. */
  void open(int count) {
    for (int i = 0; i < count; i++) {
      records(stories.opening(), random).forEach(this::send);
    }
    producer.flush();
  }

  /** The most time between two records of one story. */
  Duration longestGap() {
    return scenario.longestGap();
  }

  void start() {
    sending = CompletableFuture.runAsync(this::run, work -> new Thread(work, "load").start());
  }

  private void run() {
    long due = System.nanoTime();
    while (!ending || sent < scenario.records()) {
      long turn = sent;
      if (plan.isEmpty() || plan.peek().turn > turn) {
        for (var record : records(stories.next(), random)) {
          plan.add(new Planned(turn, record));
          // From the very next record to many seconds later, so that stories straddle faults.
          turn +=
              (long)
                  Math.pow(
                      (double) longestGap().toSeconds() * scenario.rate(), random.nextDouble());
        }
      }
      send(plan.remove().record);
      due += TimeUnit.SECONDS.toNanos(1) / scenario.rate();
      if (!ending && sent % 16 == 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
    }
    while (!plan.isEmpty()) {
      send(plan.remove().record);
    }
  }

  /** One story's labels share a partition, since only there do they have an order. */
  private List<ProducerRecord<String, String>> records(List<Stories.Line> story, Random dice) {
    Map<String, Integer> chosen = new HashMap<>();
    partitions.forEach((topic, count) -> chosen.put(topic, (int) (count * dice.nextDouble())));
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (Stories.Line line : story) {
      String topic = line.labels() ? rig.topics.labels() : rig.topics.observations();
      var record = new ProducerRecord<>(topic, chosen.get(topic), line.key(), line.value());
      record.headers().add(SOURCE, record.partition().toString().getBytes(UTF_8));
      records.add(record);
    }
    return records;
  }

  @SuppressWarnings({"FutureReturnValueIgnored", "NonAtomicVolatileUpdate"}) // One thread sends.
  private void send(ProducerRecord<String, String> record) {
    producer.send(record, (result, error) -> failure.compareAndSet(null, error));
    sent++;
  }

  /** Writes a transaction to both inputs and aborts it, then commits another. */
  @SuppressWarnings("FutureReturnValueIgnored") // A commit fails if a send has.
  void abortTransaction() {
    try (var writer = producer(Map.of("transactional.id", "load"))) {
      writer.initTransactions();
      for (boolean commit : List.of(false, true)) {
        long seed = scenario.seed() + ++transactions;
        Stories own = new Stories(seed, scenario, "t" + transactions + "-");
        Random dice = new Random(seed);
        writer.beginTransaction();
        for (int i = 0; i < 200; i++) {
          records(own.next(), dice).forEach(writer::send);
        }
        writer.flush();
        if (commit) {
          writer.commitTransaction();
        } else {
          writer.abortTransaction();
        }
      }
    }
  }

  /** Sends what the scenario still asks for, without pauses. */
  void finish() {
    ending = true;
    sending.join();
    producer.flush();
    assertThat(failure.get()).as("the load's first failure").isNull();
  }

  @Override
  public void close() {
    ending = true;
    producer.close(Duration.ZERO);
  }
}
