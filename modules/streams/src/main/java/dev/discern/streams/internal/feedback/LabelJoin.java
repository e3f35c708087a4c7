package dev.discern.streams.internal.feedback;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.feedback.ObservationFinder.Relation;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.reasons.ReasonSampler;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.training.LabelAdmission;
import dev.discern.streams.internal.training.StoredPrediction;
import dev.discern.streams.internal.training.TrainingRecorder;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Joins labels to the observations with their id, whichever comes first. {@link ObservationFinder}
 * says which row a label is about, and {@link RowLabels} gives that row the label. What is left
 * here is the label that finds no row: it waits, is rejected, or is a row of its own. So is the
 * choice between two rows that have one unique id.
 */
final class LabelJoin {
  /** Follows the id under which an example is kept that has only a key. No UTF-8 has this byte. */
  private static final byte KEY_ONLY = (byte) 0xFE;

  private final ObservationStore observations;
  private final ObservationFinder finder;
  private final RowLabels labels;
  private final EarlyLabels earlyLabels;
  private final TrainingRecorder recorder;
  private final ReportOutbox outbox;
  private final JoinRejects rejects;
  private final ForgottenRows forgotten;
  private final InputRules rules;
  private final long windowMs;

  LabelJoin(
      Settings settings,
      KeyValueStore<String, byte[]> journal,
      ObservationStore observations,
      EarlyLabels earlyLabels,
      DeferredLabels deferred,
      ModelCache models,
      LabelAdmission admission,
      ReportOutbox outbox,
      BiConsumer<SourceRecord, Rejection> rejects) {
    this.observations = observations;
    this.earlyLabels = earlyLabels;
    this.outbox = outbox;
    this.rejects = new JoinRejects(settings, rejects, outbox);
    windowMs = settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis();
    rules = InputRules.of(settings);
    forgotten = new ForgottenRows(journal, windowMs);
    recorder = new TrainingRecorder(models, outbox);
    ReasonSampler reasons = new ReasonSampler(settings, models, outbox::add);
    labels = new RowLabels(settings, observations, deferred, admission, recorder, reasons, outbox);
    finder = new ObservationFinder(observations, labels::isLearnable, rules, windowMs);
  }

  void onObserved(byte[] id, JoinMessage.Observed observed) {
    ObservationKey key =
        new ObservationKey(id, observed.arrival().recordTimeMs(), observed.offset());
    StoredObservation other = rules.uniqueIds() ? finder.find(id, observed.arrival()) : null;
    if (other != null && !other.isFromExample() && !precedes(id, observed, other)) {
      countAsRepeat(observations.decode(observed));
      return;
    }
    observations.put(key, observed);
    forgotten.stored(observed.arrival());
    labels.observed(key);
    if (other != null) {
      takeOver(key, other);
    }
    joinEarlyLabel(key);
  }

  /** Partitions are read at different speeds, so the first observation can come second. */
  private boolean precedes(byte[] id, JoinMessage.Observed observed, StoredObservation other) {
    return observed.arrival().recordTimeMs() < other.arrival().recordTimeMs()
        && !labels.isLabelled(id, other);
  }

  /**
   * Puts a new observation in the place of the row that had its unique id, with that row's label.
   */
  private void takeOver(ObservationKey key, StoredObservation other) {
    byte[] id = key.id();
    labels.forget(id, other);
    countAsRepeat(other);
    String label = other.labelName();
    StoredObservation stored = observations.get(key);
    if (label != null && stored != null) {
      labelAsStored(id, stored, label, other.arrival());
    }
  }

  /** Corrects the count of a prediction whose task could not know that it was a repeat. */
  private void countAsRepeat(@Nullable StoredObservation repeat) {
    if (repeat != null && repeat.prediction() != null && !repeat.isFromExample()) {
      outbox.add(
          new ReportEntry.Count(ReportEntry.Count.PREDICTIONS, -1),
          new ReportEntry.Count(ReportEntry.Count.REPEATS, 1));
    }
  }

