package dev.discern.streams.internal.coordinator;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.learn.StatisticsCodec;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.quality.QualityCodec;
import dev.discern.streams.internal.quality.QualityState;
import dev.discern.streams.internal.records.FeatureSets;

/**
 * A snapshot of the {@link CoordinatorState} in version 1, which had no segments and no dropped
 * features.
 *
 * <pre>after the revision:  text features' signature | text initial model | statistics | quality
 * </pre>
 */
record SnapshotV1(String initialModelId, SufficientStatistics statistics, QualityState quality) {
  static SnapshotV1 read(ByteReader in, Settings settings, FeatureSets featureSets) {
    int checksum = FeatureSets.checksum(in.getText());
    return new SnapshotV1(
        in.getText(),
        StatisticsCodec.read(in, () -> featureSets.require(checksum)),
        QualityCodec.readWithoutSegments(in, settings));
  }
}
