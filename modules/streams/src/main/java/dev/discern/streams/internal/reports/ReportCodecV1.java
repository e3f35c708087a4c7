package dev.discern.streams.internal.reports;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.features.Features;
import dev.discern.streams.internal.records.FeatureSets;
import java.util.function.Supplier;

/**
 * Reads what differs in a report of version 1. It named its features only by their checksum, before
 * the stamp, and had the sums of the features at the end of each summary of predictions.
 */
final class ReportCodecV1 {
  private ReportCodecV1() {}

  /** Reads up to the stamp. A report without rows can be used though its features are unknown. */
  static Supplier<Features> readFeatures(ByteReader in, FeatureSets featureSets) {
    int checksum = in.getInt();
    return () -> featureSets.require(checksum);
  }

  /** The sums would fade within seconds, and are not worth converting. */
  static void skipFeatureSums(ByteReader in) {
    in.getInt();
    in.getDoubles();
  }
}
