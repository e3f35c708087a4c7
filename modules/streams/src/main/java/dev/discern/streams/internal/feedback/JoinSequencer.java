package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.streams.internal.state.ItemCount;
import dev.discern.streams.internal.state.StoredQueue;
import java.util.AbstractList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Makes the result of a {@link LabelJoin} independent of how fast its two inputs are read.
 * Observations pass at once. Labels are held, in their order, until the observations' {@link
 * Watermark} has passed them, and every other wait of the join ends by a watermark too.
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
  private final StoredFeatureSets featureSets;
  private final StoredQueue held;
  private final ItemCount<Long> heldLabels;
  private final Watermark observations;
  private final Watermark labels;
  private final boolean holdsLabels;

  /** The messages at the head of the queue; null until they have been read. */
  private @Nullable List<Decoded> oldestHeld;

  /**
   * @param holdsLabels false where the inputs' ends are guessed, since a label could then be held
   *     for as long as the observations have old timestamps
   */
  JoinSequencer(
      LabelJoin join,
      JoinCodec codec,
      StoredFeatureSets featureSets,
      KeyValueStore<Long, byte[]> held,
      KeyValueStore<String, byte[]> journal,
      boolean holdsLabels,
      long nowMs) {
    this.join = join;
    this.codec = codec;
    this.featureSets = featureSets;
    this.held = new StoredQueue(held);
    this.holdsLabels = holdsLabels;
    heldLabels = new ItemCount<>(held, Long::compare, stored -> labelsIn(decodeHeld(stored)));
    observations = new Watermark(Input.OBSERVATIONS, journal, nowMs);
    labels = new Watermark(Input.LABELS, journal, nowMs);
  }

  Watermark watermark(Input input) {
    return input == Input.LABELS ? labels : observations;
  }

  long heldLabels() {
    return heldLabels.get();
  }

  /** Takes one record of the join's topic. */
  void accept(byte[] id, byte[] bytes, long sentAtMs, long nowMs) {
    List<Decoded> messages = decode(id, bytes);
    if (isFromLabels(messages.get(0).message) && (held.size() > 0 || !isReady(messages))) {
      long position = held.add(new ByteWriter(VERSION).putBytes(id).putBytes(bytes).toBytes());
      heldLabels.add(position, labelsIn(messages));
    } else {
      pass(messages, sentAtMs, nowMs);
    }
    work(STEPS_PER_MESSAGE, STEPS_PER_MESSAGE * messages.size(), nowMs);
  }

  void punctuate(long nowMs) {
    long startNanos = System.nanoTime();
    boolean more = true;
    while (more && System.nanoTime() - startNanos < PUNCTUATION_BUDGET_NANOS) {
      more = work(1, STEPS_AT_ONCE, nowMs);
    }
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
    List<Decoded> messages = oldestHeld == null ? List.copyOf(decodeHeld(held.peek())) : oldestHeld;
    oldestHeld = messages;
    if (!isReady(messages)) {
      return false;
    }
    heldLabels.add(held.head(), -labelsIn(messages));
    held.drop();
    oldestHeld = null;
    pass(messages, nowMs, nowMs);
    return true;
  }

  private List<Decoded> decodeHeld(byte[] stored) {
    ByteReader in = new ByteReader(stored, "held label", VERSION);
    return decode(in.getBytes(), in.getBytes());
  }

  /** A batch is decoded lazily, since its first message mostly shows that it has to be held. */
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

  /** Progress is never sent in a batch. */
  private static int labelsIn(List<Decoded> held) {
    return held.get(0).message instanceof JoinMessage.Timed ? held.size() : 0;
  }

  private boolean isReady(List<Decoded> messages) {
    return !holdsLabels
        || messages.stream()
            .allMatch(
                one ->
                    !(one.message instanceof JoinMessage.Timed timed)
                        || observations.hasPassed(timed.arrival()));
  }

  private void pass(List<Decoded> messages, long sentAtMs, long nowMs) {
    for (Decoded one : messages) {
      if (one.message instanceof JoinMessage.Observed observed) {
        join.onObserved(one.id, observed);
      } else if (one.message instanceof JoinMessage.Scored scored) {
        join.onScored(one.id, scored.observation());
      } else if (one.message instanceof JoinMessage.Progress progress) {
        watermark(progress.input()).add(progress, nowMs);
      } else if (one.message instanceof JoinMessage.Announcement announcement) {
        featureSets.add(announcement.features());
      } else {
        join.onLabel(one.id, JoinCodecV1.timed(one.message, () -> sentAtMs));
      }
    }
  }
}
