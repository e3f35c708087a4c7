package dev.discern.streams.internal.state;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.binary.ByteReader;
import dev.discern.formats.internal.binary.ByteWriter;
import dev.discern.formats.internal.binary.MomentsCodec;

/**
 * Moments with the signature of the features they were gathered on, as stored and as handed to the
 * refit task.
 *
 * <pre>byte version | text signature | moments</pre>
 */
public final class Snapshot {
  private static final int VERSION = 1;

  private Snapshot() {}

  public static byte[] encode(MomentSet moments, Features features) {
    ByteWriter out = new ByteWriter(VERSION).putText(features.signature());
    MomentsCodec.write(out, moments);
    return out.toBytes();
  }

  public static MomentSet decode(byte[] bytes, Features features) {
    ByteReader in = new ByteReader(bytes, "stored moments", VERSION);
    requireSame(in.getText(), features);
    return MomentsCodec.read(in);
  }

  /** Refuses to mix rows of one set of features and transforms with those of another. */
  public static void requireSame(String learned, Features features) {
    if (!learned.equals(features.signature())) {
      throw new InputException(
          "This pipeline has learned from the features '%s', but the settings give '%s'. Put the old features and transforms back, or retrain under a new 'name' with topic.labels set to the old labels topic"
              .formatted(learned, features.signature()));
    }
  }
}
