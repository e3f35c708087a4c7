package dev.discern.streams.internal.scoring;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.predictions.ValueHeaders;
import dev.discern.streams.internal.feedback.Input;
import dev.discern.streams.internal.feedback.InputEnds;
import dev.discern.streams.internal.feedback.JoinBatcher;
import dev.discern.streams.internal.feedback.ProgressReporter;
import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.idlog.LogMemory;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.processor.RegistryRetry;
import dev.discern.streams.internal.processor.ReportingProcessor;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.reasons.ReasonSampler;
import dev.discern.streams.internal.records.Answer;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.InputReader;
import dev.discern.streams.internal.records.Observation;
import dev.discern.streams.internal.records.PredictionEmitter;
import dev.discern.streams.internal.records.RecordFormat;
import dev.discern.streams.internal.records.RecordPosition;
import dev.discern.streams.internal.records.RejectRecords;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.records.TopicLimits;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.scoring.ServingModel.Scoring;
import dev.discern.streams.internal.state.Journal;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.streams.internal.state.StoredQueue;
import dev.discern.streams.internal.training.StoredPrediction;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Ends each observation in one prediction or one reject, in the order of its partition, and sends
 * it on to the join. Observations wait in a store while there is no model. A repeat of a unique id
 * is not counted, and that of a table's row is not scored.
 *
 * @param <I> the values of observations
 * @param <O> the values of predictions
 */
public final class Predictor<I, O> extends ReportingProcessor<I> {
  public static final String NAME = "predictor";
  public static final String PREDICTIONS = "predictions";

  /** Half the time between punctuations, so a backlog cannot hold a transaction open for long. */
  private static final long RELEASE_BUDGET_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** More than one, so that a backlog shrinks however fast observations arrive. */
  private static final int RELEASES_PER_ARRIVAL = 8;

  private record State<O>(
      StoredQueue waiting,
      ServingModel<O> serving,
      ObservationSender join,
      ProgressReporter progress,
      ReportOutbox outbox) {}

  private final Settings settings;
  private final RecordFormat<I, O> format;
  private final InputReader<I> reader;
  private final Function<Record<byte[], I>, Optional<Observation>> readObservation;
  private final InputRules rules;
  private final LogMemory memory;
  private final RegistryRetry retry;
  private final ModelCache models;
  private final ThreadHealth health;
  private final PredictionEnvelope envelope;
  private final InputEnds ends;
  private final PredictionStats stats = new PredictionStats();
  private final FeatureStats featureStats;
  private final ReasonSampler reasons;
  private final Features features;
  private final int joinPartitions;
  private final int maxWaiting;
  private @Nullable State<O> state;

  /** Where the waiting observation that is being scored was read; null for a new one. */
  private @Nullable RecordPosition releasing;

  public Predictor(
      Settings settings,
      RecordFormat<I, O> format,
      ModelCache models,
      ThreadHealth health,
      Supplier<TopicLimits> outputLimits,
      InputEnds ends,
      LogMemory memory,
      int joinPartitions) {
    super(NAME, StoreNames.INTAKE_JOURNAL, settings, models, health);
    this.settings = settings;
    this.format = format;
    this.models = models;
    this.health = health;
    this.ends = ends;
    this.joinPartitions = joinPartitions;
    envelope = new PredictionEnvelope(settings, outputLimits);
    reader = format.newReader();
    this.memory = memory;
    rules = InputRules.of(settings);
    readObservation =
        record ->
            reader.isObservation(record)
                ? Optional.of(reader.readObservation(record))
                : Optional.empty();
    retry =
        new RegistryRetry(
            health, () -> releasing != null ? releasing : RecordPosition.of(context()));
    features = FeatureSettings.features(settings);
    featureStats = new FeatureStats(features, models);
    reasons = new ReasonSampler(settings, models, entry -> state().outbox.add(entry));
    maxWaiting = settings.get(PipelineSettings.MAX_WAITING);
  }

  @Override
  protected void open(Journal journal, ReportOutbox outbox) {
    String child = NAME + JOIN_SUFFIX;
    JoinBatcher batcher =
        JoinBatcher.open(
            journal,
            NAME,
            features,
            joinPartitions,
            (id, message) -> forwardNow(id, message, child));
    state =
        new State<>(
            new StoredQueue(store(StoreNames.WAITING_OBSERVATIONS)),
            new ServingModel<>(
                settings, models, format, journal.store(), System.currentTimeMillis()),
            new ObservationSender(
                settings, batcher, rules.tracksRows() ? openScoredIds(journal) : null),
            new ProgressReporter(
                settings,
                Input.OBSERVATIONS,
                context().taskId().partition(),
                ends,
                batcher,
                nowMs()),
            outbox);
  }

  private ScoredIds openScoredIds(Journal journal) {
    IdLog log =
        new IdLog(
            store(StoreNames.SCORED_IDS),
            memory.acquireWithSmallCache(this),
            journal::requestSave,
            nowMs());
    onClose(() -> memory.release(this));
    journal.onSave(log::save);
    return new ScoredIds(log, settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis());
  }

