package dev.discern.core.internal.stored;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.learn.StatisticsCodec;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.Settings;
import java.time.Instant;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A model on the models topic.
 *
 * <pre>
 * byte version | long model version | long created | long examples | int classes
 * int settings | each: text, text | bytes flipped axes | byte estimator
 * candidate scores | statistics, both as in {@link StatisticsCodec}
 * </pre>
 *
 * {@link ModelCodecV1} reads version 1.
 */
public final class ModelCodec {
  private static final int VERSION = 2;

  /** What can be known of a model without fitting it. */
  public record Heading(
      long version, Instant created, long examples, int classes, Settings settings) {}

  private ModelCodec() {}

  public static byte[] encode(TrainedModel model) {
    Map<String, String> settings = model.settings().given();
    ByteWriter out =
        new ByteWriter(VERSION)
            .putLong(model.version())
            .putLong(model.created().toEpochMilli())
            .putLong(model.examples())
            .putInt(model.classifier().classes().size())
            .putInt(settings.size());
    settings.forEach((key, value) -> out.putText(key).putText(value));
    out.putBytes(model.flippedAxes().toByteArray()).putConstant(model.estimator());
    StatisticsCodec.writeCandidateScores(out, model.candidateScores());
    StatisticsCodec.write(out, model.statistics());
    return out.toBytes();
  }

  /** Reads the start of an encoded model. */
  public static Heading heading(byte[] bytes) {
    return heading(new ByteReader(bytes, "model", VERSION));
  }

  public static TrainedModel decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes, "model", VERSION);
    Heading heading = heading(in);
    if (in.version() == 1) {
      return ModelCodecV1.decode(in, heading);
    }
    BitSet flippedAxes = BitSet.valueOf(in.getBytes());
    return decode(in, heading, flippedAxes, in.getConstant(FitOptions.Estimator.values()));
  }

  /** Reads the candidate scores and the statistics, and fits the model. */
  static TrainedModel decode(
      ByteReader in, Heading heading, BitSet flippedAxes, FitOptions.Estimator estimator) {
    List<CandidateScore> candidateScores = StatisticsCodec.readCandidateScores(in);
    return new TrainedModel(
        new TrainedModel.Provenance(heading.version, heading.created, heading.settings, estimator),
        StatisticsCodec.read(in, () -> FeatureSettings.features(heading.settings)),
        candidateScores,
        flippedAxes);
  }

  private static Heading heading(ByteReader in) {
    long version = in.getLong();
    Instant created = Instant.ofEpochMilli(in.getLong());
    long examples = in.getLong();
    int classes = in.getInt();
    Map<String, String> settings = new HashMap<>();
    for (int left = in.getCount(2L * Integer.BYTES); left > 0; left--) {
      settings.put(in.getText(), in.getText());
    }
    return new Heading(version, created, examples, classes, Settings.of(settings));
  }
}
