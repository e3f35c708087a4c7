package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.linalg.Packed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.StreamJoined;
import smile.classification.QDA;

/** The Streams applications that Discern is measured against, as a user would write them. */
final class Peers {
  static final ObjectMapper PLAIN_JSON = new ObjectMapper();

  /** Jackson's own readers and writers of doubles are several times as fast as the JDK's. */
  static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .build();

  private static final Consumed<byte[], byte[]> IN =
      Consumed.with(Serdes.ByteArray(), Serdes.ByteArray());
  private static final Produced<byte[], byte[]> OUT =
      Produced.with(Serdes.ByteArray(), Serdes.ByteArray());

  /** Exactly-once with Kafka Streams' own client settings, but for batches of 256 KiB. */
  static final Map<String, String> STREAMS_DEFAULTS =
      Map.of(
          "batch.size", String.valueOf(256 << 10),
          "max.task.idle.ms", "",
          "poll.ms", "",
          "statestore.cache.max.bytes", "");

  private Peers() {}

  static Topology copy(String from, String to) {
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(from, IN).to(to, OUT);
    return builder.build();
  }

  /** A Jackson tree in, Smile's QDA, and a Jackson tree out. */
  static Topology smile(
      String from, String to, ObjectMapper json, QDA model, Population population) {
    SmileScorer scorer = new SmileScorer(json, model, population);
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(from, IN)
        .mapValues((key, value) -> scorer.predict(key, scorer.row(value)))
        .to(to, OUT);
    return builder.build();
  }

  private record SmileScorer(
      ObjectMapper json, QDA model, List<String> names, List<String> labels) {
    SmileScorer(ObjectMapper json, QDA model, Population population) {
      this(
          json,
          model,
          population.names(),
          IntStream.range(0, population.classes).mapToObj(Population::label).toList());
    }

    double[] row(byte[] value) {
      return Peers.row(read(json, value, JsonNode.class), names);
    }

    byte[] predict(byte[] key, double[] row) {
      double[] posteriors = new double[labels.size()];
      int predicted = model.predict(row, posteriors);
      ObjectNode prediction =
          json.createObjectNode()
              .put("id", new String(key, UTF_8))
              .put("class", labels.get(predicted));
      ObjectNode byClass = prediction.putObject("posteriors");
      for (int k = 0; k < posteriors.length; k++) {
        byClass.put(labels.get(k), posteriors[k]);
      }
      return bytes(json, prediction.put("model", 1));
    }
  }

  /**
   * Scores as {@link #smile} does, joins the rows to their labels by key within a day, and learns
   * them. It is spared much: the topics are partitioned alike, rows are stored as binary numbers,
   * and the moments stay in memory, with no refit and no count of errors.
   */
  static Topology windowedJoin(
      String observations, String labels, String to, QDA model, Population population) {
    SmileScorer scorer = new SmileScorer(JSON, model, population);
    int width = population.width;
    Serde<double[]> numbers =
        Serdes.serdeFrom(
            (topic, row) -> new ByteWriter(1).putDoubles(row).toBytes(),
            (topic, bytes) -> new ByteReader(bytes, "row", 1).getDoubles());
    Map<String, Welford> moments = new HashMap<>();
    StreamsBuilder builder = new StreamsBuilder();
    KStream<byte[], double[]> rows = builder.stream(observations, IN).mapValues(scorer::row);
    rows.mapValues(scorer::predict).to(to, OUT);
    rows.join(
            builder.stream(labels, IN),
            (row, label) -> Map.entry(tree(label).get("label").asText(), row),
            JoinWindows.ofTimeDifferenceWithNoGrace(Duration.ofDays(1)),
            StreamJoined.with(Serdes.ByteArray(), numbers, Serdes.ByteArray()))
        .foreach(
            (key, example) ->
                moments.compute(
                    example.getKey(),
                    (label, old) ->
                        (old == null ? Welford.empty(width) : old).add(example.getValue())));
    return builder.build();
  }

  /** A class's count, mean and the lower triangle of its scatter. */
  public record Welford(long count, double[] mean, double[] scatter) {
    static Welford empty(int width) {
      return new Welford(0, new double[width], new double[Packed.size(width)]);
    }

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
        Serdes.serdeFrom((topic, tree) -> bytes(JSON, tree), (topic, bytes) -> tree(bytes));
    Serde<Welford> state =
        Serdes.serdeFrom(
            (topic, moments) -> bytes(JSON, moments),
            (topic, bytes) -> read(JSON, bytes, Welford.class));
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(from, Consumed.with(Serdes.ByteArray(), trees))
        .groupBy(
            (key, tree) -> tree.get("label").asText(),
            org.apache.kafka.streams.kstream.Grouped.with(Serdes.String(), trees))
        .aggregate(
            () -> Welford.empty(names.size()),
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
    return read(JSON, bytes, JsonNode.class);
  }

  private static <T> T read(ObjectMapper json, byte[] bytes, Class<T> type) {
    try {
      return json.readValue(bytes, type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] bytes(ObjectMapper json, Object value) {
    try {
      return json.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
