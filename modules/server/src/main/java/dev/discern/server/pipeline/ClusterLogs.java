package dev.discern.server.pipeline;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.processor.SourceLogs;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.streams.internal.topics.OwnTopics;
import dev.discern.streams.internal.topics.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** Asks the cluster about the inputs and the repartition topics, and keeps its last answer. */
final class ClusterLogs implements SourceLogs {
  private final Settings settings;
  private final String group;
  private final List<String> internal;
  private final boolean offsetsWereLost;
  private volatile Map<TopicPartition, Log> known = Map.of();
  private long askedAtNanos;

  /** Asks for the first time. The topics must exist. */
  ClusterLogs(Settings settings) {
    this.settings = settings;
    group = settings.get(PipelineSettings.NAME);
    internal =
        StoreNames.REPARTITIONS.stream().map(name -> OwnTopics.repartition(group, name)).toList();
    ask();
    offsetsWereLost = lacksOffsetsDespiteWork(known);
  }

  /** Whether the pipeline had run before this start, and yet its group had no offsets. */
  boolean offsetsWereLost() {
    return offsetsWereLost;
  }

  @Override
  public Map<TopicPartition, Log> known() {
    return known;
  }

  @Override
  public synchronized Map<TopicPartition, Log> within(Duration maxAge) {
    if (System.nanoTime() - askedAtNanos >= maxAge.toNanos()) {
      ask();
    }
    return known;
  }

  private void ask() {
    try {
      known = Cluster.ask(settings, this::describe);
    } finally {
      askedAtNanos = System.nanoTime();
    }
  }

  private Map<TopicPartition, Log> describe(Admin admin)
      throws ExecutionException, InterruptedException {
    List<String> names = new ArrayList<>(internal);
    names.addAll(Topics.of(settings).inputs());
    var topics = admin.describeTopics(names).allTopicNames().get();
    Map<String, Integer> counts = new HashMap<>();
    topics.forEach((name, topic) -> counts.put(name, topic.partitions().size()));
    Map<TopicPartition, OffsetSpec> latest = Cluster.ends(counts);
    Map<TopicPartition, OffsetSpec> earliest = new HashMap<>(latest);
    earliest.replaceAll((partition, spec) -> OffsetSpec.earliest());
    // The starts come first, so that what is read and deleted meanwhile does not look lost.
    var starts = admin.listOffsets(earliest).all().get();
    var committed = admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata().get();
    Map<TopicPartition, Log> logs = new HashMap<>();
    for (var end : admin.listOffsets(latest).all().get().entrySet()) {
      TopicPartition partition = end.getKey();
      OffsetAndMetadata offset = committed.get(partition);
      long start = requireNonNull(starts.get(partition)).offset();
      logs.put(
          partition,
          new Log(
              requireNonNull(topics.get(partition.topic())).topicId().toString(),
              start,
              end.getValue().offset(),
              offset == null ? OptionalLong.empty() : OptionalLong.of(offset.offset()),
              start));
    }
    if (Clients.startsAtTheEnd(settings) && !offsetsWereLost && !lacksOffsetsDespiteWork(logs)) {
      logs.replaceAll(
          (partition, log) ->
              new Log(log.topicId(), log.start(), log.end(), log.committed(), log.end()));
    }
    return logs;
  }

  private boolean lacksOffsetsDespiteWork(Map<TopicPartition, Log> logs) {
    return logs.values().stream().allMatch(log -> log.committed().isEmpty())
        && logs.entrySet().stream()
            .anyMatch(log -> internal.contains(log.getKey().topic()) && log.getValue().end() > 0);
  }
}