  /** Gives an observation that waited for the first model its prediction. */
  void onScored(byte[] id, StoredObservation scored) {
    StoredObservation waiting = observations.get(ObservationKey.of(id, scored));
    if (waiting == null) {
      // Without a usable timestamp, it was stored under the time at which it was first read.
      waiting = finder.find(id, scored.arrival());
    }
    if (waiting == null) {
      observations.put(id, scored);
      joinEarlyLabel(ObservationKey.of(id, scored));
    } else if (waiting.origin().equals(scored.origin())
        && !(rules.uniqueIds() && waiting.prediction() != null)) {
      labels.scored(id, waiting, waiting.scoredAs(scored));
      joinEarlyLabel(ObservationKey.of(id, waiting));
    } else if (rules.uniqueIds() && !waiting.isFromExample()) {
      countAsRepeat(scored);
    }
  }

  void onLabel(byte[] id, JoinMessage.Timed label) {
    StoredObservation stored = finder.find(id, label);
    Relation relation = finder.relation(stored, label.labelling());
    if (relation == Relation.SAME_ROW) {
      join(id, requireNonNull(stored), label);
    } else if (label.labelling() instanceof JoinMessage.Example example) {
      onOtherRow(id, stored, relation, example, label.arrival());
    } else if (label.labelling() instanceof JoinMessage.PartialExample partial
        && (stored != null || !partial.waits())) {
      rejects.rejectUnmatched(partial);
    } else if (label.labelling() instanceof JoinMessage.UnusableExample unusable) {
      rejects.rejectUnmatched(unusable);
    } else if (label.labelling() instanceof JoinMessage.Unlabelled) {
      earlyLabels.remove(id);
    } else {
      earlyLabels.add(id, label);
    }
  }

  /**
   * Gives the default labels that are due, and rejects the early labels whose window has ended, up
   * to about {@code limit} of each. Returns whether there may be more.
   */
  boolean endWaits(Watermark ofObservations, Watermark ofLabels, int limit, long nowMs) {
    boolean moreAreDue = labels.passDeadlines(ofLabels.timeMs(), limit, nowMs);
    return earlyLabels.expire(ofObservations.timeMs() - windowMs, limit, rejects::rejectUnmatched)
        || moreAreDue;
  }

  private void joinEarlyLabel(ObservationKey key) {
    byte[] id = key.id();
    JoinMessage.Timed early = earlyLabels.last(id);
    StoredObservation stored = early == null ? null : observations.get(key);
    if (early == null || stored == null || !finder.isAbout(early, stored)) {
      return;
    }
    if (early.labelling() instanceof JoinMessage.Example example) {
      forgetExample(idOf(id, example), early.arrival());
    }
    join(id, stored, early);
    earlyLabels.remove(id);
  }

  private void join(byte[] id, StoredObservation stored, JoinMessage.Timed label) {
    Arrival arrival = label.arrival();
    if (label.labelling() instanceof JoinMessage.Example example) {
      if (example.idKind().isUnique(rules)) {
        labelAsStored(id, stored, example.label(), arrival);
      } else {
        labels.labelByExample(id, stored, example, arrival);
      }
    } else if (label.labelling() instanceof JoinMessage.Label given) {
      labelOrReject(id, stored, given.label(), given.source(), arrival);
    } else if (label.labelling() instanceof JoinMessage.PartialExample partial) {
      labelOrReject(id, stored, partial.example().label(), partial.source(), arrival);
    } else if (label.labelling() instanceof JoinMessage.UnusableExample unusable) {
      labelOrReject(id, stored, unusable.label(), unusable.source(), arrival);
    } else if (label.labelling() instanceof JoinMessage.Unlabelled unlabelled
        && unlabelled.deleted()) {
      labels.delete(id, stored, arrival);
    } else {
      labels.retract(id, stored, arrival);
    }
  }

