package dev.discern.streams.internal.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.RegistryRetry;
import dev.discern.streams.internal.processor.ReportingProcessor;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.EventTime;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.records.InputReader;
import dev.discern.streams.internal.records.LabelInput;
import dev.discern.streams.internal.records.RecordPosition;
import dev.discern.streams.internal.records.RejectRecords;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.state.Journal;
import dev.discern.streams.internal.state.StoreNames;
import dev.discern.streams.internal.training.LabelAdmission;
import dev.discern.streams.internal.training.TrainingRecorder;
import java.util.function.Function;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Reads the labels topic. A record with an id goes on to the join, and an example without one is
 * learned from here.
 *
 * @param <I> the records' values
 */
public final class LabelReader<I> extends ReportingProcessor<I> {
  public static final String NAME = "label-reader";

  private record State(
      LabelAdmission admission,
      TrainingRecorder recorder,
      JoinBatcher batcher,
      ProgressReporter progress,
      SurrogateKeys surrogateKeys,
      ReportOutbox outbox) {}

  private final Settings settings;
  private final InputReader<I> reader;
  private final Function<Record<byte[], I>, LabelInput> readLabel;
  private final RegistryRetry retry;
  private final ModelCache models;
  private final JoinCodec codec;
  private final Features features;
  private final GapCounter gaps = new GapCounter();
  private final InputEnds ends;
  private final int joinPartitions;
  private final boolean joinsLabels;
  private final InputRules rules;
  private final String idField;
  private @Nullable State state;

  public LabelReader(
      Settings settings,
      InputReader<I> reader,
      ModelCache models,
      ThreadHealth health,
      InputEnds ends,
      int joinPartitions) {
    super(NAME, StoreNames.INTAKE_JOURNAL, settings, models, health);
    this.settings = settings;
    this.reader = reader;
    this.ends = ends;
    this.models = models;
    this.joinPartitions = joinPartitions;
    retry = new RegistryRetry(health, () -> RecordPosition.of(context()));
    features = FeatureSettings.features(settings);
    codec = new JoinCodec(FeatureSets.only(features));
    joinsLabels = settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis() > 0;
    rules = InputRules.of(settings);
    idField = RecordSettings.idFieldOfLabels(settings);
    readLabel = this::read;
  }

  @Override
  protected void open(Journal journal, ReportOutbox outbox) {
    LabelAdmission admission = new LabelAdmission(settings, models);
    onClose(admission::close);
    String child = NAME + JOIN_SUFFIX;
    JoinBatcher batcher =
        JoinBatcher.open(
            journal,
            NAME,
            features,
            joinPartitions,
            (id, message) -> forwardNow(id, message, child));
    state =
        new State(
            admission,
            new TrainingRecorder(models, outbox),
            batcher,
            new ProgressReporter(
                settings, Input.LABELS, context().taskId().partition(), ends, batcher, nowMs()),
            new SurrogateKeys(journal.store(), idField),
            outbox);
  }

  @Override
  protected void punctuate(long nowMs) {
    state().batcher.punctuate();
    state().progress.punctuate(nowMs);
  }

  @Override
  public void process(Record<byte[], I> record) {
    Arrival arrival = state().progress.read(record.timestamp(), nowMs());
    try {
      LabelInput input = retry.read(readLabel, record);
      if (input instanceof LabelInput.Example example) {
        onExample(example, record, arrival);
      } else if (input instanceof LabelInput.Partial partial) {
        onPartial(partial, record, arrival);
      } else if (input instanceof LabelInput.Unusable unusable) {
        onUnusable(unusable, record, arrival);
      } else if (input instanceof LabelInput.ById label
          && !state().surrogateKeys.isToBeSkipped(label)) {
        onLabel(label, record, arrival);
      }
    } catch (Rejection rejection) {
      reject(withPosition(reader.toBytes(record)), rejection);
      if (rejection.isGap()) {
        state().outbox.add(gaps.count(rejectedLabel(record)));
      }
    }
  }

  private LabelInput read(Record<byte[], I> record) {
    LabelInput input = reader.readLabel(record, joinsLabels);
    String surrogateKey =
        joinsLabels && !(input instanceof LabelInput.Nothing) ? reader.surrogateKey(record) : null;
    if (surrogateKey != null) {
      state().surrogateKeys.saw(surrogateKey, input);
    }
    return input;
  }

  private String rejectedLabel(Record<byte[], I> record) {
    try {
      return reader.rejectedLabel(record);
    } catch (Rejection noLabel) {
      return "";
    }
  }

