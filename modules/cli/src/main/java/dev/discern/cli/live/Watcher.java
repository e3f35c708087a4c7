package dev.discern.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.records.Envelopes;
import dev.discern.formats.internal.registry.RegistryUnavailableException;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.Topics;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/** Reads the committed records of a topic from its beginning. */
public final class Watcher implements AutoCloseable {
  private static final Pattern LINE_BREAK = Pattern.compile("\\s*[\\r\\n]\\s*");

  private record Text(
      BiFunction<byte[], byte @Nullable [], String> decoder,
      String schemaHeader,
      UnaryOperator<String> then)
      implements Deserializer<String> {
    @Override
    public @Nullable String deserialize(String topic, byte @Nullable [] bytes) {
      return text(bytes, null);
    }

    @Override
    public @Nullable String deserialize(String topic, Headers headers, byte @Nullable [] bytes) {
      return text(bytes, headers.lastHeader(schemaHeader));
    }

    private @Nullable String text(byte @Nullable [] bytes, @Nullable Header header) {
      return bytes == null
          ? null
          : then.apply(decoder.apply(bytes, header == null ? null : header.value()));
    }
  }

  private final KafkaConsumer<String, String> consumer;

  private final Map<TopicPartition, Long> ends;

  /**
   * Keys and values are taken as text, after decoding those in registry framing. Predictions are
   * plain JSON, whatever their format. The dates and times of a registry's schema are text.
   */
  public Watcher(Settings settings, String topic) {
    this(settings, topic, TimeFields.all(settings));
  }

  Watcher(Settings settings, String topic, TimeFields times) {
    this(settings, topic, times, UTF_8);
  }

  /**
   * @param keys the charset of a key's text; ISO 8859-1 keeps the bytes of a binary key
   */
  Watcher(Settings settings, String topic, TimeFields times, Charset keys) {
    Map<String, Object> config = Clients.config(settings);
    config.put("isolation.level", "read_committed");
    config.put("auto.offset.reset", "earliest");
    config.remove("group.id");
    Framing framing = new Framing(settings, topic, times);
    UnaryOperator<String> opening =
        topic.equals(Topics.of(settings).predictions())
            ? withoutEnvelope()
            : UnaryOperator.identity();
    consumer =
        new KafkaConsumer<>(
            config,
            new Text(
                (key, header) ->
                    new String(Objects.requireNonNullElse(framing.keyJson(key, header), key), keys),
                Framing.KEY_HEADER,
                UnaryOperator.identity()),
            new Text(framing::text, Framing.VALUE_HEADER, opening));
    consumer.assign(
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList());
    ends = consumer.endOffsets(consumer.assignment());
  }

  private static UnaryOperator<String> withoutEnvelope() {
    Envelopes envelopes = new Envelopes(List.of("posteriors"), TimeFields.NONE);
    return text -> {
      try {
        return envelopes.row(text);
      } catch (Rejection noPrediction) {
        return text;
      }
    };
  }

  /** Skips all but about so many records, which come in equal parts from each partition's end. */
  void skipToLast(int records) {
    Map<TopicPartition, Long> starts = consumer.beginningOffsets(ends.keySet());
    long used =
        ends.entrySet().stream()
            .filter(end -> !end.getValue().equals(starts.get(end.getKey())))
            .count();
    long each = Math.max(1, records / Math.max(1, used));
    starts.forEach(
        (part, start) ->
            consumer.seek(part, Math.max(start, ends.getOrDefault(part, start) - each)));
  }

  /** Whether all that was committed when this began has been read. */
  boolean hasCaughtUp() {
    return ends.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  /** Waits up to a tenth of a second for records. */
  public Iterable<ConsumerRecord<String, String>> poll() {
    try {
      return consumer.poll(Duration.ofMillis(100));
    } catch (org.apache.kafka.common.errors.SerializationException e) {
      throw e.getCause() instanceof RegistryUnavailableException down ? down : e;
    }
  }

  /** A record's value on one line; "null" for a tombstone. */
  static String line(ConsumerRecord<String, String> record) {
    return LINE_BREAK.matcher(String.valueOf(record.value())).replaceAll(" ");
  }

  @Override
  public void close() {
    consumer.close();
  }
}
