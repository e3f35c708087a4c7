package dev.discern.streams.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.InputException;
import dev.discern.core.Prediction;
import dev.discern.formats.internal.records.RecordWriter;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * Translates between an application's own types and the pipeline's records, so that both ways in
 * share every check, and a reject can be read and replayed without the application.
 */
public final class TypedRecords<K> {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Serde<K> keys;
  private final String topic;
  private final String labelField;
  private final int dimension;

  @SuppressWarnings("ThreadLocalUsage") // One for each application, shared by its stream threads.
  private final ThreadLocal<RecordWriter> writers;

  public TypedRecords(Serde<K> keys, Settings settings) {
    this.keys = keys;
    topic = Topics.of(settings).observations();
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    dimension = RecordSettings.features(settings).dimension();
    writers = ThreadLocal.withInitial(() -> new RecordWriter(settings));
  }

  public <V> KeyValue<byte[], byte[]> example(
      @Nullable V value,
      Function<? super V, double[]> features,
      Function<? super V, @Nullable String> label) {
    return KeyValue.pair(
        null, value == null ? null : write(features.apply(value), label.apply(value)));
  }

  public KeyValue<byte[], byte[]> label(@Nullable K key, @Nullable String label) {
    return KeyValue.pair(
        bytes(key),
        label == null
            ? null
            : JSON.createObjectNode().put(labelField, label).toString().getBytes(UTF_8));
  }

  public <V> KeyValue<byte[], byte[]> observation(
      @Nullable K key, @Nullable V value, Function<? super V, double[]> features) {
    return KeyValue.pair(bytes(key), value == null ? null : write(features.apply(value), null));
  }

  public KeyValue<K, Prediction> prediction(byte @Nullable [] key, byte[] value) {
    try {
      JsonNode json = JSON.readTree(value);
      Map<String, Double> posteriors = new HashMap<>();
      json.path("posteriors")
          .properties()
          .forEach(entry -> posteriors.put(entry.getKey(), entry.getValue().asDouble()));
      return KeyValue.pair(
          key == null ? null : keys.deserializer().deserialize(topic, key),
          new Prediction(
              json.path("class").asText(),
              posteriors,
              json.path("model").asLong(),
              json.path("abstained").asBoolean()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private byte @Nullable [] bytes(@Nullable K key) {
    return key == null ? null : keys.serializer().serialize(topic, key);
  }

  private byte[] write(double[] row, @Nullable String label) {
    if (row.length != dimension) {
      throw new InputException(
          "The features function gave "
              + row.length
              + " values, but the setting features has "
              + dimension);
    }
    return writers.get().write(null, row, label);
  }
}
