package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.streams.Discern;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;

/** Sends a few flowers to a topic, learns from those with a species, and names the one without. */
public final class FlowerShop {
  private FlowerShop() {}

  /** The species is empty when it is not known. */
  record Flower(double length, double width, String species) {
    static final Serde<Flower> SERDE =
        Serdes.serdeFrom(
            (topic, flower) ->
                (flower.length + ";" + flower.width + ";" + flower.species).getBytes(UTF_8),
            (topic, bytes) -> {
              String[] parts = new String(bytes, UTF_8).split(";", -1);
              return new Flower(
                  Double.parseDouble(parts[0]), Double.parseDouble(parts[1]), parts[2]);
            });

    double[] measures() {
      return new double[] {length, width};
    }
  }

  /** Takes the address of a broker that creates topics on first use. */
  public static void main(String[] args) throws Exception {
    Properties config = new Properties();
    config.put("bootstrap.servers", args[0]);
    send(config);

    StreamsBuilder builder = new StreamsBuilder();
    KStream<String, Flower> flowers =
        builder.stream("flowers", Consumed.with(Serdes.String(), Flower.SERDE));
    CompletableFuture<String> answer = new CompletableFuture<>();
    Discern<String> discern =
        Discern.on(
            builder,
            Serdes.String(),
            Map.of(
                "name",
                "flower-shop",
                "features",
                "length,width",
                "kafka.bootstrap.servers",
                args[0]));
    discern
        .learn(
            flowers.filterNot((id, flower) -> flower.species.isEmpty()),
            Flower::measures,
            Flower::species)
        .score(flowers.filter((id, flower) -> flower.species.isEmpty()), Flower::measures)
        .foreach((id, prediction) -> answer.complete(id + " is " + prediction));

    try (KafkaStreams streams = discern.kafkaStreams(builder.build(), config)) {
      streams.start();
      System.out.println(answer.get(2, TimeUnit.MINUTES));
    }
  }

  private static void send(Properties config) throws Exception {
    try (var producer =
        new KafkaProducer<>(config, Serdes.String().serializer(), Flower.SERDE.serializer())) {
      for (Flower flower :
          List.of(
              new Flower(5.1, 3.5, "setosa"),
              new Flower(4.9, 3.0, "setosa"),
              new Flower(6.4, 3.2, "versicolor"),
              new Flower(6.9, 3.1, "versicolor"),
              new Flower(5.0, 3.4, ""))) {
        producer.send(new ProducerRecord<>("flowers", "flower", flower)).get();
      }
    }
  }
}
