package dev.discern.streams.internal.feedback;

import static dev.discern.streams.internal.reports.ReportEntry.Judged.NO_DELAY;
import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.MissingPolicy;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.settings.DefaultLabel;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.feedback.LabelState.Event;
import dev.discern.streams.internal.feedback.StoredObservation.AppliedLabel;
import dev.discern.streams.internal.reasons.ReasonSampler;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.training.LabelAdmission;
import dev.discern.streams.internal.training.TrainingRecorder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Moves stored rows from one {@link LabelState} to the next. It stores the new state, and reports
 * the entries of each {@link LabelChange}.
 */
final class RowLabels {
  private final ObservationStore observations;
  private final DeferredLabels deferred;
  private final @Nullable DefaultLabel defaultLabel;
  private final LabelAdmission admission;
  private final TrainingRecorder recorder;
  private final ReasonSampler reasons;
  private final ReportOutbox outbox;
  private final LabelAliases aliases;
  private final boolean learnsGaps;
  private final long windowMs;

  RowLabels(
      Settings settings,
      ObservationStore observations,
      DeferredLabels deferred,
      LabelAdmission admission,
      TrainingRecorder recorder,
      ReasonSampler reasons,
      ReportOutbox outbox) {
    this.observations = observations;
    this.deferred = deferred;
    this.admission = admission;
    this.recorder = recorder;
    this.reasons = reasons;
    this.outbox = outbox;
    defaultLabel = DefaultLabel.of(settings);
    aliases = settings.get(RecordSettings.LABEL_ALIASES);
    learnsGaps = FeatureSettings.features(settings).missing() == MissingPolicy.LEARN;
    windowMs = settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis();
  }

  /** Starts the wait of a new observation for the default label, if there is one. */
  void observed(ObservationKey key) {
    if (defaultLabel != null) {
      deferred.add(key);
    }
  }

  /** Counts the outcome of a row that was labelled while it waited for the first model. */
  void scored(byte[] id, StoredObservation waiting, StoredObservation scored) {
    observations.put(id, scored);
    outbox.add(new LabelChange(waiting, scored).entries(aliases));
  }

  /** Takes a label that came without features. Throws a {@link Rejection} if it is not admitted. */
  void label(byte[] id, StoredObservation stored, String name, Arrival arrival) {
    admission.release(id, stored.position());
    admission.admit(name, rowToGuard(stored));
    admission.claim(name, id, stored.position());
    move(id, stored, stored.row(), name, arrival);
  }

  /**
   * Takes the label of an example, which its reader has admitted, and any features that it adds.
   */
  void labelByExample(
      byte[] id, StoredObservation stored, JoinMessage.Example example, Arrival arrival) {
    admission.release(id, stored.position());
    if (example.idKind() == IdKind.RECORD_KEY) {
      // The reader claims for other examples, but could not know that this key names a row.
      admission.claim(example.label(), id, stored.position());
    }
    move(id, stored, SameRow.merged(stored.row(), example), example.label(), arrival);
  }

  /** Stores an example as a row of its own, which waits for no default. */
  void addExample(byte[] id, StoredObservation row, String name) {
    long timeMs = row.arrival().readAtMs();
    StoredObservation after = labelled(row, name, timeMs, isLearnable(row.row()));
    observations.put(id, after);
    report(id, new LabelChange(row, after), timeMs);
  }

  void retract(byte[] id, StoredObservation stored, Arrival arrival) {
    admission.release(id, stored.position());
    LabelState from = state(id, stored);
    LabelState to = from.after(Event.RETRACTION, hasDefault(stored));
    if (from == LabelState.WAITING) {
      deferred.report(ObservationKey.of(id, stored), null);
    } else if (to == LabelState.DEFAULT) {
      applyDefault(id, stored, arrival.readAtMs());
    } else {
      takeBack(id, stored);
    }
  }

  /**
   * Withdraws the label of a row that no longer exists. The row is kept as an example, which gets
   * no default label, since a connector may send its last events again.
   */
  void delete(byte[] id, StoredObservation stored, Arrival arrival) {
    if (hasDefault(stored)) {
      admission.release(id, stored.position());
      forget(id, stored);
      observations.put(id, stored.asUnlabelledExample());
    } else {
      retract(id, stored, arrival);
    }
  }

  /** Takes the row out of the model, the counts and the store. */
  void forget(byte[] id, StoredObservation stored) {
    takeBack(id, stored);
    observations.remove(ObservationKey.of(id, stored));
  }

  /** Whether the row has a label, or one that waits for its deadline. */
  boolean isLabelled(byte[] id, StoredObservation stored) {
    return state(id, stored) != LabelState.NONE;
  }

  /**
   * Moves on about {@code limit} rows whose deadline has passed, and returns whether there are
   * more.
   *
   * @param labelsReadToMs the watermark of the labels
   */
  boolean passDeadlines(long labelsReadToMs, int limit, long nowMs) {
    // Without a default label, the rows that were deferred under earlier settings are all due.
    long dueMs = defaultLabel == null ? Long.MAX_VALUE : labelsReadToMs - defaultLabel.afterMs();
    for (DeferredLabels.Due due : deferred.takeBefore(dueMs, limit)) {
      StoredObservation stored = observations.get(due.key());
      if (stored != null) {
        passDeadline(due.key().id(), stored, due.reported(), nowMs);
      }
    }
    return deferred.hasDueBefore(dueMs);
  }