  @Override
  protected void punctuate(long nowMs) {
    state().serving.punctuate(nowMs);
    long startNanos = System.nanoTime();
    while (System.nanoTime() - startNanos < RELEASE_BUDGET_NANOS && releaseOldest()) {
      health.heartbeat();
    }
    measure(Gauge.WAITING_OBSERVATIONS, state().waiting.size());
    stats.report(state().outbox::add);
    featureStats.report(state().outbox::add);
    envelope.report(state().outbox::add);
    state().join.punctuate(state().progress.reachedMs(), nowMs);
    state().progress.punctuate(nowMs);
  }

  @Override
  public void process(Record<byte[], I> record) {
    Arrival arrival = state().progress.read(record.timestamp(), nowMs());
    try {
      Optional<Observation> observation = retry.read(readObservation, record);
      if (observation.isPresent()) {
        observe(record, observation.get(), arrival);
      }
    } catch (Rejection rejection) {
      reject(withPosition(reader.toBytes(record)), rejection);
    }
  }

  private void observe(Record<byte[], I> record, Observation observation, Arrival arrival) {
    RecordPosition position = RecordPosition.of(context());
    ObservationSender join = state().join;
    boolean repeat = join.isRepeat(observation, arrival, position);
    if (repeat && rules.isTableRow(observation.changeEvent())) {
      return;
    }
    if (state().waiting.size() >= maxWaiting) {
      state().serving.stopWaitingForHistory();
    }
    Scoring<O> scoring = state().serving.get(nowMs());
    if (scoring != null && state().waiting.size() == 0) {
      predict(record, observation, scoring, repeat);
      if (!repeat && join.canBeLabelled(observation)) {
        join.sendNew(observation, arrival, position, lastPrediction(observation, scoring));
      }
      return;
    }
    enqueue(record);
    if (!repeat && join.canBeLabelled(observation)) {
      // Its label can be learned already, and the first model may need it.
      join.sendNew(observation, arrival, position, null);
    }
    int released = 0;
    while (released < RELEASES_PER_ARRIVAL && releaseOldest()) {
      released++;
    }
  }

  /** Stores an observation until there is a model and those before it have been scored. */
  private void enqueue(Record<byte[], I> record) {
    StoredQueue waiting = state().waiting;
    SourceRecord source = withPosition(reader.toBytes(record));
    RejectRecords.requireFit(source.record(), "The waiting observation");
    if (!state().serving.hasEverServed() && waiting.size() >= maxWaiting) {
      throw new Rejection(
          "no-model",
          "There is no model yet, and "
              + maxWaiting
              + " observations of this partition already wait for one (limits.waiting)");
    }
    waiting.add(source.encode());
  }

  /** Scores the observation that has waited longest. Returns false without one, or a model. */
  private boolean releaseOldest() {
    Scoring<O> scoring = state().waiting.size() == 0 ? null : state().serving.get(nowMs());
    if (scoring == null) {
      return false;
    }
    SourceRecord oldest = SourceRecord.decode(state().waiting.take());
    releasing = oldest.position();
    try {
      Observation observation = retry.read(reader::readStoredObservation, oldest.record());
      Arrival arrival = state().progress.arrival(oldest.record().timestamp(), nowMs());
      boolean repeat = state().join.isRepeat(observation, arrival, oldest.position());
      predict(oldest.record(), observation, scoring, repeat);
      if (!repeat && state().join.canBeLabelled(observation)) {
        state()
            .join
            .sendScored(
                observation, arrival, oldest.position(), lastPrediction(observation, scoring));
      }
    } catch (Rejection rejection) {
      reject(oldest, rejection);
    } finally {
      releasing = null;
    }
    return true;
  }

  private void predict(
      Record<byte[], ?> input, Observation observation, Scoring<O> scoring, boolean repeat) {
    Record<byte[], ?> record = envelope.keyed(input, observation.id());
    PredictionEmitter<O> emitter = scoring.emitter();
    O value = retry.read(emitter::predict, observation);
    long timestampMs = envelope.timestampMs(record.timestamp(), nowMs());
    // A new record has its own copy of the headers, so the observation's stay whole.
    Record<byte[], O> prediction = new Record<>(record.key(), value, timestampMs, record.headers());
    for (Header header : record.headers()) {
      if (ValueHeaders.describesValue(header.key()) || header.key().equals(AnswerHeader.NAME)) {
        prediction.headers().remove(header.key());
      }
    }
    RejectRecords.requireFit(prediction, emitter.sizeBytes(value), "The prediction");
    context().forward(prediction, PREDICTIONS);
    if (repeat) {
      state().outbox.add(new ReportEntry.Count(ReportEntry.Count.REPEATS, 1));
      return;
    }
    state().outbox.countPrediction();
    stats.add(emitter.scored(), scoring.model());
    featureStats.add(observation.row());
    if (reasons.isOn()) {
      reasons.predicted(
          observation.id(), observation.row(), lastPrediction(observation, scoring), nowMs());
    }
  }

  private StoredPrediction lastPrediction(Observation observation, Scoring<O> scoring) {
    Answer answer = observation.answer();
    if (answer != null) {
      return StoredPrediction.served(answer, observation.segment());
    }
    return StoredPrediction.served(
        scoring.emitter().scored(), scoring.model().version(), observation.segment());
  }

  private State<O> state() {
    return requireNonNull(state);
  }
}
