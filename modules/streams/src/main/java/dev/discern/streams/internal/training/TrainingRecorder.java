package dev.discern.streams.internal.training;

import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Segment;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.models.ServingModelView;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.reports.ReportEntry.Judged.Kind;
import dev.discern.streams.internal.reports.ReportOutbox;
import org.jspecify.annotations.Nullable;

/** Turns one partition's labelled rows into training rows and outcomes for its outbox. */
public final class TrainingRecorder {
  private record Scoring(Scorer scorer, long version) {}

  private final ModelCache models;
  private final ReportOutbox outbox;
  private final ServingModelView<Scoring> scoring;
  private String lastLabel = "";

  public TrainingRecorder(ModelCache models, ReportOutbox outbox) {
    this.models = models;
    this.outbox = outbox;
    scoring =
        new ServingModelView<>(
            models, model -> new Scoring(model.classifier().scorer(), model.version()));
  }

  /**
   * Gives a row its age. Its row number comes after this partition's last and after every row in
   * the newest model, which keeps the partitions' row numbers in step.
   *
   * @param row must not change afterwards
   * @param eventTimeMs if unset, the row takes the latest event time seen, or else {@code nowMs}
   * @param modelVersion of the model that scored the row; 0 if none did
   */
  public TrainingRow trainingRow(
      String label, Row row, long eventTimeMs, long modelVersion, long nowMs) {
    TrainedModel model = models.newest();
    long rowNumber =
        Math.max(outbox.latestRowNumber(), model == null ? 0 : model.statistics().clock().added())
            + 1;
    long timeMs = eventTimeMs;
    if (timeMs == LearningClock.UNSET) {
      long latestMs =
          Math.max(
              outbox.latestEventTimeMs(),
              model == null ? LearningClock.UNSET : model.statistics().clock().time());
      timeMs = latestMs == LearningClock.UNSET ? nowMs : latestMs;
    }
    return new TrainingRow(label, row, rowNumber, timeMs, modelVersion);
  }

  /** Records the label, and returns whether the one before it was the same. */
  public boolean repeats(String label) {
    boolean same = label.equals(lastLabel);
    lastLabel = label;
    return same;
  }

  /** What the serving model predicts for an example's row; null before there is a model. */
  public @Nullable StoredPrediction predict(Row row, @Nullable Segment segment) {
    Scoring scored = score(row);
    return scored == null
        ? null
        : StoredPrediction.unserved(scored.scorer, scored.version, segment);
  }

  /** Reports the outcome and the row of an example that no later label can refer to. */
  public void scoreThenLearn(
      String label, Row row, @Nullable Segment segment, long eventTimeMs, Arrival arrival) {
    long nowMs = arrival.readAtMs();
    Scoring scored = score(row);
    boolean repeated = repeats(label);
    if (scored == null) {
      outbox.add(new ReportEntry.Learn(trainingRow(label, row, eventTimeMs, 0, nowMs)));
      return;
    }
    long version = scored.version;
    outbox.add(
        new ReportEntry.Learn(trainingRow(label, row, eventTimeMs, version, nowMs)),
        new ReportEntry.Judged(
            nowMs,
            version,
            Outcome.of(scored.scorer, label, repeated).in(segment),
            Kind.first(arrival.backlog()),
            false,
            0));
  }

  private @Nullable Scoring score(Row row) {
    Scoring current = scoring.get();
    if (current != null) {
      current.scorer.score(row);
    }
    return current;
  }
}
