package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import java.util.List;

/**
 * Reads version 1 of a {@link DriftMonitor}, which watches only the error rate: every event is a
 * rise of that, and no class has a detector.
 *
 * <pre>
 * event:      long number, time | double error rate before, after
 * detectors:  boolean risen | int buckets | each: long outcomes, errors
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
