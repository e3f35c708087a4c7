package dev.discern.streams.internal.processor;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.processor.SourceLogs.Log;
import java.time.Duration;
import java.util.function.LongConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far a task's state has got in one partition. It is stored with that state, because the
 * group's offsets can expire or be deleted while the state lives on.
 *
 * <pre>position/topic  byte version | text topic id | long next offset</pre>
 */
final class ReadPosition {
  private static final Logger LOG = LoggerFactory.getLogger(ReadPosition.class);
  private static final int VERSION = 1;
  private static final String KEY_PREFIX = "position/";
  private static final long UNKNOWN = -1;

  /** A compacted input has gaps throughout, and must not cost a request for each of them. */
  private static final Duration GAP_CHECK_INTERVAL = Duration.ofSeconds(2);

  private final TopicPartition partition;
  private final KeyValueStore<String, byte[]> store;
  private final SourceLogs logs;
  private final boolean transactional;
  private final @Nullable LongConsumer onLoss;

  /** State of version 1 has no positions. Any other has one for each topic that it has read. */
  private final boolean storeHadPositions;

  private String topicId = "";
  private long next = UNKNOWN;
  private long lastSkipped = Long.MAX_VALUE;
  private boolean unsaved;

  /**
   * @param transactional whether the position is stored atomically with the task's output
   * @param onLoss takes the number of offsets that were deleted unread. It is null for an internal
   *     topic, which Kafka Streams itself trims, and for the second reader of one topic.
   */
  ReadPosition(
      TopicPartition partition,
      KeyValueStore<String, byte[]> store,
      SourceLogs logs,
      boolean transactional,
      @Nullable LongConsumer onLoss) {
    this.partition = partition;
    this.store = store;
    this.logs = logs;
    this.transactional = transactional;
    this.onLoss = onLoss;
    try (KeyValueIterator<String, byte[]> any =
        store.prefixScan(KEY_PREFIX, new StringSerializer())) {
      storeHadPositions = any.hasNext();
    }
    byte[] stored = store.get(key());
    if (stored != null) {
      ByteReader in = new ByteReader(stored, "position in a topic", VERSION);
      topicId = in.getText();
      next = in.getLong();
    }
  }

  /**
   * Compares the position with the log before anything is read, so that a partition that stays
   * quiet has its position stored and its loss reported too.
   *
   * @param hasState whether the task is known to have processed records of this partition
   */
  void check(boolean hasState) {
    Log log = logs.known().get(partition);
    if (log != null && next != UNKNOWN && !log.topicId().equals(topicId)) {
      log = logs.within(Duration.ZERO).get(partition);
    }
    if (log == null) {
      return;
    }
    if (next == UNKNOWN) {
      if (hasState && !storeHadPositions && log.committed().isEmpty() && log.start() < log.end()) {
        LOG.warn(
            "The group has no offset for {}, and state from an older release does not say how far it had read. What was read before counts twice; see 'Retraining from scratch' in docs/operations.md",
            partition);
      }
      moveTo(log, log.committed().orElse(log.initial()));
    } else if (!log.topicId().equals(topicId)) {
      startAnew(log, log.committed().orElse(log.initial()));
    }
    reportLoss(log, log.start());
  }

  /** Whether the record at this offset has yet to be processed. */
  boolean isUnread(long offset) {
    if (next == UNKNOWN) {
      Log log = logs.within(Duration.ZERO).get(partition);
      if (log != null) {
        moveTo(log, offset);
      }
    } else if (offset < next) {
      return offset <= lastSkipped ? isUnreadAfterRewind(offset) : skip(offset);
    } else if (offset > next + 1 && onLoss != null) {
      // A gap of one offset is what the marker of a transaction leaves.
      checkGap(offset);
    }
    return true;
  }

  /** Notes that the record at this offset has been processed. */
  void passed(long offset) {
    next = offset + 1;
    lastSkipped = Long.MAX_VALUE;
    unsaved = true;
  }

  void save() {
    if (unsaved) {
      unsaved = false;
      store.put(key(), new ByteWriter(VERSION).putText(topicId).putLong(next).toBytes());
    }
  }

  private boolean isUnreadAfterRewind(long offset) {
    Log log = logs.within(Duration.ZERO).get(partition);
    if (log == null) {
      throw new IllegalStateException("Kafka delivers " + partition + " but does not describe it");
    }
    // Brokers before 2.8 have no topic ids, so there only its length gives a new log away.
    if (!log.topicId().equals(topicId) || log.end() < next) {
      startAnew(log, offset);
      return true;
    }
    if (!transactional && log.committed().isPresent()) {
      return true; // After a crash, the position can be ahead of the output that was written.
    }
    LOG.warn(
        "The group's offset for {} was lost or moved back. Resuming at offset {}, where the state stands",
        partition,
        next);
    return skip(offset);
  }

  private boolean skip(long offset) {
    lastSkipped = offset;
    return false;
  }

  private void checkGap(long offset) {
    try {
      Log log = logs.within(GAP_CHECK_INTERVAL).get(partition);
      if (log != null && log.topicId().equals(topicId)) {
        reportLoss(log, Math.min(offset, log.start()));
      } else if (log != null) {
        startAnew(log, offset);
      }
    } catch (IllegalStateException e) {
      LOG.warn("Cannot tell whether records of {} were lost: {}", partition, e.getMessage());
    }
  }

  private void reportLoss(Log log, long firstKept) {
    // The group's offset is past the transaction markers that follow the last record.
    long lost = firstKept - Math.max(next, log.committed().orElse(next));
    if (lost > 0 && onLoss != null) {
      LOG.warn(
          "Input was lost: up to {} records of {}, from offset {}, were deleted before they were read",
          lost,
          partition,
          firstKept - lost);
      onLoss.accept(lost);
      moveTo(log, firstKept);
    }
  }

  private void startAnew(Log log, long offset) {
    LOG.warn(
        "{} is not the log that was read before; reading it from offset {}", partition, offset);
    moveTo(log, offset);
  }

  private void moveTo(Log log, long offset) {
    topicId = log.topicId();
    next = offset;
    unsaved = true;
  }

  private String key() {
    return KEY_PREFIX + partition.topic();
  }
}
