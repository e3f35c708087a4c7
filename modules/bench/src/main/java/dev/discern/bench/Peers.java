package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.linalg.Packed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import smile.classification.QDA;

/** The Streams applications that Discern is measured against, as a user would write them. */
final class Peers {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Consumed<byte[], byte[]> IN =
      Consumed.with(Serdes.ByteArray(), Serdes.ByteArray());
  private static final Produced<byte[], byte[]> OUT =
      Produced.with(Serdes.ByteArray(), Serdes.ByteArray());

  private Peers() {}

  static Topology copy(String from, String to) {
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(from, IN).to(to, OUT);
    return builder.build();
  }

  /** A Jackson tree in, Smile's QDA, and a Jackson tree out. */
  static Topology smile(String from, String to, QDA model, Population population) {
    List<String> names = population.names();
    List<String> labels =
        IntStream.range(0, population.classes).mapToObj(Population::label).toList();
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(from, IN)
        .mapValues(
            (key, value) -> {
              double[] posteriors = new double[labels.size()];
              int predicted = model.predict(row(tree(value), names), posteriors);
              ObjectNode prediction =
                  JSON.createObjectNode()
                      .put("id", new String(key, UTF_8))
                      .put("class", labels.get(predicted));
              ObjectNode byClass = prediction.putObject("posteriors");
              for (int k = 0; k < posteriors.length; k++) {
                byClass.put(labels.get(k), posteriors[k]);
              }
              return bytes(prediction.put("model", 1));
            })
        .to(to, OUT);
    return builder.build();
  }

  /** A class's count, mean and the lower triangle of its scatter. */
  public record Welford(long count, double[] mean, double[] scatter) {
    Welford add(double[] row) {
      double[] d = new double[row.length];
      for (int i = 0; i < row.length; i++) {
        d[i] = row[i] - mean[i];
        mean[i] += d[i] / (count + 1);
      }
      for (int i = 0, at = 0; i < row.length; i++) {
        for (int j = 0; j <= i; j++) {
          scatter[at++] += d[i] * (row[j] - mean[j]);
        }
      }
      return new Welford(count + 1, mean, scatter);
    }
  }

  /** Groups by label and aggregates the moments, with JSON state in a caching store. */
  static Topology aggregate(String from, String to, Population population) {
    List<String> names = population.names();
    Serde<JsonNode> trees =
        Serdes.serdeFrom((topic, tree) -> bytes(tree), (topic, bytes) -> tree(bytes));
    Serde<Welford> state =
        Serdes.serdeFrom(
            (topic, moments) -> bytes(moments), (topic, bytes) -> read(bytes, Welford.class));
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(from, Consumed.with(Serdes.ByteArray(), trees))
        .groupBy(
            (key, tree) -> tree.get("label").asText(),
            org.apache.kafka.streams.kstream.Grouped.with(Serdes.String(), trees))
        .aggregate(
            () -> new Welford(0, new double[names.size()], new double[Packed.size(names.size())]),
            (label, tree, moments) -> moments.add(row(tree, names)),
            org.apache.kafka.streams.kstream.Materialized.with(Serdes.String(), state))
        .toStream()
        .to(to, Produced.with(Serdes.String(), state));
    return builder.build();
  }

  private static double[] row(JsonNode tree, List<String> names) {
    double[] row = new double[names.size()];
    for (int j = 0; j < row.length; j++) {
      row[j] = tree.get(names.get(j)).asDouble();
    }
    return row;
  }

  private static JsonNode tree(byte[] bytes) {
    return read(bytes, JsonNode.class);
  }

  private static <T> T read(byte[] bytes, Class<T> type) {
    try {
      return JSON.readValue(bytes, type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] bytes(Object value) {
    try {
      return JSON.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
