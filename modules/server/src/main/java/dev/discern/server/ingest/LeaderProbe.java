package dev.discern.server.ingest;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/**
 * Asks one broker whether it answers for its partitions. Callers who come while a question is under
 * way share the next one, so the questions do not grow with the load. Thread-safe.
 */
final class LeaderProbe {
  private final Admin admin;
  private Map<TopicPartition, OffsetSpec> nextPartitions = new HashMap<>();
  private CompletableFuture<Boolean> nextAnswer = new CompletableFuture<>();
  private boolean asking;

  LeaderProbe(Admin admin) {
    this.admin = admin;
  }

  /** Completes when the leader has answered a question that was sent after this call. */
  synchronized CompletableFuture<Boolean> ask(TopicPartition partition) {
    nextPartitions.put(partition, OffsetSpec.latest());
    CompletableFuture<Boolean> answer = nextAnswer;
    if (!asking) {
      askNext();
    }
    return answer;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callers have the result.
  private synchronized void askNext() {
    asking = !nextPartitions.isEmpty();
    if (!asking) {
      return;
    }
    Map<TopicPartition, OffsetSpec> partitions = nextPartitions;
    CompletableFuture<Boolean> answer = nextAnswer;
    nextPartitions = new HashMap<>();
    nextAnswer = new CompletableFuture<>();
    admin
        .listOffsets(partitions)
        .all()
        .whenComplete(
            (offsets, error) -> {
              if (error == null) {
                answer.complete(true);
              } else {
                answer.completeExceptionally(error);
              }
              askNext();
            });
  }
}
