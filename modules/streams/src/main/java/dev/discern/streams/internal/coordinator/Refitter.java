package dev.discern.streams.internal.coordinator;

import dev.discern.core.InputException;
import dev.discern.core.internal.candidates.SlowWork;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.state.Chunks;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fits models and publishes them. A fit, like the growing of trees, runs on an executor, so that a
 * slow one neither stalls scoring nor outlasts a transaction.
 */
final class Refitter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Refitter.class);
  private static final String PUBLISHED_KEY = "published";

  /**
   * If the last published model has not been read back this long after opening, the models topic
   * has lost it. This is longer than the default transaction timeout of 7 s.
   */
  private static final long READ_BACK_MS = 10_000;

  /** Differs from every revision, so that the next chance to fit is taken. */
  private static final long NO_REVISION = -1;

  private sealed interface FitResult {
    long durationMs();
  }

  private record Fitted(TrainedModel model, byte[] bytes, List<String> warnings, long durationMs)
      implements FitResult {}

  /** Slow work that has run, and is yet to be installed. */
  private record Prepared(List<SlowWork> work, long durationMs) implements FitResult {}

  private record Failed(RuntimeException cause, long durationMs) implements FitResult {}

  private final KeyValueStore<String, byte[]> store;
  private final Settings settings;
  private final CoordinatorState state;
  private final ModelCache models;
  private final Executor executor;
  private final LongSupplier nanoClock;
  private final BiConsumer<String, byte @Nullable []> sender;
  private final RefitPacer pacer;
  private final String provenance;
  private PublishedModels published;
  private @Nullable TrainedModel lastModel;
  private @Nullable CompletableFuture<FitResult> running;
  private @Nullable String problem;
  private List<String> warnings;

  /** The revision of the state at the last fit, whether or not that gave a model. */
  private long attemptedRevision;

  private boolean readBackPending = true;
  private @Nullable Long readBackDueMs;

  /**
   * @param nanoClock times the fits
   * @param sender takes the records of the models topic
   */
  Refitter(
      KeyValueStore<String, byte[]> store,
      Settings settings,
      CoordinatorState state,
      ModelCache models,
      Executor executor,
      LongSupplier nanoClock,
      BiConsumer<String, byte @Nullable []> sender) {
    this.store = store;
    this.settings = settings;
    this.state = state;
    this.models = models;
    this.executor = executor;
    this.nanoClock = nanoClock;
    this.sender = sender;
    provenance = settings.provenance().toString();
    pacer =
        new RefitPacer(
            settings.get(PipelineSettings.REFIT_INTERVAL).toMillis(),
            rowWidth(FeatureSettings.features(settings)));
    byte[] stored = store.get(PUBLISHED_KEY);
    published = stored == null ? PublishedModels.none() : PublishedModels.decode(stored);
    lastModel = models.newest();
    warnings = lastModel == null ? List.of() : lastModel.warnings();
    boolean sameSettings = provenance.equals(published.settings());
    attemptedRevision = sameSettings ? published.revision() : NO_REVISION;
    if (lastModel != null
        && sameSettings
        && lastModel.settings().given().toString().equals(provenance)) {
      state.learner().install(lastModel.version(), lastModel.fitted());
    }
  }

  private static int rowWidth(Features features) {
    return features.dimension() + features.categories();
  }

  /** Why the last fit gave no model; null if it gave one. */
  @Nullable String problem() {
    return problem;
  }

  /** What is probably wrong with the rows of the last model. */
  List<String> warnings() {
    return warnings;
  }

  /** Publishes a fit that has finished, and starts the next if it is due. */
  void punctuate(long nowMs) {
    checkReadBack(nowMs);
    if (running != null && running.isDone()) {
      FitResult result = resultOf(running);
      running = null;
      finish(result);
    }
    if (running == null && pacer.maySlowWorkStart(nowMs)) {
      startSlowWork(nowMs);
    }
    if (running == null
        && state.revision() != attemptedRevision
        && state.revision() > 0
        && pacer.mayStart(
            nowMs, state.learner().statistics().clock().added(), published.newestBytes())) {
      start(nowMs);
    }
  }

  /** Gives up a running fit. Its model is not published, but its failure is still logged. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // This stage only logs.
  public void close() {
    if (running != null) {
      running.whenComplete(
          (result, error) -> {
            if (result instanceof Failed failed) {
              report(failed.cause);
            } else if (error != null) {
              LOG.error("A fit failed after its coordinator had closed", error);
            }
          });
      running = null;
    }
  }

  /** Has the last published model fitted again if the models topic has lost it. */
  private void checkReadBack(long nowMs) {
    if (readBackDueMs == null) {
      readBackDueMs = nowMs + READ_BACK_MS;
    } else if (readBackPending && nowMs > readBackDueMs) {
      readBackPending = false;
      if (models.version() < published.version()) {
        attemptedRevision = NO_REVISION;
      }
    }
  }

  /**
   * Slow work goes before the next fit, so that after a restart no model is published without the
   * trees that have to be grown again.
   */
  private void startSlowWork(long nowMs) {
    List<SlowWork> due = state.learner().statistics().slowWork(SlowWork.Effort.STREAM);
    if (!due.isEmpty()) {
      pacer.slowWorkStarted(nowMs);
      running = CompletableFuture.supplyAsync(() -> run(due), executor);
    }
  }

  private FitResult run(List<SlowWork> work) {
    long startNanos = nanoClock.getAsLong();
    try {
      work.forEach(SlowWork::run);
      return new Prepared(work, elapsedMs(startNanos));
    } catch (RuntimeException e) {
      return new Failed(e, elapsedMs(startNanos));
    }
  }

  private void start(long nowMs) {
    List<CandidateScore> scores = state.learner().prepareFit();
    SufficientStatistics statistics = state.learner().statistics().copyToPublish();
    TrainedModel previous = lastModel;
    long version = Math.max(published.version(), models.version()) + 1;
    attemptedRevision = state.revision();
    readBackPending = false;
    pacer.started(nowMs, statistics.clock().added());
    LOG.debug("Fitting model {}", version);
    running =
        CompletableFuture.supplyAsync(() -> fit(version, statistics, scores, previous), executor);
  }

  /** Runs on the executor, and so touches nothing that changes. */
  private FitResult fit(
      long version,
      SufficientStatistics statistics,
      List<CandidateScore> scores,
      @Nullable TrainedModel previous) {
    long startNanos = nanoClock.getAsLong();
    try {
      TrainedModel model = TrainedModel.fit(version, statistics, scores, settings, previous);
      return new Fitted(model, ModelCodec.encode(model), model.warnings(), elapsedMs(startNanos));
    } catch (RuntimeException e) {
      return new Failed(e, elapsedMs(startNanos));
    }
  }

  private long elapsedMs(long startNanos) {
    return TimeUnit.NANOSECONDS.toMillis(nanoClock.getAsLong() - startNanos);
  }

  /** An error, such as running out of memory, is thrown on the stream thread. */
  private static FitResult resultOf(CompletableFuture<FitResult> done) {
    try {
      return done.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e;
    }
  }

  private void finish(FitResult result) {
    pacer.finished(result.durationMs());
    if (result instanceof Fitted fitted) {
      publish(fitted);
      problem = null;
    } else if (result instanceof Prepared prepared) {
      prepared.work.forEach(SlowWork::install);
      attemptedRevision = NO_REVISION;
    } else if (result instanceof Failed failed && !describe(failed.cause).equals(problem)) {
      problem = describe(failed.cause);
      report(failed.cause);
    }
  }

  private static String describe(RuntimeException failure) {
    return failure instanceof InputException
        ? String.valueOf(failure.getMessage())
        : failure.toString();
  }

  private static void report(RuntimeException failure) {
    // Every pipeline starts with too few classes for a model, which is no cause for a warning.
    if (!describe(failure).startsWith("Not ready")) {
      LOG.warn("No new model: {}", describe(failure));
    }
  }

  private void publish(Fitted fitted) {
    long version = fitted.model.version();
    Chunks.split(String.valueOf(version), fitted.bytes)
        .forEach(chunk -> sender.accept(chunk.key, chunk.value));
    PublishedModels next =
        published.next(version, attemptedRevision, provenance, fitted.bytes.length);
    published
        .kept()
        .forEach(
            (old, bytes) -> {
              if (!next.kept().containsKey(old)) {
                delete(old, bytes);
              }
            });
    published = next;
    store.put(PUBLISHED_KEY, next.encode());
    lastModel = fitted.model;
    warnings = fitted.warnings;
    state.learner().install(version, fitted.model.fitted());
    state.saveStackingWeights();
  }

  private void delete(long version, int bytes) {
    for (int i = 0; i < Chunks.count(bytes); i++) {
      sender.accept(Chunks.key(String.valueOf(version), i), null);
    }
  }
}
