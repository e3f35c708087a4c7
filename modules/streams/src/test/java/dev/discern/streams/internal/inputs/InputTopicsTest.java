package dev.discern.streams.internal.inputs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.streams.Discern;
import dev.discern.streams.internal.feedback.Input;
import dev.discern.streams.internal.feedback.InputEnds;
import dev.discern.streams.internal.inputs.ProbedInputEnds.Offsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyDescription;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.junit.jupiter.api.Test;

/** The inputs of an application's own topology, and how far they count as read. */
class InputTopicsTest {
  private static final Set<String> EXISTING =
      Set.of("shop-eu", "shop-us", "app-by-order-repartition", "verdicts", "history", "unrelated");

  private final TopologyDescription topology = topology();

  private static TopologyDescription topology() {
    StreamsBuilder builder = new StreamsBuilder();
    Consumed<String, String> text = Consumed.with(Serdes.String(), Serdes.String());
    builder.stream("unrelated", text).to("elsewhere");
    Discern.on(builder, Serdes.String(), Map.of("name", "app", "features", "x"))
        .withoutTopicSetup()
        .learn(builder.stream("history", text), value -> new double[1], value -> value)
        .feedback(builder.stream("verdicts", text))
        .score(
            builder.stream(Pattern.compile("shop-.*"), text)
                .repartition(Repartitioned.as("by-order")),
            value -> new double[1])
        .mapValues(Object::toString)
        .to("verdicts");
    return builder.build().describe();
  }

  @Test
  void areFoundThroughMergesRepartitionsAndPatterns() {
    InputTopics topics = InputTopics.of(topology, "app", EXISTING);
    assertThat(topics.topicsOf(Input.LABELS)).containsOnly("history", "verdicts");
    assertThat(topics.topicsOf(Input.OBSERVATIONS)).containsOnly("app-by-order-repartition");
    assertThat(topics.upstream())
        .isEqualTo(Map.of("app-by-order-repartition", Set.of("shop-eu", "shop-us")));
    assertThat(topics.ofTasks()).containsOnly("history", "verdicts", "app-by-order-repartition");
    assertThat(InputTopics.of(topology, "app", Set.of("shop-eu", "history", "verdicts")))
        .as("before Kafka Streams has created its topic")
        .isNull();
  }

  @Test
  void aTopologyWithoutDiscernIsRefused() {
    StreamsBuilder other = new StreamsBuilder();
    other.stream("in").to("out");
    assertThatThrownBy(() -> InputTopics.of(other.build().describe(), "app", EXISTING))
        .isInstanceOf(InputException.class);
  }

  @Test
  void aRepartitionTopicIsReadNoFurtherThanTheTopicsThatFeedIt() {
    InputTopics topics = InputTopics.of(topology, "app", EXISTING);
    Map<TopicPartition, Offsets> offsets = new HashMap<>();
    topics
        .all()
        .forEach(topic -> offsets.put(new TopicPartition(topic, 0), new Offsets(0, 0, false)));
    offsets.put(new TopicPartition("history", 1), new Offsets(0, 0, false));
    ProbedInputEnds ends = new ProbedInputEnds();
    ends.update(topics, offsets, 1000);
    offsets.put(new TopicPartition("shop-us", 0), new Offsets(0, 50, false));
    ends.update(topics, offsets, 2000);
    offsets.put(new TopicPartition("shop-us", 0), new Offsets(49, 80, false));
    ends.update(topics, offsets, 3000);
    assertThat(find(ends, Input.OBSERVATIONS, 0))
        .isEqualTo(new InputEnds.End(2, 1000, 3000, false));
    assertThat(find(ends, Input.OBSERVATIONS, 1).readAsOfMs())
        .as("no such partition")
        .isEqualTo(3000);
    assertThat(find(ends, Input.LABELS, 0).readAsOfMs()).isEqualTo(3000);

    offsets.put(new TopicPartition("shop-us", 0), new Offsets(50, 90, false));
    ends.update(topics, offsets, 4000);
    ends.update(topics, offsets, 5000);
    assertThat(find(ends, Input.OBSERVATIONS, 0).readAsOfMs())
        .as("when it ended at 50")
        .isEqualTo(2000);
  }

  private static InputEnds.End find(InputEnds ends, Input input, int partition) {
    return ends.find(new InputEnds.Reading(input, partition, 0, 0), 0);
  }
}
