package dev.discern.streams.internal.score;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.records.PredictionWriter;
import dev.discern.formats.internal.records.RecordReader;
import dev.discern.formats.internal.records.Rejection;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.refit.ModelBoard;
import dev.discern.streams.internal.rejects.Rejects;
import dev.discern.streams.internal.rejects.Source;
import java.time.Duration;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Ends each observation in one prediction or one reject, in the order of its partition. */
public final class Predictor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  public static final String STORE = "waiting";
  public static final String PREDICTIONS = "predictions";
  public static final String REJECTS = "rejected-observations";

  /** A backlog leaves in portions, so that no transaction runs into its timeout. */
  private static final int PER_TICK = 5000;

  private static final int PER_ARRIVAL = 8;

  private record Serving(TrainedModel model, PredictionWriter writer) {}

  private final ModelBoard board;
  private final RecordReader reader;
  private final Settings settings;
  private final int maxWaiting;
  private @Nullable WaitingRoom room;
  private @Nullable Serving serving;

  public Predictor(Settings settings, ModelBoard board) {
    this.board = board;
    this.settings = settings;
    this.reader = new RecordReader(settings);
    this.maxWaiting = settings.get(PipelineSettings.MAX_WAITING);
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    room = new WaitingRoom(context.getStateStore(STORE));
    context.schedule(
        Duration.ofMillis(100), PunctuationType.WALL_CLOCK_TIME, now -> release(PER_TICK));
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    WaitingRoom waiting = requireNonNull(room);
    Serving current = serving();
    try {
      if (current != null && waiting.size() == 0) {
        predict(record, current);
        return;
      }
      reader.read(record.value());
      Rejects.requireFit(record, "The waiting observation");
      if (current == null && waiting.size() >= maxWaiting) {
        throw new Rejection(
            "no-model",
            "There is no model yet, and "
                + maxWaiting
                + " observations of this partition already wait for one (limits.waiting)");
      }
      waiting.add(new Waiting(Source.of(context()), record));
      release(PER_ARRIVAL);
    } catch (Rejection rejection) {
      context().forward(Rejects.of(record, Source.of(context()), rejection), REJECTS);
    }
  }

  private void release(int most) {
    WaitingRoom waiting = requireNonNull(room);
    Serving current = serving();
    for (int i = 0; current != null && i < most && waiting.size() > 0; i++) {
      Waiting next = waiting.take();
      try {
        predict(next.record(), current);
      } catch (Rejection rejection) {
        context().forward(Rejects.of(next.record(), next.source(), rejection), REJECTS);
      }
    }
  }

  private void predict(Record<byte[], byte[]> record, Serving current) {
    reader.read(record.value());

    String id = reader.id();
    if (id == null && record.key() != null) {
      id = new String(record.key(), UTF_8);
    }
    Record<byte[], byte[]> prediction =
        record.withValue(current.writer().predict(id, reader.row(), reader.included()));
    Rejects.requireFit(prediction, "The prediction");
    context().forward(prediction, PREDICTIONS);
  }

  private @Nullable Serving serving() {
    TrainedModel latest = board.latest();
    if (latest != null && (serving == null || serving.model().version() != latest.version())) {
      serving = new Serving(latest, new PredictionWriter(latest, settings));
    }
    return serving;
  }
}
