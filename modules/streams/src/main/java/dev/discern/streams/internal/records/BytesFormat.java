package dev.discern.streams.internal.records;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.predictions.OutputFormat;
import dev.discern.formats.internal.predictions.PredictionWriter;
import dev.discern.formats.internal.records.RecordReader;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Records as they are on topics: JSON or a schema registry's frames in, {@code output.format} out.
 */
public final class BytesFormat implements RecordFormat<byte[], byte[]> {
  private final Settings settings;
  private final OutputFormat output;
  private final @Nullable AnswerHeader answers;
  private final InputRules rules;

  /** Two processors read each record of a topic that is both inputs, and parse it only once. */
  @SuppressWarnings("ThreadLocalUsage")
  private final ThreadLocal<ParsedValue> parserOfThread;

  /** A format that scores every observation anew. */
  public BytesFormat(Settings settings, String predictionsTopic) {
    this(settings, predictionsTopic, null);
  }

  /**
   * @param answers finds the predictions that were already given over HTTP
   */
  public BytesFormat(Settings settings, String predictionsTopic, @Nullable AnswerHeader answers) {
    this.answers = answers;
    this.settings = settings;
    rules = InputRules.of(settings);
    parserOfThread = ThreadLocal.withInitial(this::newObservationParser);
    output = OutputFormat.of(settings, predictionsTopic);
  }

  @Override
  public InputReader<byte[]> newReader() {
    if (rules.oneTopic()) {
      return new BytesReader(parserOfThread::get, parserOfThread::get, settings, answers);
    }
    ParsedValue observations = newObservationParser();
    ParsedValue labels = new ParsedValue(RecordReader.forLabels(settings));
    return new BytesReader(() -> observations, () -> labels, settings, answers);
  }

  private ParsedValue newObservationParser() {
    return new ParsedValue(
        new RecordReader(
            settings, PipelineSettings.topic(settings, PipelineSettings.OBSERVATIONS)));
  }

  @Override
  public PredictionEmitter<byte[]> newEmitter(TrainedModel model) {
    return new Emitter(new PredictionWriter(model, settings), output);
  }

  private record Emitter(PredictionWriter writer, OutputFormat output)
      implements PredictionEmitter<byte[]> {
    @Override
    public byte[] predict(Observation observation) {
      Answer answer = observation.answer();
      if (answer == null) {
        return output.encode(
            writer.predict(observation.id(), observation.row(), observation.included()));
      }
      writer.score(observation.row()); // The label-free estimates need its distances.
      try {
        return output.encode(answer.json());
      } catch (UncheckedIOException e) {
        throw new Rejection(
            "bad-answer", "the prediction in its header does not fit the output's schema");
      }
    }

    @Override
    public Scorer scored() {
      return writer.scored();
    }

    @Override
    public int sizeBytes(byte[] prediction) {
      return prediction.length;
    }
  }
}
