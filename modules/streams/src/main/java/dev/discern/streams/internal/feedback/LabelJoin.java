package dev.discern.streams.internal.feedback;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Features;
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
import dev.discern.streams.internal.feedback.StoredObservation.AppliedLabel;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.reasons.ReasonSampler;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.reports.ReportEntry.Judged.Kind;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.training.LabelAdmission;
import dev.discern.streams.internal.training.StoredPrediction;
import dev.discern.streams.internal.training.TrainingRecorder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Joins labels to the observations with their id, whichever comes first, and reports the rows to
 * learn and the outcomes to count.
 *
 * <p>A label is paired by the times of the records, and every wait ends by a {@link Watermark}, so
 * it does not matter when this runs. {@link JoinSequencer} gives it its messages.
 */
final class LabelJoin {
  /** The reason for rejecting a label that finds no observation. */
  static final String NO_OBSERVATION = "no-observation";

  /** Follows the id under which an example is kept that has only a key. No UTF-8 has this byte. */
  private static final byte KEY_ONLY = (byte) 0xFE;

  /** How an example relates to the row that is stored under its id. */
  private enum ExampleMatch {
    /** It is the stored row, with a label. */
    SAME_ROW,

    /** It is a change event that gives the stored row other features. */
    UPDATED_ROW,

    /** It is a new row, and its id is free or held by an earlier example. */
    NEW_ROW,

    /** It is a new row that no later label can refer to. */
    UNRELATED
  }

  /**
   * A label to give.
   *
   * @param timeMs when it counts, if it is the row's first
   * @param backlog whether it was read while the pipeline was catching up
   * @param learned false to count only its outcome
   */
  private record NewLabel(
      String name, long timeMs, long delayMs, boolean backlog, boolean learned) {}

  private final GapCounter gaps = new GapCounter();
  private final ObservationStore observations;
  private final EarlyLabels earlyLabels;
  private final DeferredLabels deferred;
  private final @Nullable DefaultLabel defaultLabel;
  private final LabelAdmission admission;
  private final TrainingRecorder recorder;
  private final ReasonSampler reasons;
  private final ReportOutbox outbox;
  private final BiConsumer<SourceRecord, Rejection> rejects;
  private final Rejection noObservation;
  private final JoinCodec codec;
  private final StoredFeatureSets featureSets;
  private final LabelAliases aliases;
  private final boolean learnsGaps;

  /** Version 1 announced no features, so those that its rows can have are stored on first use. */
  private Set<Features> unannounced;

  private final long windowMs;

  LabelJoin(
      Settings settings,
      JoinCodec codec,
      StoredFeatureSets featureSets,
      ObservationStore observations,
      EarlyLabels earlyLabels,
      DeferredLabels deferred,
      ModelCache models,
      ReportOutbox outbox,
      BiConsumer<SourceRecord, Rejection> rejects) {
    this.observations = observations;
    this.earlyLabels = earlyLabels;
    this.deferred = deferred;
    defaultLabel = DefaultLabel.of(settings);
    this.outbox = outbox;
    this.rejects = rejects;
    admission = new LabelAdmission(settings, models);
    recorder = new TrainingRecorder(models, outbox);
    reasons = new ReasonSampler(settings, models, outbox::add);
    this.codec = codec;
    this.featureSets = featureSets;
    Features features = FeatureSettings.features(settings);
    learnsGaps = features.missing() == MissingPolicy.LEARN;
    aliases = settings.get(RecordSettings.LABEL_ALIASES);
    unannounced = new HashSet<>(models.keptFeatures());
    unannounced.add(features);
    windowMs = settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis();
    noObservation =
        new Rejection(
            NO_OBSERVATION,
            "no observation with this id came within feedback.window ("
                + settings.text(PipelineSettings.FEEDBACK_WINDOW)
                + ") of the label");
  }

