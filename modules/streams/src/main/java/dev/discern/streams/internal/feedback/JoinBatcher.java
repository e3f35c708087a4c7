package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.features.Features;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.state.Journal;
import dev.discern.streams.internal.state.LoadGauge;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Sends one processor's messages to the join, in order. Passing a record through Kafka costs more
 * than scoring it, so under load messages go in batches. A batch that is still open at a commit is
 * saved in the journal, and is sent before the next message.
 *
 * <pre>name/notes in the journal:  a {@link JoinMessage.Batch}</pre>
 */
public final class JoinBatcher {

  /** Far below the 1 MiB of a record, and half the producer's default {@code batch.size} here. */
  private static final int MAX_OPEN_BYTES = 64 << 10;

  /** The join cannot commit within a batch, and each message may cost it a read from disk. */
  private static final int MAX_BATCH_MESSAGES = 64;

  private final KeyValueStore<String, byte[]> journal;
  private final String key;
  private final int partitions;
  private final BiConsumer<byte[], byte[]> sender;
  private final Runnable requestSave;
  private final LoadGauge load = new LoadGauge();
  private final JoinCodec codec;
  private final byte[] announcement;

  /** The partitions of the join that have been told this processor's features. */
  private final BitSet announced = new BitSet();

  private int unannounced;

  /** An id for each partition of the join. */
  private final List<byte[]> idsOfPartitions;

  /** By partition of the join. */
  private final List<List<JoinMessage.Keyed>> open;

  private int openBytes;

  private boolean journalHasBatch;
  private boolean savedBatchIsUnsent;

  JoinBatcher(
      KeyValueStore<String, byte[]> journal,
      String name,
      Features features,
      int partitions,
      BiConsumer<byte[], byte[]> sender,
      Runnable requestSave) {
    codec = new JoinCodec(FeatureSets.only(features));
    announcement = codec.encode(new JoinMessage.Announcement(features));
    unannounced = partitions;
    idsOfPartitions = IdPartitioner.oneIdForEach(partitions);
    open = Stream.<List<JoinMessage.Keyed>>generate(ArrayList::new).limit(partitions).toList();
    this.journal = journal;
    this.key = name + "/notes";
    this.partitions = partitions;
    this.sender = sender;
    this.requestSave = requestSave;
    byte[] batch = journal.get(key);
    if (batch != null) {
      ((JoinMessage.Batch) codec.decode(batch)).messages().forEach(this::keep);
      journalHasBatch = true;
      savedBatchIsUnsent = true;
    }
  }

  /**
   * The batcher of the named processor, with any batch that it had saved.
   *
   * @param sender takes a record's key, which is an id, and its value
   */
  public static JoinBatcher open(
      Journal journal,
      String name,
      Features features,
      int partitions,
      BiConsumer<byte[], byte[]> sender) {
    JoinBatcher batcher =
        new JoinBatcher(journal.store(), name, features, partitions, sender, journal::requestSave);
    journal.onSave(batcher::save);
    return batcher;
  }

  public void send(byte[] id, byte[] message) {
    if (unannounced > 0) {
      announceTo(id);
    }
    if (savedBatchIsUnsent || openBytes + message.length > MAX_OPEN_BYTES) {
      flush();
    }
    load.count();
    if (!load.isUnderLoad() || message.length > MAX_OPEN_BYTES) {
      sender.accept(id, message);
    } else {
      keep(new JoinMessage.Keyed(id, message));
      requestSave.run();
    }
  }

  private void keep(JoinMessage.Keyed message) {
    open.get(IdPartitioner.partition(message.id(), partitions)).add(message);
    openBytes += message.id().length + message.message().length;
  }

  int partitions() {
    return partitions;
  }

  /** Sends the message to every partition of the join, after all earlier ones. */
  void broadcast(JoinMessage message) {
    flush();
    byte[] bytes = codec.encode(message);
    idsOfPartitions.forEach(id -> sender.accept(id, bytes));
  }

  private void announceTo(byte[] id) {
    int partition = IdPartitioner.partition(id, partitions);
    if (!announced.get(partition)) {
      announced.set(partition);
      unannounced--;
      sender.accept(id, announcement);
    }
  }

  /** Sends the open batch. Messages go singly again once few have come since the last call. */
  public void punctuate() {
    flush();
    load.punctuate();
  }

  /** Brings the journal up to date. */
  void save() {
    if (journalHasBatch || openBytes > 0) {
      journalHasBatch = openBytes > 0;
      List<JoinMessage.Keyed> all = open.stream().flatMap(List::stream).toList();
      savedBatchIsUnsent = journalHasBatch;
      journal.put(key, journalHasBatch ? codec.encode(new JoinMessage.Batch(all)) : null);
    }
  }

  private void flush() {
    if (openBytes == 0) {
      return;
    }
    openBytes = 0;
    savedBatchIsUnsent = false;
    for (List<JoinMessage.Keyed> messages : open) {
      for (int from = 0; from < messages.size(); from += MAX_BATCH_MESSAGES) {
        int to = Math.min(messages.size(), from + MAX_BATCH_MESSAGES);
        sender.accept(
            messages.get(from).id(),
            codec.encode(new JoinMessage.Batch(messages.subList(from, to))));
      }
      messages.clear();
    }
    requestSave.run();
  }
}
