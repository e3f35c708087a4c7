package dev.discern.streams.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.streams.internal.state.Chunks;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The sets of features that stored rows were read with, by their checksums. Settings change, and
 * differ between instances during a rolling restart, so a row need not have today's features. Not
 * thread-safe.
 */
public final class FeatureSets {
  private final Features own;
  private final int ownChecksum;
  private final IntFunction<@Nullable Features> others;
  private final Map<Integer, Features> found = new HashMap<>();

  /**
   * @param own those of this instance's settings
   * @param others finds any other set by its checksum
   */
  public FeatureSets(Features own, IntFunction<@Nullable Features> others) {
    this.own = own;
    this.others = others;
    ownChecksum = checksum(own);
  }

  /** Where only rows of today's features are written, and none is read. */
  public static FeatureSets only(Features own) {
    return new FeatureSets(own, checksum -> null);
  }

  public static int checksum(Features features) {
    return checksum(features.signature());
  }

  public static int checksum(String signature) {
    return Chunks.checksum(signature.getBytes(UTF_8));
  }

  public Features own() {
    return own;
  }

  /** As {@link #checksum}, but at no cost for today's features. */
  public int checksumOf(Features features) {
    return own.equals(features) ? ownChecksum : checksum(features);
  }

  public @Nullable Features find(int checksum) {
    return checksum == ownChecksum ? own : found.computeIfAbsent(checksum, others::apply);
  }

  /** Throws {@link InputException} for an unknown set, which only rows of version 1 can have. */
  public Features require(int checksum) {
    Features features = find(checksum);
    if (features == null) {
      throw new InputException(
          "This pipeline holds rows of other features than '"
              + own
              + "', stored in format version 1, and no model that names them. Start it once with the old features, and then change them");
    }
    return features;
  }
}