  private void onExample(LabelInput.Example example, Record<byte[], I> record, Arrival arrival) {
    String id = example.id();
    try {
      admit(example);
    } catch (Rejection rejection) {
      if (id == null || !example.idKind().isUnique(rules)) {
        throw rejection;
      }
      onUnusable(new LabelInput.Unusable(id, example.label(), rejection), record, arrival);
      return;
    }
    if (id == null) {
      state()
          .recorder
          .scoreThenLearn(
              example.label(),
              example.row().copy(),
              example.segment(),
              eventTimeMs(example),
              arrival);
    } else {
      sendToJoin(id, arrival, message(example));
    }
  }

  /**
   * An example whose id names a row replaces that row's label, if it repeats or updates the row.
   */
  private void admit(LabelInput.Example example) {
    LabelAdmission admission = state().admission;
    String id = example.id();
    if (id == null || example.idKind() == IdKind.RECORD_KEY) {
      admission.admit(example.label(), example.row());
      return;
    }
    byte[] bytes = id.getBytes(UTF_8);
    int identity = example.row().hashCode();
    boolean replaces = example.idKind().restatesRow() || rules.uniqueIds();
    admission.release(bytes, replaces ? null : identity);
    admission.admit(example.label(), example.row());
    admission.claim(example.label(), bytes, identity);
  }

  private void onPartial(LabelInput.Partial partial, Record<byte[], I> record, Arrival arrival) {
    SourceRecord source = source(record);
    int rowBytes = Double.BYTES * features.dimension();
    RejectRecords.requireFit(
        source.record(), source.record().value().length + rowBytes, "The label");
    sendToJoin(
        requireNonNull(partial.example().id()),
        arrival,
        new JoinMessage.PartialExample(
            message(partial.example()),
            source,
            RejectRecords.message(partial.rejection()),
            partial.waits()));
  }

  private void onUnusable(LabelInput.Unusable unusable, Record<byte[], I> record, Arrival arrival) {
    Rejection cause = unusable.rejection();
    sendToJoin(
        unusable.id(),
        arrival,
        new JoinMessage.UnusableExample(
            unusable.label(), source(record), cause.reason(), RejectRecords.message(cause)));
  }

  private JoinMessage.Example message(LabelInput.Example example) {
    return new JoinMessage.Example(
        example.label(),
        example.row(),
        example.omitted(),
        eventTimeMs(example),
        example.idKind(),
        example.segment());
  }

  private long eventTimeMs(LabelInput.Example example) {
    return EventTime.forLearning(example.timestampMs(), nowMs());
  }

  /** The record, for the join to reject if it has to. */
  private SourceRecord source(Record<byte[], I> record) {
    SourceRecord source = withPosition(reader.toBytes(record));
    RejectRecords.requireFit(source.record(), "The label");
    return source;
  }

  private void onLabel(LabelInput.ById input, Record<byte[], I> record, Arrival arrival) {
    String id = input.id();
    boolean unlabelled = input.label() == null && rules.tracksRows();
    boolean deleted = input.form() != LabelInput.Form.LABEL;
    if (unlabelled && (!joinsLabels || (id == null && !deleted))) {
      return; // No such row can be remembered, so there is no label to take back.
    }
    if (!joinsLabels) {
      throw new Rejection(
          JoinRejects.NO_OBSERVATION, "the label has no features, and feedback.window is 0");
    }
    if (id == null) {
      throw new Rejection("no-id", noIdMessage());
    }
    JoinMessage.Labelling labelling =
        unlabelled
            ? new JoinMessage.Unlabelled(deleted && rules.oneTopic())
            : JoinMessage.Feedback.of(input.label(), source(record));
    state().admission.release(id.getBytes(UTF_8), null);
    sendToJoin(id, arrival, labelling);
  }

  private String noIdMessage() {
    return settings.get(RecordSettings.LABEL_ID_FIELD).isEmpty()
        ? "the label has neither features nor an id; give it a key or the field '" + idField + "'"
        : "the label lacks the field '" + idField + "', which label.id-field names";
  }

  private void sendToJoin(String id, Arrival arrival, JoinMessage.Labelling labelling) {
    byte[] bytes = id.getBytes(UTF_8);
    state().batcher.send(bytes, codec.encode(bytes, new JoinMessage.Timed(arrival, labelling)));
  }

  private State state() {
    return requireNonNull(state);
  }
}