  void accept(byte[] id, JoinMessage message) {
    if (message instanceof JoinMessage.Observed observed) {
      onObserved(id, observed);
    } else if (message instanceof JoinMessage.Timed timed) {
      onLabelling(id, timed);
    } else if (message instanceof JoinMessage.Scored scored) {
      onScored(id, scored.observation());
    } else if (message instanceof JoinMessage.Announcement announcement) {
      featureSets.add(announcement.features());
    }
  }

  /**
   * Rejects early labels whose window has ended, and gives deferred labels that are due, up to the
   * limit of each. Returns whether there may be more.
   */
  boolean endWaits(Watermark ofObservations, Watermark ofLabels, int limit, long nowMs) {
    // Without a default label, those that were deferred under earlier settings wait no longer.
    long dueMs =
        defaultLabel == null ? Long.MAX_VALUE : ofLabels.recordTimeMs() - defaultLabel.afterMs();
    for (DeferredLabels.Due due : deferred.takeBefore(dueMs, limit)) {
      giveDeferred(due, nowMs);
    }
    return earlyLabels.expire(
            ofObservations.recordTimeMs() - windowMs, limit, this::rejectUnmatched)
        || deferred.hasDueBefore(dueMs);
  }

  void punctuate(Watermark ofLabels, long nowMs) {
    unannounced.forEach(featureSets::add);
    unannounced = Set.of();
    observations.expire(ofLabels, deferred.earliestTimeMs(), nowMs);
  }

  private void onObserved(byte[] id, JoinMessage.Observed observed) {
    ObservationKey key =
        new ObservationKey(id, observed.arrival().recordTimeMs(), observed.offset());
    observations.put(key, observed);
    if (defaultLabel != null) {
      deferred.add(key);
    }
    JoinMessage.Timed early = earlyLabels.last(id);
    StoredObservation stored = early == null ? null : codec.decodeObservation(observed.encoded());
    if (early != null && stored != null) {
      applyEarly(id, stored, early);
    }
  }

  private void applyEarly(byte[] id, StoredObservation stored, JoinMessage.Timed early) {
    if (!stored.arrival().isWithin(windowMs, early.arrival())) {
      return;
    }
    Arrival arrival = early.arrival();
    if (early.labelling() instanceof JoinMessage.Example example) {
      if (match(stored, example) != ExampleMatch.SAME_ROW) {
        return;
      }
      // It was learned with its gaps when it came, and turns out to be this observation's label.
      byte[] ownId = example.idKind() == IdKind.RECORD_KEY ? keyOnly(id) : id;
      StoredObservation own =
          observations.get(
              new ObservationKey(ownId, arrival.recordTimeMs(), ObservationKey.EXAMPLE_OFFSET));
      if (own != null) {
        relabel(ownId, own, own.row(), null, arrival);
        observations.remove(ObservationKey.of(ownId, own));
      }
      report(id, stored, SameRow.merged(stored.row(), example), example.label(), arrival);
    } else if (!apply(id, stored, early)) {
      return;
    }
    earlyLabels.remove(id);
  }

  private void onLabelling(byte[] id, JoinMessage.Timed timed) {
    StoredObservation stored = observations.find(id, timed.arrival());
    if (timed.labelling() instanceof JoinMessage.Example example) {
      onExample(id, stored, example, timed.arrival());
    } else if (stored == null || !apply(id, stored, timed)) {
      if (timed.labelling() instanceof JoinMessage.PartialExample partial
          && (stored != null || !partial.waits())) {
        rejectUnmatched(partial);
      } else {
        earlyLabels.add(id, timed);
      }
    }
  }

  private void rejectUnmatched(JoinMessage.Labelling labelling) {
    if (labelling instanceof JoinMessage.Feedback feedback) {
      rejects.accept(feedback.source(), noObservation);
    } else if (labelling instanceof JoinMessage.PartialExample partial) {
      rejects.accept(partial.source(), new Rejection(Rejection.MISSING_FEATURE, partial.message()));
      outbox.add(gaps.count(partial.example().label()));
    }
  }

