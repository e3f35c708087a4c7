package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.state.StoredQueue;
import java.util.AbstractList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Makes the result of a {@link LabelJoin} independent of how fast its two inputs are read.
 * Observations pass at once. Labels are held, in their order, until the observations have been read
 * as far, and time moves on for the join only as the inputs report their progress.
 *
 * <pre>held, by position:  byte version | bytes id | bytes {@link JoinMessage}</pre>
 */
final class JoinSequencer {
  private static final int VERSION = 1;

  /** Half the time between punctuations, so a backlog cannot hold a transaction open for long. */
  private static final long PUNCTUATION_BUDGET_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** More than one, so that waiting work shrinks however fast messages arrive. */
  private static final int STEPS_PER_MESSAGE = 2;

  /** The steps between two looks at the clock. */
  private static final int STEPS_AT_ONCE = 64;

  private record Decoded(byte[] id, JoinMessage message) {}

  private final LabelJoin join;
  private final JoinCodec codec;
  private final StoredQueue held;
  private final Watermark observations;
  private final Watermark labels;
  private final boolean holdsLabels;

  /** The messages at the head of the queue; null until they have been read. */
  private @Nullable List<Decoded> oldestHeld;

  /**
   * @param exactEnds as {@link InputEnds#areExact}. On a guess a label could be held for ever, so
   *     then none is.
   */
  JoinSequencer(
      LabelJoin join,
      JoinCodec codec,
      KeyValueStore<Long, byte[]> held,
      KeyValueStore<String, byte[]> journal,
      boolean exactEnds) {
    this.join = join;
    this.codec = codec;
    this.held = new StoredQueue(held);
    observations = new Watermark(Input.OBSERVATIONS, journal, exactEnds);
    labels = new Watermark(Input.LABELS, journal, exactEnds);
    holdsLabels = exactEnds;
  }

  /** Takes one record of the join's topic. */
  void accept(byte[] id, byte[] bytes, long sentAtMs, long nowMs) {
    List<Decoded> messages = decode(id, bytes);
    if (isFromLabels(messages.get(0).message) && (held.size() > 0 || !isReady(messages))) {
      held.add(new ByteWriter(VERSION).putBytes(id).putBytes(bytes).toBytes());
    } else {
      pass(messages, sentAtMs);
    }
    work(STEPS_PER_MESSAGE, STEPS_PER_MESSAGE * messages.size(), nowMs);
  }

  void punctuate(long nowMs) {
    long startNanos = System.nanoTime();
    boolean more = true;
    while (more && System.nanoTime() - startNanos < PUNCTUATION_BUDGET_NANOS) {
      more = work(1, STEPS_AT_ONCE, nowMs);
    }
    join.punctuate(labels, nowMs);
  }

  /** Releases held records, and ends waits that are over. Returns whether there may be more. */
  private boolean work(int records, int steps, long nowMs) {
    int released = 0;
    while (released < records && releaseOldest(nowMs)) {
      released++;
    }
    return join.endWaits(observations, labels, steps, nowMs) || released == records;
  }

  private boolean releaseOldest(long nowMs) {
    if (held.size() == 0) {
      return false;
    }
    List<Decoded> messages = oldestHeld;
    if (messages == null) {
      ByteReader in = new ByteReader(held.peek(), "held label", VERSION);
      messages = List.copyOf(decode(in.getBytes(), in.getBytes()));
      oldestHeld = messages;
    }
    if (!isReady(messages)) {
      return false;
    }
    held.drop();
    oldestHeld = null;
    pass(messages, nowMs);
    return true;
  }

  /**
   * A batch is decoded lazily, since one that has to be held is mostly known by its first message.
   */
  private List<Decoded> decode(byte[] id, byte[] bytes) {
    JoinMessage message = codec.decode(id, bytes);
    if (!(message instanceof JoinMessage.Batch batch)) {
      return List.of(new Decoded(id, message));
    }
    return new AbstractList<>() {
      @Override
      public Decoded get(int index) {
        JoinMessage.Keyed keyed = batch.messages().get(index);
        return new Decoded(keyed.id(), codec.decode(keyed.id(), keyed.message()));
      }

      @Override
      public int size() {
        return batch.messages().size();
      }
    };
  }

  /** The labels' progress is held too, since it must not overtake them. */
  private static boolean isFromLabels(JoinMessage message) {
    return message instanceof JoinMessage.Timed
        || (message instanceof JoinMessage.Progress progress && progress.input() == Input.LABELS);
  }

  private boolean isReady(List<Decoded> messages) {
    return !holdsLabels
        || messages.stream()
            .allMatch(
                one ->
                    !(one.message instanceof JoinMessage.Timed timed)
                        || observations.hasPassed(timed.arrival()));
  }

  private void pass(List<Decoded> messages, long sentAtMs) {
    for (Decoded one : messages) {
      if (one.message instanceof JoinMessage.Progress progress) {
        (progress.input() == Input.LABELS ? labels : observations).add(progress);
      } else if (one.message instanceof JoinMessage.Labelling fromVersionOne) {
        join.accept(one.id, new JoinMessage.Timed(Arrival.at(sentAtMs), fromVersionOne));
      } else {
        join.accept(one.id, one.message);
      }
    }
  }
}
