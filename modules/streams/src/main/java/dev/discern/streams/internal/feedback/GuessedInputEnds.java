package dev.discern.streams.internal.feedback;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Guesses the ends from the records alone, where the input topics are unknown. A partition is as
 * far behind as its recent records were when they were read. A silent one is as far behind as its
 * task's other input, since Kafka Streams hands a task its records in the order of their
 * timestamps.
 */
public final class GuessedInputEnds implements InputEnds {
  /** Four times the longest that a broker holds back a fetch by default. */
  private static final long SILENCE_MS = 2000;

  private record Source(Input input, int partition) {}

  private final Map<Source, Reading> readings = new ConcurrentHashMap<>();
  private final AtomicLong lastInputMs = new AtomicLong();

  @Override
  public End find(Reading own, long nowMs) {
    readings.put(new Source(own.input(), own.partition()), own);
    Input otherInput = own.input() == Input.LABELS ? Input.OBSERVATIONS : Input.LABELS;
    Reading other = readings.get(new Source(otherInput, own.partition()));
    Reading active = isSilent(own, nowMs) && other != null ? other : own;
    return new End(
        own.partition() + 1,
        isSilent(active, nowMs) ? nowMs : nowMs - active.delayMs(),
        lastInputMs.accumulateAndGet(own.lastReadAtMs(), Math::max),
        /* ordered= */ true);
  }

  private static boolean isSilent(Reading reading, long nowMs) {
    return nowMs - reading.lastReadAtMs() >= SILENCE_MS;
  }

  @Override
  public boolean areExact() {
    return false;
  }
}
