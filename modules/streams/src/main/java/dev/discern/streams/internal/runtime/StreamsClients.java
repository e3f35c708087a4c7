package dev.discern.streams.internal.runtime;

import dev.discern.streams.internal.inputs.AlignedConsumer;
import dev.discern.streams.internal.inputs.InputAlignment;
import dev.discern.streams.internal.topics.Topics;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;

/**
 * The clients of the pipeline's Kafka Streams. Under the streams protocol it makes its main
 * consumers itself, and so does not align its inputs.
 */
public final class StreamsClients implements KafkaClientSupplier {
  /** Several fetches of the shortest records, so that a partition seldom waits for nothing. */
  private static final int MOST_RECORDS_AHEAD = 100_000;

  private final InputAlignment alignment = new InputAlignment(MOST_RECORDS_AHEAD);
  private final Set<String> inputs;

  private StreamsClients(Topics topics) {
    inputs = Set.of(topics.observations(), topics.labels());
  }

  /** With these clients, unless the user has named a supplier. */
  public static KafkaStreams streams(Topology topology, Properties config, Topics topics) {
    return config.containsKey(StreamsConfig.DEFAULT_CLIENT_SUPPLIER_CONFIG)
        ? new KafkaStreams(topology, config)
        : new KafkaStreams(topology, config, new StreamsClients(topics));
  }

  @Override
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
    return new AlignedConsumer(config, inputs, alignment);
  }

  @Override
  public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
    return getRestoreConsumer(config);
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
    return new AbortFencedProducer(config);
  }

  @Override
  public Admin getAdmin(Map<String, Object> config) {
    return Admin.create(config);
  }
}
