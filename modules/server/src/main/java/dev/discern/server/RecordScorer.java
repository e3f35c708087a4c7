package dev.discern.server;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.predictions.PredictionWriter;
import dev.discern.formats.internal.records.RecordReader;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import org.jspecify.annotations.Nullable;

/** Reads and scores JSON records as the pipeline would, for one request at a time. */
final class RecordScorer implements AutoCloseable {
  /**
   * Readers and writers are costly to make and not thread-safe, so requests borrow them in turn.
   */
  static final class Pool {
    private static final int MAX_IDLE = 8;

    private final Settings settings;
    private final Queue<RecordScorer> idle = new ArrayBlockingQueue<>(MAX_IDLE);

    Pool(Settings settings) {
      this.settings = settings;
    }

    /** Closing the scorer gives it back. */
    RecordScorer borrow() {
      RecordScorer scorer = idle.poll();
      return scorer == null ? new RecordScorer(this) : scorer;
    }
  }

  private final Pool pool;
  private final RecordReader reader;
  private final RecordReader labelReader;
  private @Nullable PredictionWriter writer;

  private RecordScorer(Pool pool) {
    this.pool = pool;
    reader = new RecordReader(pool.settings);
    labelReader = RecordReader.forLabels(pool.settings);
  }

  /** The reader, which holds the observation that was last read. */
  RecordReader reader() {
    return reader;
  }

  /** Throws a {@link Rejection} for an observation that cannot be used. */
  void readObservation(byte[] record) {
    reader.read(requireUnframed(record));
  }

  /** The reader that holds the label, whose features have yet to be checked. */
  RecordReader parseLabel(byte[] record) {
    labelReader.parse(requireUnframed(record), null);
    return labelReader;
  }

  /** A framed value would let any caller make this instance wait on the schema registry. */
  private static byte[] requireUnframed(byte[] record) {
    if (record.length > 0 && record[0] == 0) {
      throw new Rejection(Rejection.NOT_JSON, "the record is not JSON");
    }
    return record;
  }

  /** The prediction for the observation that was last read. */
  @SuppressWarnings("ReferenceEquality")
  byte[] predict(TrainedModel model, @Nullable String id) {
    if (writer == null || writer.model() != model) {
      writer = new PredictionWriter(model, pool.settings);
    }
    return writer.predict(id, reader.row(), reader.included());
  }

  @Override
  public void close() {
    pool.idle.offer(this);
  }
}
