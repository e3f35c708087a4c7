package dev.discern.streams.internal.scoring;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.records.PredictionEmitter;
import dev.discern.streams.internal.records.RecordFormat;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The model with which one partition is scored. It follows the instance's {@link ModelCache}, and
 * keeps a partition that has moved to another instance from going back to an older model.
 *
 * <pre>predictor/model in the journal:  byte version | long newest model version seen</pre>
 */
final class ServingModel<O> {
  private static final int VERSION = 1;
  private static final String KEY = "predictor/model";

  /** How long a moved partition waits for its instance to read the model that it last saw. */
  private static final long CATCH_UP_MS = 5000;

  private final ModelCache models;
  private final RecordFormat<?, O> format;
  private final KeyValueStore<String, byte[]> journal;
  private final long openedAtMs;
  private long newestVersionSeen;
  private @Nullable TrainedModel model;
  private @Nullable PredictionEmitter<O> emitter;

  ServingModel(
      ModelCache models,
      RecordFormat<?, O> format,
      KeyValueStore<String, byte[]> journal,
      long openedAtMs) {
    this.models = models;
    this.format = format;
    this.journal = journal;
    this.openedAtMs = openedAtMs;
    byte[] stored = journal.get(KEY);
    newestVersionSeen =
        stored == null ? 0 : new ByteReader(stored, "last model of a partition", VERSION).getLong();
  }

  /**
   * Takes up the model that the instance serves, and returns whether there is one to score with.
   */
  @SuppressWarnings("ReferenceEquality")
  boolean refresh(long nowMs) {
    // Read before the model, so that an unpinned model is never older than this version.
    long newestVersion = models.version();
    TrainedModel served = models.serving();
    if (served == null || served == model) {
      return model != null;
    }
    if (newestVersion < newestVersionSeen && nowMs - openedAtMs < CATCH_UP_MS) {
      return false;
    }
    newestVersionSeen = Math.max(newestVersion, served.version());
    journal.put(KEY, new ByteWriter(VERSION).putLong(newestVersionSeen).toBytes());
    emitter = format.newEmitter(served);
    model = served;
    return true;
  }

  /** Lets go of a model that has been replaced, which an idle partition would keep on the heap. */
  @SuppressWarnings("ReferenceEquality")
  void releaseReplaced() {
    TrainedModel served = models.serving();
    if (served != null && served != model) {
      model = null;
      emitter = null;
    }
  }

  /** Whether the partition has had a model, on this instance or another. */
  boolean hasEverServed() {
    return newestVersionSeen != 0;
  }

  TrainedModel model() {
    return requireNonNull(model);
  }

  PredictionEmitter<O> emitter() {
    return requireNonNull(emitter);
  }
}