  /** Takes the row's label out of the model and the counts, and puts no default in its place. */
  void takeBack(byte[] id, StoredObservation stored) {
    if (stored.label() != null) {
      store(id, new LabelChange(stored, stored.withLabel(null)), 0);
    }
  }

  private void move(byte[] id, StoredObservation stored, Row row, String name, Arrival arrival) {
    LabelState from = state(id, stored);
    if (from.after(Event.LABEL, hasDefault(stored)) == LabelState.WAITING) {
      deferred.report(ObservationKey.of(id, stored), new DeferredLabels.Reported(name, arrival));
      if (!row.equals(stored.row())) {
        observations.put(id, stored.withRow(row));
      }
    } else if (!hasLabel(stored, name)) {
      long timeMs = Math.max(arrival.readAtMs(), stored.arrival().readAtMs());
      StoredObservation after = labelled(stored.withRow(row), name, timeMs, isLearnable(row));
      long delayMs = from == LabelState.REPORTED ? NO_DELAY : delayMs(stored, arrival);
      store(id, new LabelChange(stored, after, arrival.backlog(), delayMs), timeMs);
    }
  }

  private void passDeadline(
      byte[] id, StoredObservation stored, DeferredLabels.@Nullable Reported reported, long nowMs) {
    LabelState from = state(stored, reported != null);
    LabelState to = from.after(Event.DEADLINE, hasDefault(stored));
    if (to == LabelState.DEFAULT) {
      applyDefault(id, stored, nowMs);
    } else if (reported != null) {
      // A reported label counts now, and never as a backlog, so that it arrives mixed with the
      // default labels of its cohort.
      StoredObservation after =
          labelled(stored, reported.label(), nowMs, isLearnable(stored.row()));
      store(id, new LabelChange(stored, after, false, delayMs(stored, reported.arrival())), nowMs);
    }
  }

  /** A default label has no record to reject, so a row that is not admitted is only counted. */
  private void applyDefault(byte[] id, StoredObservation stored, long nowMs) {
    String name = requireNonNull(defaultLabel).name();
    if (hasLabel(stored, name)) {
      return;
    }
    boolean learned = isLearnable(stored.row());
    try {
      admission.admit(name, rowToGuard(stored));
    } catch (Rejection notAdmitted) {
      learned = false;
    }
    store(id, new LabelChange(stored, labelled(stored, name, nowMs, learned)), nowMs);
  }

  private LabelState state(byte[] id, StoredObservation stored) {
    return state(
        stored, stored.label() == null && deferred.hasLabelFor(ObservationKey.of(id, stored)));
  }

  /** A reported label with the default's name cannot be told from the default, and acts alike. */
  private LabelState state(StoredObservation stored, boolean hasDeferredLabel) {
    if (hasDeferredLabel) {
      return LabelState.WAITING;
    }
    if (stored.label() == null) {
      return LabelState.NONE;
    }
    return hasDefault(stored) && hasLabel(stored, requireNonNull(defaultLabel).name())
        ? LabelState.DEFAULT
        : LabelState.REPORTED;
  }

  private boolean hasDefault(StoredObservation stored) {
    return defaultLabel != null && !stored.isFromExample();
  }

  private boolean hasLabel(StoredObservation stored, String name) {
    AppliedLabel label = stored.label();
    return label != null && name.equals(Labels.among(aliases.apply(label.name()), List.of(name)));
  }

  boolean isLearnable(Row row) {
    return learnsGaps || !row.hasGaps();
  }

  /** Null if the row will not be learned, or has been learned and so has passed the guard. */
  private @Nullable Row rowToGuard(StoredObservation stored) {
    AppliedLabel label = stored.label();
    return (label == null || !label.learned()) && isLearnable(stored.row()) ? stored.row() : null;
  }

  private long delayMs(StoredObservation stored, Arrival label) {
    return stored.isFromExample() ? NO_DELAY : label.delayAfter(stored.arrival(), windowMs);
  }

  /** A correction keeps the time and the age of the label that it replaces. */
  private StoredObservation labelled(
      StoredObservation stored, String name, long timeMs, boolean learned) {
    boolean repeated = recorder.repeats(name);
    AppliedLabel old = stored.label();
    if (old != null) {
      return stored.withLabel(
          new AppliedLabel(
              name, old.arrivedAtMs(), repeated, old.rowNumber(), old.eventTimeMs(), learned));
    }
    TrainingRow aged =
        recorder.trainingRow(
            name, stored.row(), stored.eventTimeMs(), stored.modelVersion(), timeMs);
    return stored.withLabel(
        new AppliedLabel(name, timeMs, repeated, aged.rowNumber(), aged.time(), learned));
  }

  private void store(byte[] id, LabelChange change, long nowMs) {
    if (change.after().row().equals(change.before().row())) {
      observations.putLabel(id, change.after());
    } else {
      observations.put(id, change.after());
    }
    report(id, change, nowMs);
  }

  private void report(byte[] id, LabelChange change, long nowMs) {
    outbox.add(change.entries(aliases));
    StoredObservation after = change.after();
    reasons.labelled(
        id, after.row(), after.prediction(), change.before().labelName(), after.labelName(), nowMs);
  }
}