  private void onScored(byte[] id, StoredObservation scored) {
    StoredObservation stored = observations.get(ObservationKey.of(id, scored));
    if (stored == null) {
      // Without a usable timestamp, it was stored under the time at which it was first read.
      stored = observations.find(id, scored.arrival());
    }
    if (stored != null && !stored.origin().equals(scored.origin())) {
      return; // It has been dropped, and another observation has the id.
    }
    // While it waited, it may have been labelled, and an example may have completed its row.
    StoredObservation merged =
        stored == null
            ? scored
            : scored
                .withArrival(
                    new Arrival(
                        scored.arrival().readAtMs(),
                        stored.arrival().recordTimeMs(),
                        stored.arrival().backlog()))
                .withRow(stored.row(), scored.eventTimeMs())
                .withLabel(stored.label());
    AppliedLabel label = merged.label();
    StoredPrediction prediction = merged.prediction();
    if (label != null && prediction != null) {
      outbox.add(outcome(prediction, label, Kind.first(merged.arrival().backlog()), 0));
    }
    observations.put(id, merged);
    JoinMessage.Timed early = earlyLabels.last(id);
    if (early != null) {
      applyEarly(id, merged, early);
    }
  }

  private void onExample(
      byte[] id, @Nullable StoredObservation found, JoinMessage.Example example, Arrival arrival) {
    // An observation that came after the example matters only if it is the same row.
    StoredObservation stored =
        found != null
                && !found.isFromExample()
                && found.arrival().recordTimeMs() > arrival.recordTimeMs()
                && !SameRow.agree(found.row(), example)
            ? null
            : found;
    ExampleMatch match = match(stored, example);
    if (match == ExampleMatch.SAME_ROW) {
      Row row = SameRow.merged(requireNonNull(stored).row(), example);
      report(id, stored, row, example.label(), arrival);
    } else if (match == ExampleMatch.UPDATED_ROW) {
      replaceRow(id, requireNonNull(stored), example, arrival);
    } else if (stored == null && !example.omitted().isEmpty()) {
      // It may yet prove to be the label of an observation, so it must be possible to take it back.
      storeNewRow(match == ExampleMatch.NEW_ROW ? id : keyOnly(id), example, arrival);
      earlyLabels.add(id, new JoinMessage.Timed(arrival, example));
    } else if (match == ExampleMatch.NEW_ROW) {
      storeNewRow(id, example, arrival);
    } else {
      recorder.scoreThenLearn(
          example.label(), example.row(), example.segment(), example.eventTimeMs(), arrival);
    }
  }

  private static byte[] keyOnly(byte[] id) {
    byte[] marked = Arrays.copyOf(id, id.length + 1);
    marked[id.length] = KEY_ONLY;
    return marked;
  }

  /** Keys are often no ids at all, so an example is a stored row only if their features agree. */
  private ExampleMatch match(@Nullable StoredObservation stored, JoinMessage.Example example) {
    if (stored != null
        && SameRow.agree(stored.row(), example)
        && (isLearnable(stored.row()) || stored.label() == null)
        && !(example.idKind() == IdKind.UPDATED_ROW_ID
            && stored.isFromExample()
            && example.row().hasGaps()
            && !example.row().equals(stored.row()))) {
      return ExampleMatch.SAME_ROW;
    }
    if (stored != null && example.idKind() == IdKind.UPDATED_ROW_ID) {
      return ExampleMatch.UPDATED_ROW;
    }
    return example.idKind() != IdKind.RECORD_KEY && (stored == null || stored.isFromExample())
        ? ExampleMatch.NEW_ROW
        : ExampleMatch.UNRELATED;
  }

  private void replaceRow(
      byte[] id, StoredObservation stored, JoinMessage.Example example, Arrival arrival) {
    relabel(id, stored, stored.row(), null, arrival);
    // A prediction that was served stands, whatever becomes of its row.
    StoredPrediction prediction =
        stored.isFromExample()
            ? recorder.predict(example.row(), example.segment())
            : stored.prediction();
    StoredObservation replaced =
        stored
            .withLabel(null)
            .withRow(example.row(), example.eventTimeMs())
            .withPrediction(prediction);
    report(id, replaced, replaced.row(), example.label(), arrival);
  }

