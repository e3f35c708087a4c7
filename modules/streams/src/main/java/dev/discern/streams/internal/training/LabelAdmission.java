package dev.discern.streams.internal.training;

import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.settings.Capacity;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.models.ModelCache;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether one partition may learn a labelled row. */
public final class LabelAdmission {
  /** However little memory is left, a task may add the two classes that a first model needs. */
  private static final int MIN_NEW_CLASSES = 2;

  private final ModelCache models;
  private final Settings settings;
  private final LearningPlan plan;
  private final OutlierGuard guard;

  /** How many tasks admit classes: a label reader and a join for each partition. */
  private final int tasks;

  private final Set<String> newClasses;

  private Set<String> modelClasses = Set.of();
  private long modelVersion;
  private Capacity capacity;

  public LabelAdmission(Settings settings, ModelCache models) {
    this.models = models;
    newClasses = models.newClasses().names();
    this.settings = settings;
    plan = ModelSettings.plan(settings);
    guard = new OutlierGuard(plan.features(), settings.get(PipelineSettings.GUARD));
    capacity = Capacity.inPipeline(settings, plan, plan.features().dimension());
    tasks = 2 * settings.get(PipelineSettings.PARTITIONS);
  }

  /**
   * Throws a {@link Rejection} if there is no room for the class, or the row is an outlier.
   *
   * @param row null to check the class alone
   */
  public void admit(String label, @Nullable Row row) {
    TrainedModel model = models.newest();
    if (model != null && model.version() != modelVersion) {
      modelVersion = model.version();
      modelClasses = new HashSet<>(model.classifier().classes());
      newClasses.removeAll(modelClasses);
      capacity = Capacity.inPipeline(settings, plan, model.statistics().all().dimension());
    }
    boolean isNew =
        !modelClasses.contains(Labels.among(label, modelClasses))
            && !newClasses.contains(Labels.among(label, newClasses));
    if (isNew) {
      requireRoomFor(label);
    }
    if (row != null) {
      guard.check(label, row, model);
    }
    if (isNew) {
      newClasses.add(label);
    }
  }

  private void requireRoomFor(String label) {
    int classes = modelClasses.size() + newClasses.size() + 1;
    if (classes > capacity.classes()) {
      throw tooManyClasses(label, classes);
    }
    // Other instances may be admitting classes too, so each may fill only its tasks' share of the
    // room.
    int here = Math.min(tasks, models.newClasses().tasks());
    long share = Math.max(MIN_NEW_CLASSES, (capacity.affordable() - modelClasses.size()) / tasks);
    if (newClasses.size() >= share * here) {
      throw tooManyClasses(label, modelClasses.size() + (share + 1) * tasks);
    }
  }

  private Rejection tooManyClasses(String label, long classes) {
    return new Rejection(
        "too-many-classes",
        "label " + Rejection.quote(label) + " would be a new class. " + capacity.refusal(classes));
  }
}
