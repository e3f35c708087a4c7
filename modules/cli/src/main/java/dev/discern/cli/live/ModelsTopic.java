package dev.discern.cli.live;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.clients.Failures;
import dev.discern.streams.internal.models.ModelChunks;
import dev.discern.streams.internal.state.Chunks;
import dev.discern.streams.internal.topics.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/** A pipeline's models topic as it is now, for reading the history and moving the pin. */
public final class ModelsTopic {
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(60);

  private final Settings settings;
  private final String topic;
  private final ModelChunks chunks = new ModelChunks();

  private ModelsTopic(Settings settings) {
    this.settings = settings;
    topic = Topics.of(settings).models();
  }

  public static ModelsTopic read(Settings settings) {
    ModelsTopic models = new ModelsTopic(settings);
    Map<String, Integer> partitions =
        Cluster.ask(settings, admin -> Cluster.partitions(admin, List.of(models.topic)));
    if (partitions.isEmpty()) {
      throw new InputException(
          "There is no topic "
              + models.topic
              + "; give the pipeline's settings, or at least its name");
    }
    models.fill(Cluster.ends(partitions).keySet());
    return models;
  }

  private void fill(Set<TopicPartition> partitions) {
    Map<String, Object> config = Clients.config(settings);
    config.put("isolation.level", "read_committed");
    config.put("fetch.max.wait.ms", 50);
    config.remove("group.id");
    try (var consumer =
        new KafkaConsumer<>(config, new StringDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      Instant deadline = Instant.now().plus(READ_TIMEOUT);
      while (ends.entrySet().stream()
          .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        if (Instant.now().isAfter(deadline)) {
          throw new IllegalStateException("Kafka stopped answering while " + topic + " was read");
        }
        for (var record : consumer.poll(Duration.ofMillis(100))) {
          chunks.put(record.key(), record.value());
          deadline = Instant.now().plus(READ_TIMEOUT);
        }
      }
    }
  }

  /** The kept models, newest first. */
  public List<ModelCodec.Heading> history() {
    return chunks.history();
  }

  public Optional<ModelCodec.Heading> pinned() {
    return chunks.heading(ModelChunks.PIN);
  }

  /** The model of that version or, for null, the one that is being served. */
  public TrainedModel model(@Nullable Long version) {
    return ModelCodec.decode(bytes(version));
  }

  /** Has every instance serve a kept model. */
  public void pin(long version) {
    byte[] model = bytes(version);
    ModelCodec.decode(model); // What cannot be served is not pinned.
    replacePin(Chunks.split(ModelChunks.PIN, model));
  }

  public void unpin() {
    replacePin(List.of());
  }

  private byte[] bytes(@Nullable Long version) {
    List<ModelCodec.Heading> history = history();
    if (pinned().filter(pin -> version == null || pin.version() == version).isPresent()) {
      byte[] pin = chunks.whole(ModelChunks.PIN);
      if (pin != null) {
        return pin;
      }
    }
    if (history.isEmpty()) {
      throw new InputException("There is no model on " + topic + " yet");
    }
    long wanted = version == null ? history.get(0).version() : version;
    byte[] whole = chunks.whole(String.valueOf(wanted));
    if (whole == null) {
      long nearest =
          history.stream()
              .map(ModelCodec.Heading::version)
              .min(Comparator.comparingLong(kept -> Math.abs(kept - wanted)))
              .orElseThrow();
      throw new InputException(
          "Model "
              + wanted
              + " is not kept; the nearest is "
              + nearest
              + " (see 'discern model list')");
    }
    return whole;
  }

  private void replacePin(List<KeyValue<String, byte[]>> pin) {
    Map<String, byte @Nullable []> records = new TreeMap<>();
    chunks.keys(ModelChunks.PIN).forEach(key -> records.put(key, null));
    pin.forEach(chunk -> records.put(chunk.key, chunk.value));
    try (var producer =
        new KafkaProducer<>(
            Clients.config(settings), new StringSerializer(), new ByteArraySerializer())) {
      for (var record : records.entrySet()) {
        producer.send(new ProducerRecord<>(topic, record.getKey(), record.getValue())).get();
      }
    } catch (ExecutionException e) {
      throw Failures.explain("Cannot write to " + topic, e, settings);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while writing to " + topic, e);
    }
  }
}
