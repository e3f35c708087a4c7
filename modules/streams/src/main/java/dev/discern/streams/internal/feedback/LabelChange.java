package dev.discern.streams.internal.feedback;

import static dev.discern.streams.internal.reports.ReportEntry.Judged.NO_DELAY;
import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.streams.internal.feedback.StoredObservation.AppliedLabel;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.reports.ReportEntry.Judged.Kind;
import dev.discern.streams.internal.training.StoredPrediction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A row before and after a change of its label or prediction. What is learned and counted follows
 * from this alone: the model holds each row under its label, and the tallies hold an outcome for
 * each row that has both a label and a prediction.
 *
 * @param backlog whether the label was read while the pipeline was catching up
 * @param delayMs from the observation to its first reported label, if this is that label; else
 *     {@link ReportEntry.Judged#NO_DELAY}
 */
record LabelChange(
    StoredObservation before, StoredObservation after, boolean backlog, long delayMs) {
  /** A change that no newly reported label has caused. */
  LabelChange(StoredObservation before, StoredObservation after) {
    this(before, after, false, NO_DELAY);
  }

  ReportEntry[] entries(LabelAliases aliases) {
    List<ReportEntry> entries = new ArrayList<>();
    AppliedLabel old = before.label();
    AppliedLabel label = after.label();
    boolean relabelled = !Objects.equals(old, label);
    if (relabelled && old != null && old.learned()) {
      entries.add(new ReportEntry.Unlearn(trainingRow(before, old)));
    }
    if (relabelled && label != null && label.learned()) {
      entries.add(new ReportEntry.Learn(trainingRow(after, label)));
    }
    if (old == null && label != null && !after.isFromExample()) {
      entries.add(new ReportEntry.Count(ReportEntry.Count.FEEDBACK + label.name(), 1));
    }

    if (hasOutcome(before)) {
      entries.add(outcome(before, Kind.RETRACTED, 0, aliases));
    }
    boolean firstOutcome = hasOutcome(after) && !hasOutcome(before);
    if (firstOutcome) {
      entries.add(
          outcome(after, Kind.first(backlog || after.arrival().backlog()), delayMs, aliases));
    } else if (hasOutcome(after)) {
      entries.add(outcome(after, Kind.CORRECTED, 0, aliases));
    }
    if (delayMs != NO_DELAY && !firstOutcome) {
      entries.addAll(ReportEntry.Count.ofDelay(delayMs));
    }
    return entries.toArray(ReportEntry[]::new);
  }

  private static TrainingRow trainingRow(StoredObservation row, AppliedLabel label) {
    return new TrainingRow(
        label.name(), row.row(), label.rowNumber(), label.eventTimeMs(), row.modelVersion());
  }

  private static boolean hasOutcome(StoredObservation row) {
    return row.label() != null && row.prediction() != null;
  }

  private static ReportEntry outcome(
      StoredObservation row, Kind kind, long delayMs, LabelAliases aliases) {
    AppliedLabel label = requireNonNull(row.label());
    StoredPrediction prediction = requireNonNull(row.prediction());
    return new ReportEntry.Judged(
        label.arrivedAtMs(),
        prediction.modelVersion(),
        prediction.against(label.name(), label.repeated(), aliases),
        kind,
        prediction.served(),
        delayMs);
  }
}
