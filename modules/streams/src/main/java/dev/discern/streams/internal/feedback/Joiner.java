package dev.discern.streams.internal.feedback;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.settings.DefaultLabel;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.idlog.LogMemory;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.ReportingProcessor;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.state.Journal;
import dev.discern.streams.internal.state.StoreNames;
import java.util.Optional;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Runs the {@link LabelJoin} of one partition of ids on its stores. */
public final class Joiner extends ReportingProcessor<byte[]> {
  public static final String NAME = "joiner";

  private final Settings settings;
  private final ModelCache models;
  private final InputEnds ends;
  private final LogMemory memory;
  private @Nullable JoinSequencer sequencer;

  public Joiner(
      Settings settings, ModelCache models, ThreadHealth health, InputEnds ends, LogMemory memory) {
    super(NAME, StoreNames.FEEDBACK_JOURNAL, settings, models, health);
    this.settings = settings;
    this.models = models;
    this.ends = ends;
    this.memory = memory;
  }

  @Override
  protected void open(Journal journal, ReportOutbox outbox) {
    models.newClasses().taskOpened();
    StoredFeatureSets stored = new StoredFeatureSets(journal.store());
    FeatureSets ofModels = models.featureSets();
    JoinCodec codec =
        new JoinCodec(
            new FeatureSets(
                ofModels.own(),
                checksum ->
                    Optional.ofNullable(stored.find(checksum))
                        .orElseGet(() -> ofModels.find(checksum))));
    IdLog log =
        new IdLog(
            context().getStateStore(StoreNames.OBSERVATIONS),
            memory.acquire(context().taskId().partition()),
            journal::requestSave,
            nowMs());
    journal.onSave(log::save);
    DefaultLabel defaultLabel = DefaultLabel.of(settings);
    DeferredLabels deferred =
        new DeferredLabels(
            context().getStateStore(StoreNames.DEFERRED_LABELS),
            defaultLabel == null ? 0 : defaultLabel.afterMs(),
            journal::requestSave);
    journal.onSave(deferred::save);
    LabelJoin join =
        new LabelJoin(
            settings,
            codec,
            stored,
            new ObservationStore(
                log,
                new ObservationStoreV1(
                    context().getStateStore(StoreNames.OBSERVATIONS_V1), journal.store(), codec),
                codec,
                settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis()),
            new EarlyLabels(
                context().getStateStore(StoreNames.EARLY_LABELS),
                context().getStateStore(StoreNames.EARLY_LABEL_INDEX),
                codec),
            deferred,
            models,
            outbox,
            this::reject);
    sequencer =
        new JoinSequencer(
            join,
            codec,
            context().getStateStore(StoreNames.HELD_LABELS),
            journal.store(),
            ends.areExact());
  }

  @Override
  protected void release() {
    sequencer = null;
    models.newClasses().taskClosed();
    memory.release(context().taskId().partition());
  }

  @Override
  protected void punctuate(long nowMs) {
    requireNonNull(sequencer).punctuate(nowMs);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    requireNonNull(sequencer).accept(record.key(), record.value(), record.timestamp(), nowMs());
  }
}
