package dev.discern.streams.internal.runtime;

import static java.util.Objects.requireNonNull;

import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.records.OutputLimits;
import dev.discern.streams.internal.records.TopicLimits;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.StreamsConfig;

/**
 * Stamps a record with the present if its topic would refuse its timestamp, or delete it early.
 * Kafka Streams gives a changelog's record the timestamp of the input that caused it, so only the
 * producer sees all that an old observation leads to. It is public because Kafka creates it.
 */
public final class TimestampInterceptor implements ProducerInterceptor<byte[], byte[]> {
  private static final String RULES_CONFIG = "discern.timestamp.rules";

  /**
   * @param predictions the topic whose timestamps mean something to its readers, and are left alone
   */
  private record Rules(OutputLimits limits, String predictions) {}

  private Rules rules = new Rules(new OutputLimits(), "");

  /** Adds this interceptor after any that the configuration names. */
  static void install(Properties config, OutputLimits limits, String predictions) {
    String plain = ProducerConfig.INTERCEPTOR_CLASSES_CONFIG;
    String prefixed = StreamsConfig.producerPrefix(plain);
    String others = Clients.text(config.getOrDefault(prefixed, config.getOrDefault(plain, "")));
    config.put(
        prefixed, (others.isBlank() ? "" : others + ",") + TimestampInterceptor.class.getName());
    config.put(StreamsConfig.producerPrefix(RULES_CONFIG), new Rules(limits, predictions));
  }

  @Override
  public void configure(Map<String, ?> config) {
    rules = (Rules) requireNonNull(config.get(RULES_CONFIG));
  }

  @Override
  public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
    if (record.timestamp() == null || record.topic().equals(rules.predictions)) {
      return record;
    }
    long nowMs = System.currentTimeMillis();
    long ageMs = nowMs - record.timestamp();
    TopicLimits limits = rules.limits.of(record.topic());
    return limits.accepts(ageMs) && limits.spentRetention(ageMs) < 0.5
        ? record
        : new ProducerRecord<>(
            record.topic(),
            record.partition(),
            nowMs,
            record.key(),
            record.value(),
            record.headers());
  }

  @Override
  public void close() {}
}
