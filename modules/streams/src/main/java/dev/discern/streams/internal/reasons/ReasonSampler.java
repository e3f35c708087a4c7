package dev.discern.streams.internal.reasons;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.model.Explanation;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.model.Threshold;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.models.ServingModelView;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.training.StoredPrediction;
import java.util.Collections;
import java.util.Comparator;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Explains a few of one partition's flags or mistakes for the dashboard, if {@code output.explain}
 * is set. A flag is a prediction of the class that has a threshold, or else of any class but the
 * commonest.
 *
 * <p>The model that made a prediction may be gone when its label comes, so the reasons are those of
 * the model that is served then.
 */
public final class ReasonSampler {
  /** More would scroll past unread between two polls of the dashboard. */
  private static final int MAX_ROWS_A_SECOND = 5;

  private static final int MAX_REASONS = 5;

  private record Serving(TrainedModel model, Scorer scorer, Predicate<String> isFlag) {}

  private final ServingModelView<Serving> serving;
  private final Consumer<ReportEntry> reports;
  private final LabelAliases aliases;
  private final int reasons;

  private long second;
  private int rowsThisSecond;

  public ReasonSampler(Settings settings, ModelCache models, Consumer<ReportEntry> reports) {
    serving =
        new ServingModelView<>(
            models, model -> new Serving(model, model.classifier().scorer(), flagsOf(model)));
    this.reports = reports;
    aliases = settings.get(RecordSettings.LABEL_ALIASES);
    reasons = Math.min(MAX_REASONS, ModelSettings.reasons(settings));
  }

  public boolean isOn() {
    return reasons > 0;
  }

  /** Takes a prediction that has just been made. */
  public void predicted(@Nullable String id, Row row, StoredPrediction prediction, long nowMs) {
    Serving current = hasRoom(nowMs) ? serving.get() : null;
    if (current != null && current.isFlag.test(prediction.predicted())) {
      explain(current, id, row, prediction, null, nowMs);
    }
  }

  /**
   * Takes a remembered row whose label has changed.
   *
   * @param oldLabel null if it had none
   * @param label null if it is retracted
   */
  public void labelled(
      byte[] id,
      Row row,
      @Nullable StoredPrediction prediction,
      @Nullable String oldLabel,
      @Nullable String label,
      long nowMs) {
    if (!isOn() || prediction == null) {
      return;
    }
    if (isMistake(prediction, oldLabel)) {
      reports.accept(new ReportEntry.MistakeWithdrawn(new String(id, UTF_8)));
    }
    Serving current = isMistake(prediction, label) && hasRoom(nowMs) ? serving.get() : null;
    if (current != null) {
      explain(current, new String(id, UTF_8), row, prediction, label, nowMs);
    }
  }

  private boolean isMistake(StoredPrediction prediction, @Nullable String label) {
    return label != null && prediction.against(label, false, aliases).error();
  }

  private boolean hasRoom(long nowMs) {
    if (nowMs / 1000 != second) {
      second = nowMs / 1000;
      rowsThisSecond = 0;
    }
    return isOn() && rowsThisSecond < MAX_ROWS_A_SECOND;
  }

  private void explain(
      Serving current,
      @Nullable String id,
      Row row,
      StoredPrediction prediction,
      @Nullable String actual,
      long nowMs) {
    Scorer scorer = current.scorer;
    String predicted = aliases.apply(prediction.predicted());
    int chosen = placeOf(predicted, scorer);
    if (chosen < 0) {
      return;
    }
    rowsThisSecond++;
    scorer.score(row);
    // A label can bring a class that no model knows yet.
    int rival = actual == null ? -1 : placeOf(actual, scorer);
    Explanation explanation = scorer.explain(chosen, rival < 0 ? scorer.rivalOf(chosen) : rival);
    reports.accept(
        new ReportEntry.Explained(
            nowMs,
            id == null ? "" : id,
            predicted,
            prediction.posterior(predicted, aliases),
            prediction.modelVersion(),
            actual == null ? "" : actual,
            current.model.version(),
            explanation.strongest(reasons)));
  }

  private static int placeOf(String label, Scorer scorer) {
    return scorer.classes().indexOf(Labels.among(label, scorer.classes()));
  }

  private static Predicate<String> flagsOf(TrainedModel model) {
    Threshold threshold = ModelSettings.options(model.settings()).threshold();
    if (threshold != null) {
      return Labels.among(threshold.label(), model.classifier().classes())::equals;
    }
    String commonest =
        Collections.max(
                model.statistics().all().classes().entrySet(),
                Comparator.comparingLong(entry -> entry.getValue().rows()))
            .getKey();
    return label -> !label.equals(commonest);
  }
}
