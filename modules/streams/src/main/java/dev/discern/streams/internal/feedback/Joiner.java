package dev.discern.streams.internal.feedback;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.settings.DefaultLabel;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.idlog.LogMemory;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.processor.ReportingProcessor;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.state.Journal;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.streams.internal.training.LabelAdmission;
import java.util.OptionalInt;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Runs the {@link LabelJoin} of one partition of ids on its stores. */
public final class Joiner extends ReportingProcessor<byte[]> {
  public static final String NAME = "joiner";

  private record State(
      JoinSequencer sequencer,
      StoredFeatureSets featureSets,
      IdLog log,
      ObservationStore observations,
      EarlyLabels early,
      DeferredLabels deferred) {}

  private final Settings settings;
  private final ModelCache models;
  private final ThreadHealth health;
  private final InputEnds ends;
  private final LogMemory memory;
  private @Nullable State state;
  private boolean hasPunctuated;

  public Joiner(
      Settings settings, ModelCache models, ThreadHealth health, InputEnds ends, LogMemory memory) {
    super(NAME, StoreNames.FEEDBACK_JOURNAL, settings, models, health);
    this.settings = settings;
    this.models = models;
    this.health = health;
    this.ends = ends;
    this.memory = memory;
  }

  @Override
  protected void open(Journal journal, ReportOutbox outbox) {
    StoredFeatureSets featureSets = new StoredFeatureSets(journal.store());
    JoinCodec codec = new JoinCodec(featureSets.before(models.featureSets()));
    IdLog log =
        new IdLog(
            store(StoreNames.OBSERVATIONS), memory.acquire(this), journal::requestSave, nowMs());
    onClose(() -> memory.release(this));
    journal.onSave(log::save);
    ObservationStore observations =
        new ObservationStore(
            log,
            new ObservationStoreV1(
                context().getStateStore(StoreNames.OBSERVATIONS_V1), journal.store(), codec),
            codec,
            settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis());
    EarlyLabels early =
        new EarlyLabels(store(StoreNames.EARLY_LABELS), store(StoreNames.EARLY_LABEL_INDEX), codec);
    DefaultLabel defaultLabel = DefaultLabel.of(settings);
    DeferredLabels deferred =
        new DeferredLabels(
            store(StoreNames.DEFERRED_LABELS),
            defaultLabel == null ? 0 : defaultLabel.afterMs(),
            journal::requestSave);
    journal.onSave(deferred::save);
    LabelAdmission admission = new LabelAdmission(settings, models);
    onClose(admission::close);
    JoinSequencer sequencer =
        new JoinSequencer(
            new LabelJoin(
                settings,
                journal.store(),
                observations,
                early,
                deferred,
                models,
                admission,
                outbox,
                this::reject),
            codec,
            featureSets,
            store(StoreNames.HELD_LABELS),
            journal.store(),
            ends.areExact(),
            nowMs());
    state = new State(sequencer, featureSets, log, observations, early, deferred);
    hasPunctuated = false;
    onClose(
        () -> {
          state = null;
          health.warn(this, null);
        });
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    state().sequencer.accept(record.key(), record.value(), record.timestamp(), nowMs());
  }

  @Override
  protected void punctuate(long nowMs) {
    if (!hasPunctuated) {
      hasPunctuated = true;
      ObservationStoreV1.keepFeatures(models, state().featureSets);
    }
    JoinSequencer sequencer = state().sequencer;
    sequencer.punctuate(nowMs);
    Watermark labels = sequencer.watermark(Input.LABELS);
    state().observations.expire(labels, state().deferred.earliestTimeMs(), nowMs);

    long held = sequencer.heldLabels();
    measure(Gauge.HELD_LABELS, held);
    measure(Gauge.EARLY_LABELS, state().early.size());
    measure(Gauge.DEFERRED_OBSERVATIONS, state().deferred.size());
    measure(Gauge.REMEMBERED_ENTRIES, state().log.size());
    for (Input input : Input.values()) {
      measure(input.watermarkAge(), sequencer.watermark(input).ageMs(nowMs));
    }
    String warning = stallWarning(Input.OBSERVATIONS, "labels wait to be learned", nowMs);
    // Held labels stop the labels' watermark, through no fault of the labels' partitions.
    if (warning == null && held == 0) {
      warning =
          stallWarning(
              Input.LABELS, "no default label is given and no observation is forgotten", nowMs);
    }
    health.warn(this, warning);
  }

  private @Nullable String stallWarning(Input input, String consequence, long nowMs) {
    OptionalInt stalled = state().sequencer.watermark(input).stalledBy(nowMs);
    if (stalled.isEmpty()) {
      return null;
    }
    int partition = stalled.getAsInt();
    return "The join has seen no progress in partition %d of the %s for over %d s, so %s. %s"
        .formatted(
            partition,
            input.role(),
            Watermark.STALL_MS / 1000,
            consequence,
            ends.obstacle(input, partition))
        .strip();
  }

  private State state() {
    return requireNonNull(state);
  }
}
