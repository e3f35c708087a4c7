package dev.discern.streams.internal.training;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Posteriors;
import dev.discern.core.internal.quality.Segment;
import dev.discern.streams.internal.records.Answer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A prediction, kept until its label comes.
 *
 * <pre>
 * short text class | {@link Posteriors} | varint model version | byte flags | a {@link Segment}, if flagged
 * </pre>
 *
 * @param served whether it went out on the predictions topic
 * @param complete false if it was stored in version 1, which left out the smallest posteriors and
 *     kept no histograms. Its outcomes are then neither added to those nor taken back from them.
 */
public record StoredPrediction(
    long modelVersion,
    boolean served,
    String predicted,
    Posteriors posteriors,
    boolean complete,
    @Nullable Segment segment) {
  private static final int SERVED = 1;
  private static final int COMPLETE = 2;
  private static final int HAS_SEGMENT = 4;

  /** A prediction that went out on the predictions topic. */
  public static StoredPrediction served(
      Scorer scored, long modelVersion, @Nullable Segment segment) {
    return of(scored, modelVersion, true, segment);
  }

  /** A prediction that was given over HTTP, and repeated on the predictions topic. */
  public static StoredPrediction served(Answer answer, @Nullable Segment segment) {
    dev.discern.core.Prediction given = answer.prediction();
    Posteriors posteriors =
        Posteriors.of(
            List.copyOf(given.posteriors().keySet()),
            given.posteriors().values().stream().mapToDouble(posterior -> posterior).toArray());
    return new StoredPrediction(
        given.modelVersion(), true, given.label(), posteriors, true, segment);
  }

  /** A prediction for an example, made only to count its outcome. */
  static StoredPrediction unserved(Scorer scored, long modelVersion, @Nullable Segment segment) {
    return of(scored, modelVersion, false, segment);
  }

  private static StoredPrediction of(
      Scorer scored, long modelVersion, boolean served, @Nullable Segment segment) {
    return new StoredPrediction(
        modelVersion,
        served,
        scored.label(),
        Posteriors.of(scored.classes(), scored.posteriors()),
        true,
        segment);
  }

  /** The outcome, in today's names of the classes, which need not be those of the prediction. */
  public Outcome against(String label, boolean repeated, LabelAliases aliases) {
    String chosen = aliases.apply(predicted);
    String actual = Labels.among(aliases.apply(label), List.of(chosen));
    Posteriors renamed = posteriors.renamed(aliases);
    return new Outcome(
        actual,
        chosen,
        renamed.of(chosen),
        renamed.of(actual),
        posteriors.sumOfSquares(),
        repeated,
        complete ? renamed : null,
        segment);
  }

  /** The sum over all the names that the class has had. */
  public double posterior(String name, LabelAliases aliases) {
    return posteriors.renamed(aliases).of(name);
  }

  public void write(ByteWriter out) {
    int flags =
        (served ? SERVED : 0) | (complete ? COMPLETE : 0) | (segment == null ? 0 : HAS_SEGMENT);
    posteriors.write(out.putShortText(predicted));
    out.putVarLong(modelVersion).putByte(flags);
    if (segment != null) {
      Segment.write(out, segment);
    }
  }

  public static StoredPrediction read(ByteReader in) {

    String predicted = in.getShortText();
    Posteriors posteriors = Posteriors.read(in);
    long modelVersion = in.getVarLong();
    int flags = in.getByte();
    return new StoredPrediction(
        modelVersion,
        (flags & SERVED) != 0,
        predicted,
        posteriors,
        (flags & COMPLETE) != 0,
        (flags & HAS_SEGMENT) == 0 ? null : Segment.read(in));
  }
}