  private void storeNewRow(byte[] id, JoinMessage.Example example, Arrival arrival) {
    StoredObservation row =
        new StoredObservation(
            arrival,
            new StoredObservation.FromExample(),
            example.eventTimeMs(),
            example.row(),
            recorder.predict(example.row(), example.segment()),
            null);
    relabel(id, row, row.row(), example.label(), arrival);
  }

  /** Applies a label that is no whole example. Returns false if it is about another row. */
  private boolean apply(byte[] id, StoredObservation stored, JoinMessage.Timed timed) {
    if (timed.labelling() instanceof JoinMessage.Label given) {
      admitAndReport(id, stored, given.label(), given.source(), timed.arrival());
    } else if (timed.labelling() instanceof JoinMessage.PartialExample partial) {
      if (!SameRow.agree(stored.row(), partial.example())) {
        return false;
      }
      admitAndReport(id, stored, partial.example().label(), partial.source(), timed.arrival());
    } else {
      report(id, stored, stored.row(), null, timed.arrival());
    }
    return true;
  }

  private void admitAndReport(
      byte[] id, StoredObservation stored, String name, SourceRecord source, Arrival arrival) {
    try {
      admit(stored, name);
    } catch (Rejection rejection) {
      rejects.accept(source, rejection);
      return;
    }
    report(id, stored, stored.row(), name, arrival);
  }

  private void admit(StoredObservation stored, String name) {
    // A row that has been learned has passed the guard already.
    AppliedLabel old = stored.label();
    boolean newlyLearned = (old == null || !old.learned()) && isLearnable(stored.row());
    admission.admit(name, newlyLearned ? stored.row() : null);
  }

  /** Takes what the labels topic says of a stored row: its label, or null to withdraw that. */
  private void report(
      byte[] id, StoredObservation stored, Row row, @Nullable String name, Arrival arrival) {
    ObservationKey key = ObservationKey.of(id, stored);
    // The wait of an observation ends with a label, if only the default one.
    if (defaultLabel == null
        ? deferred.hasLabelFor(key)
        : stored.label() == null && !stored.isFromExample()) {
      deferred.report(key, name == null ? null : new DeferredLabels.Reported(name, arrival));
      observations.put(id, stored.withRow(row, stored.eventTimeMs()));
    } else if (name == null && defaultLabel != null && !stored.isFromExample()) {
      giveDefault(id, stored, defaultLabel.name(), arrival);
    } else {
      relabel(id, stored, row, name, arrival);
    }
  }

  private void giveDeferred(DeferredLabels.Due due, long nowMs) {
    byte[] id = due.key().id();
    StoredObservation stored = observations.get(due.key());
    if (stored == null) {
      return;
    }
    DeferredLabels.Reported reported = due.reported();
    if (reported != null) {
      // It counts from now and as no backlog, like the default labels of the observations around
      // it.
      change(
          id,
          stored,
          stored.row(),
          new NewLabel(
              reported.label(),
              nowMs,
              reported.arrival().delayAfter(stored.arrival(), windowMs),
              false,
              isLearnable(stored.row())));
    } else if (defaultLabel != null && stored.label() == null) {
      giveDefault(id, stored, defaultLabel.name(), Arrival.at(nowMs));
    }
  }

  /** There is no record to reject, so a row that is not admitted still counts as an outcome. */
  private void giveDefault(byte[] id, StoredObservation stored, String name, Arrival arrival) {
    boolean learned = isLearnable(stored.row());
    try {
      admit(stored, name);
    } catch (Rejection notAdmitted) {
      learned = false;
    }
    change(
        id,
        stored,
        stored.row(),
        new NewLabel(name, arrival.readAtMs(), ReportEntry.Judged.NO_DELAY, false, learned));
  }

