package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import java.util.List;

/**
 * Reads the events of version 1 of a {@link DriftMonitor}. That version watches only the error
 * rate, so every event is a rise of it.
 *
 * <pre>
 * long number, time | double error rate before, after
 * </pre>
 */
final class DriftMonitorV1 {
  private DriftMonitorV1() {}

  static DriftEvent readEvent(ByteReader in) {
    return new DriftEvent(
        in.getLong(),
        in.getLong(),
        new Adwin.Rise(in.getDouble(), in.getDouble()),
        true,
        List.of());
  }
}