  private void labelOrReject(
      byte[] id, StoredObservation stored, String name, SourceRecord source, Arrival arrival) {
    try {
      labels.label(id, stored, name, arrival);
    } catch (Rejection rejection) {
      rejects.reject(source, rejection);
    }
  }

  /** Gives a stored row the label of an example, and none of its features. */
  private void labelAsStored(byte[] id, StoredObservation stored, String name, Arrival arrival) {
    try {
      labels.label(id, stored, name, arrival);
    } catch (Rejection rejection) {
      rejects.rejectExample(id, name, arrival, rejection);
    }
  }

  /** Learns an example that is not the stored row. */
  private void onOtherRow(
      byte[] id,
      @Nullable StoredObservation stored,
      Relation relation,
      JoinMessage.Example example,
      Arrival arrival) {
    if (relation == Relation.UPDATED_ROW) {
      replaceRow(id, requireNonNull(stored), example, arrival);
    } else if (rules.oneTopic()
        && example.idKind() == IdKind.UPDATED_ROW_ID
        && forgotten.mayExistFor(arrival)) {
      // The row may have been learned before it was forgotten, and must not be learned twice.
      rejects.rejectUpdateOfForgottenRow(id, example.label(), arrival);
    } else if (stored == null
        && !example.omitted().isEmpty()
        && !example.idKind().isUnique(rules)) {
      // The observation with the omitted features may yet come, and then replaces this row.
      storeExample(idOf(id, example), example, arrival);
      earlyLabels.add(id, new JoinMessage.Timed(arrival, example));
    } else if (relation == Relation.NEW_ROW) {
      storeExample(id, example, arrival);
    } else {
      recorder.scoreThenLearn(
          example.label(), example.row(), example.segment(), example.eventTimeMs(), arrival);
    }
  }

  private void replaceRow(
      byte[] id, StoredObservation stored, JoinMessage.Example example, Arrival arrival) {
    labels.takeBack(id, stored);
    // A prediction that was served stands, whatever becomes of its row.
    StoredPrediction prediction =
        stored.isFromExample()
            ? recorder.predict(example.row(), example.segment())
            : stored.prediction();
    StoredObservation replaced = rowOf(example, stored.arrival(), stored.origin(), prediction);
    observations.put(id, replaced);
    labels.labelByExample(id, replaced, example, arrival);
  }

  private void storeExample(byte[] id, JoinMessage.Example example, Arrival arrival) {
    // A table's old row may hold values from after its outcome, so it is no fair test of the model.
    boolean isHistory = example.idKind().restatesRow() && rules.tracksRows();
    StoredPrediction prediction =
        isHistory ? null : recorder.predict(example.row(), example.segment());
    forgotten.stored(arrival);
    labels.addExample(
        id,
        rowOf(example, arrival, new StoredObservation.FromExample(), prediction),
        example.label());
  }

  private static StoredObservation rowOf(
      JoinMessage.Example example,
      Arrival arrival,
      StoredObservation.Origin origin,
      @Nullable StoredPrediction prediction) {
    return new StoredObservation(
        arrival, origin, example.eventTimeMs(), example.row(), prediction, null);
  }

  private void forgetExample(byte[] id, Arrival arrival) {
    ObservationKey key =
        new ObservationKey(id, arrival.recordTimeMs(), ObservationKey.EXAMPLE_OFFSET);
    StoredObservation example = observations.get(key);
    if (example != null) {
      labels.forget(id, example);
    }
  }

  /**
   * The id to store an example under. A mere key is marked, so that no label finds the row by it.
   */
  private static byte[] idOf(byte[] id, JoinMessage.Example example) {
    if (example.idKind() != IdKind.RECORD_KEY) {
      return id;
    }
    byte[] marked = Arrays.copyOf(id, id.length + 1);
    marked[id.length] = KEY_ONLY;
    return marked;
  }
}