  /** Gives the row a label from the labels topic, or none for null. */
  private void relabel(
      byte[] id, StoredObservation stored, Row row, @Nullable String name, Arrival arrival) {
    change(
        id,
        stored,
        row,
        name == null
            ? null
            : new NewLabel(
                name,
                Math.max(arrival.readAtMs(), stored.arrival().readAtMs()),
                arrival.delayAfter(stored.arrival(), windowMs),
                arrival.backlog(),
                isLearnable(row)));
  }

  /**
   * Takes back the label that the row had, as it was learned, and gives it the new one, if any.
   *
   * @param row the stored row, or a better reading of it
   */
  private void change(byte[] id, StoredObservation stored, Row row, @Nullable NewLabel change) {
    AppliedLabel old = stored.label();
    String name = change == null ? null : change.name;
    if (old == null ? name == null : isCalled(old, name)) {
      return;
    }
    List<ReportEntry> entries = new ArrayList<>();
    if (old != null) {
      takeBack(stored, old, entries);
    }
    StoredObservation updated = stored.withRow(row, stored.eventTimeMs());
    updated = updated.withLabel(change == null ? null : give(updated, change, entries));
    outbox.add(entries.toArray(ReportEntry[]::new));
    observations.put(id, updated);
    reasons.labelled(
        id,
        row,
        stored.prediction(),
        old == null ? null : old.name(),
        name,
        change == null ? 0 : change.timeMs);
  }

  private boolean isCalled(AppliedLabel label, @Nullable String name) {
    return name != null && name.equals(Labels.among(aliases.apply(label.name()), List.of(name)));
  }

  private boolean isLearnable(Row row) {
    return learnsGaps || !row.hasGaps();
  }

  private void takeBack(StoredObservation stored, AppliedLabel old, List<ReportEntry> entries) {
    if (old.learned()) {
      entries.add(new ReportEntry.Unlearn(asLearned(stored, old, old.name())));
    }
    StoredPrediction prediction = stored.prediction();
    if (prediction != null) {
      entries.add(outcome(prediction, old, Kind.RETRACTED, 0));
    }
  }

  private AppliedLabel give(StoredObservation stored, NewLabel change, List<ReportEntry> entries) {
    String name = change.name;
    AppliedLabel old = stored.label();
    // A correction keeps the age of the label that it replaces.
    TrainingRow row =
        old == null
            ? recorder.trainingRow(
                name, stored.row(), stored.eventTimeMs(), modelVersion(stored), change.timeMs)
            : asLearned(stored, old, name);
    AppliedLabel applied =
        new AppliedLabel(
            name,
            old == null ? change.timeMs : old.arrivedAtMs(),
            recorder.repeats(name),
            row.rowNumber(),
            row.time(),
            change.learned);
    if (old == null && !stored.isFromExample()) {
      entries.add(new ReportEntry.Count(ReportEntry.Count.FEEDBACK + name, 1));
    }
    if (applied.learned()) {
      entries.add(new ReportEntry.Learn(row));
    }
    StoredPrediction prediction = stored.prediction();
    if (prediction != null) {
      entries.add(
          old == null
              ? outcome(
                  prediction,
                  applied,
                  Kind.first(change.backlog || stored.arrival().backlog()),
                  change.delayMs)
              : outcome(prediction, applied, Kind.CORRECTED, 0));
    }
    return applied;
  }

  /** The row at the age at which it was learned, under the given class. */
  private static TrainingRow asLearned(StoredObservation stored, AppliedLabel label, String name) {
    return new TrainingRow(
        name, stored.row(), label.rowNumber(), label.eventTimeMs(), modelVersion(stored));
  }

  /** The version of the model that scored the row; 0 if none has. */
  private static long modelVersion(StoredObservation stored) {
    StoredPrediction prediction = stored.prediction();
    return prediction == null ? 0 : prediction.modelVersion();
  }

  private ReportEntry outcome(
      StoredPrediction prediction, AppliedLabel label, Kind kind, long delayMs) {
    return new ReportEntry.Judged(
        label.arrivedAtMs(),
        prediction.modelVersion(),
        prediction.against(label.name(), label.repeated(), aliases),
        kind,
        prediction.served(),
        delayMs);
  }
}
