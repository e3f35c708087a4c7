package dev.discern.streams.internal.inputs;

import dev.discern.streams.internal.feedback.Input;
import dev.discern.streams.internal.feedback.InputEnds;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The inputs' ends as the brokers give them. A partition has been read as of some time once the
 * committed offset reaches the end that it had then. One thread feeds this, and any may ask.
 */
public final class ProbedInputEnds implements InputEnds {
  /**
   * Where a partition stands.
   *
   * @param read the committed offset, moved past offsets that hold no record
   * @param blocked whether an open transaction keeps the rest from being read
   */
  public record Offsets(long read, long end, boolean blocked) {}

  /**
   * @param awaitedEnd an end that has yet to be reached
   * @param awaitedAsOfMs when the partition had that end
   */
  private record Partition(Offsets offsets, long readAsOfMs, long awaitedEnd, long awaitedAsOfMs) {
    static final Partition UNKNOWN = new Partition(new Offsets(0, 0, false), 0, 0, 0);

    Partition update(Offsets now, long asOfMs) {
      if (now.read < awaitedEnd && now.end >= awaitedEnd) {
        return new Partition(now, readAsOfMs, awaitedEnd, awaitedAsOfMs);
      }
      return new Partition(now, now.read >= now.end ? asOfMs : awaitedAsOfMs, now.end, asOfMs);
    }
  }

  private record Answer(
      InputTopics topics,
      Map<TopicPartition, Partition> partitions,
      int tasks,
      long askedAtMs,
      long lastInputMs) {}

  private volatile @Nullable Answer answer;
  private volatile String failure = "";

  /**
   * @param offsets of every partition of the topics, all found after the time
   */
  public void update(InputTopics topics, Map<TopicPartition, Offsets> offsets, long askedAtMs) {
    Answer last = answer;
    Map<TopicPartition, Partition> before = last == null ? Map.of() : last.partitions;
    long lastInputMs = last == null ? askedAtMs : last.lastInputMs;
    Map<String, Long> topicReadAsOfMs = new HashMap<>();
    before.forEach((key, old) -> topicReadAsOfMs.merge(key.topic(), old.readAsOfMs, Math::min));
    Map<TopicPartition, Partition> after = new HashMap<>();
    int tasks = 0;
    for (var entry : offsets.entrySet()) {
      TopicPartition key = entry.getKey();
      Offsets now = entry.getValue();
      // A repartition topic holds only what had been read of the topics that feed it.
      long asOfMs = askedAtMs;
      for (String feeding : topics.upstream().getOrDefault(key.topic(), Set.of())) {
        asOfMs = Math.min(asOfMs, topicReadAsOfMs.getOrDefault(feeding, 0L));
      }
      Partition old = before.getOrDefault(key, Partition.UNKNOWN);
      after.put(key, old.update(now, asOfMs));
      if (now.read < now.end || !now.equals(old.offsets)) {
        lastInputMs = askedAtMs;
      }
      if (topics.ofTasks().contains(key.topic())) {
        tasks = Math.max(tasks, key.partition() + 1);
      }
    }
    answer = new Answer(topics, after, tasks, askedAtMs, lastInputMs);
    failure = "";
  }

  /** Until the next update, no partition counts as read any further. */
  void fail(String cause) {
    failure = cause;
  }

  @Override
  public @Nullable End find(Reading reading, long nowMs) {
    Answer known = answer;
    if (known == null || reading.partition() >= known.tasks) {
      return null;
    }
    // Every task reports on both inputs, though a topic with fewer partitions gives it nothing.
    long readAsOfMs = known.askedAtMs;
    for (String topic : known.topics.topicsOf(reading.input())) {
      Partition read = known.partitions.get(new TopicPartition(topic, reading.partition()));
      readAsOfMs = read == null ? readAsOfMs : Math.min(readAsOfMs, read.readAsOfMs);
    }
    return new End(
        known.tasks, readAsOfMs, known.lastInputMs, known.topics.isOrdered(reading.input()));
  }

  @Override
  public boolean areExact() {
    return true;
  }

  @Override
  public String obstacle(Input input, int partition) {
    Answer known = answer;
    if (known == null || !failure.isEmpty()) {
      return "Kafka does not say where the input topics end: " + failure;
    }
    List<String> blocked =
        known.partitions.entrySet().stream()
            .filter(entry -> entry.getValue().offsets.blocked)
            .map(entry -> entry.getKey().toString())
            .sorted()
            .toList();
    return blocked.isEmpty()
        ? "See that the instance that reads %s is running."
            .formatted(
                known.topics.topicsOf(input).stream()
                    .map(topic -> topic + "-" + partition)
                    .sorted()
                    .collect(Collectors.joining(" and ")))
        : "A producer's transaction is open on %s; it must commit or abort."
            .formatted(String.join(", ", blocked));
  }
}
