package dev.discern.streams.internal.inputs;

import static java.util.Objects.requireNonNull;

import dev.discern.core.InputException;
import dev.discern.streams.internal.feedback.Input;
import dev.discern.streams.internal.feedback.LabelReader;
import dev.discern.streams.internal.scoring.Predictor;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.streams.TopologyDescription;
import org.apache.kafka.streams.TopologyDescription.Node;
import org.jspecify.annotations.Nullable;

/**
 * The topics from which a topology feeds Discern.
 *
 * @param byInput the topics that are read by the tasks of each input
 * @param upstream for each repartition topic among those, or before them, the topics that feed it
 * @param ofTasks all that the same tasks read, which decides how many tasks there are
 */
public record InputTopics(
    Map<Input, Set<String>> byInput, Map<String, Set<String>> upstream, Set<String> ofTasks) {
  /**
   * The endings that Kafka Streams gives its own topics. It puts the application id before them.
   */
  private static final String INTERNAL =
      ".*-(repartition|subscription-(registration|response)-topic)";

  /** Null while one of them is not among the existing topics. */
  public static @Nullable InputTopics of(
      TopologyDescription topology, String applicationId, Set<String> existing) {
    Search search = new Search(topology, applicationId, existing, new HashMap<>());
    Set<Node> task =
        topology.subtopologies().stream()
            .map(TopologyDescription.Subtopology::nodes)
            .filter(nodes -> nodes.stream().anyMatch(node -> node.name().equals(Predictor.NAME)))
            .findAny()
            .orElseThrow(() -> new InputException("The topology was not built with this Discern"));
    InputTopics topics =
        new InputTopics(
            Map.of(
                Input.OBSERVATIONS,
                search.feeding(task.stream().filter(node -> node.name().equals(Predictor.NAME))),
                Input.LABELS,
                search.feeding(task.stream().filter(node -> node.name().equals(LabelReader.NAME)))),
            search.upstream,
            search.feeding(task.stream().filter(TopologyDescription.Source.class::isInstance)));
    return existing.containsAll(topics.all()) ? topics : null;
  }

  Set<String> all() {
    Set<String> all = new HashSet<>(ofTasks);
    upstream.values().forEach(all::addAll);
    return all;
  }

  /** The role of the input that the topic feeds directly, or else "internal". */
  String roleOf(String topic) {
    return Arrays.stream(Input.values())
        .filter(input -> topicsOf(input).contains(topic))
        .map(Input::role)
        .findFirst()
        .orElse("internal");
  }

  Set<String> topicsOf(Input input) {
    return requireNonNull(byInput.get(input));
  }

  /** Whether the input comes in the order of one topic's partitions, as its users wrote them. */
  boolean isOrdered(Input input) {
    Set<String> topics = topicsOf(input);
    return topics.size() == 1 && Collections.disjoint(topics, upstream.keySet());
  }

  private record Search(
      TopologyDescription topology,
      String applicationId,
      Set<String> existing,
      Map<String, Set<String>> upstream) {
    Set<String> feeding(Stream<Node> nodes) {
      Set<String> topics = new HashSet<>();
      for (Node node : nodes.toList()) {
        if (!(node instanceof TopologyDescription.Source source)) {
          topics.addAll(feeding(node.predecessors().stream()));
        } else if (source.topicPattern() != null) {
          existing.stream().filter(source.topicPattern().asMatchPredicate()).forEach(topics::add);
        } else {
          source.topicSet().forEach(topic -> topics.add(resolve(topic)));
        }
      }
      return topics;
    }

    private String resolve(String topic) {
      String internal = applicationId + "-" + topic;
      if (!topic.matches(INTERNAL) || (existing.contains(topic) && !existing.contains(internal))) {
        return topic;
      }
      Stream<Node> sinks =
          topology.subtopologies().stream()
              .flatMap(part -> part.nodes().stream())
              .filter(
                  node ->
                      node instanceof TopologyDescription.Sink sink && topic.equals(sink.topic()));
      upstream.put(internal, feeding(sinks));
      return internal;
    }
  }
}
