package dev.discern.streams.internal.scoring;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.models.ServingModelView;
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

  /**
   * A snapshot mixes open rows with history, of which the very first model has seen only a little.
   */
  private static final long HISTORY_WAIT_MS = 5000;

  /** A model with the partition's own means to use it. Keep one only while a record is scored. */
  record Scoring<O>(TrainedModel model, PredictionEmitter<O> emitter) {}

  private final ModelCache models;
  private final ServingModelView<Scoring<O>> view;
  private final KeyValueStore<String, byte[]> journal;
  private long historyWaitMs;
  private long firstModelAtMs = Long.MAX_VALUE;
  private long catchUpUntilMs;
  private long newestVersionSeen;

  ServingModel(
      Settings settings,
      ModelCache models,
      RecordFormat<?, O> format,
      KeyValueStore<String, byte[]> journal,
      long openedAtMs) {
    this.models = models;
    this.journal = journal;
    view = new ServingModelView<>(models, model -> new Scoring<>(model, format.newEmitter(model)));
    boolean learnsHistoryFirst =
        InputRules.of(settings).oneTopic()
            && settings.get(PipelineSettings.INITIAL_MODEL).isEmpty();
    historyWaitMs = learnsHistoryFirst ? HISTORY_WAIT_MS : 0;
    catchUpUntilMs = openedAtMs + CATCH_UP_MS;
    byte[] stored = journal.get(KEY);
    newestVersionSeen =
        stored == null ? 0 : new ByteReader(stored, "last model of a partition", VERSION).getLong();
  }

  void punctuate(long nowMs) {
    if (models.version() > 0) {
      firstModelAtMs = Math.min(firstModelAtMs, nowMs);
    }
  }

  /** Takes the first model as it is, for when no more observations can wait. */
  void stopWaitingForHistory() {
    historyWaitMs = 0;
  }

  /** Null while there is no model to score with. */
  @Nullable Scoring<O> get(long nowMs) {
    if (historyWaitMs > 0 && !hasEverServed() && nowMs - historyWaitMs < firstModelAtMs) {
      return null;
    }
    // Read before the model, so that an unpinned model is never older than this version.
    long newestVersion = models.version();
    Scoring<O> scoring = view.get();
    if (scoring == null || (newestVersion < newestVersionSeen && nowMs < catchUpUntilMs)) {
      return null;
    }
    catchUpUntilMs = 0;
    long seen = Math.max(newestVersion, scoring.model.version());
    if (seen != newestVersionSeen) {
      newestVersionSeen = seen;
      journal.put(KEY, new ByteWriter(VERSION).putLong(seen).toBytes());
    }
    return scoring;
  }

  /** Whether the partition has had a model, on this instance or another. */
  boolean hasEverServed() {
    return newestVersionSeen != 0;
  }
}
