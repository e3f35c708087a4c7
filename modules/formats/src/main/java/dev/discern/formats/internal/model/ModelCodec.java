package dev.discern.formats.internal.model;

import dev.discern.formats.internal.binary.ByteReader;
import dev.discern.formats.internal.binary.ByteWriter;
import dev.discern.formats.internal.binary.MomentsCodec;
import dev.discern.formats.internal.settings.Settings;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * A model on the models topic. Decoding fits it again from the moments.
 *
 * <pre>byte version | long model version | long created | int settings | each: text, text | moments
 * </pre>
 */
public final class ModelCodec {
  private static final int VERSION = 1;

  private ModelCodec() {}

  public static byte[] encode(TrainedModel model) {
    ByteWriter out =
        new ByteWriter(VERSION)
            .putLong(model.version())
            .putLong(model.created().toEpochMilli())
            .putInt(model.settings().size());
    model.settings().forEach((key, value) -> out.putText(key).putText(value));
    MomentsCodec.write(out, model.moments());
    return out.toBytes();
  }

  public static TrainedModel decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes, "model", VERSION);
    long version = in.getLong();
    Instant created = Instant.ofEpochMilli(in.getLong());
    Map<String, String> settings = new HashMap<>();
    for (int left = in.getCount(2L * Integer.BYTES); left > 0; left--) {
      settings.put(in.getText(), in.getText());
    }
    return TrainedModel.fit(version, created, MomentsCodec.read(in), Settings.of(settings));
  }
}
