package dev.discern.streams.internal.training;

import static java.util.Objects.requireNonNull;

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
import dev.discern.streams.internal.models.NewClasses;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether one task may learn a labelled row. */
public final class LabelAdmission implements AutoCloseable {
  /** However little memory is left, a task may add the two classes that a first model needs. */
  private static final int MIN_NEW_CLASSES = 2;

  /** Rows beyond these keep the room of their class until a model has it. */
  private static final int MOST_CLAIMS = 1000;

  /**
   * A row that takes up room for a new class.
   *
   * @param identity tells it from other rows with its id
   */
  private record Claim(String label, Object identity) {}

  private final ModelCache models;
  private final Settings settings;
  private final LearningPlan plan;
  private final OutlierGuard guard;
  private final NewClasses newClasses;
  private final Map<ByteBuffer, Claim> claimsById = new HashMap<>();

  /** How many tasks admit classes: a label reader and a join for each partition. */
  private final int tasks;

  private Set<String> modelClasses = Set.of();
  private long modelVersion;

  /** Under the newest model; null until a new class needs it. */
  private @Nullable Capacity capacity;

  public LabelAdmission(Settings settings, ModelCache models) {
    this.models = models;
    this.settings = settings;
    plan = ModelSettings.plan(settings);
    guard = new OutlierGuard(plan.features(), settings.get(PipelineSettings.GUARD));
    capacity = Capacity.inPipeline(settings, plan, plan.features().dimension());
    tasks = 2 * settings.get(PipelineSettings.PARTITIONS);
    newClasses = models.newClasses();
    newClasses.tasks().incrementAndGet();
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
      newClasses.names().removeAll(modelClasses);
      claimsById.values().removeIf(claim -> modelClasses.contains(claim.label));
      capacity = null;
    }
    boolean isInModel = modelClasses.contains(Labels.among(label, modelClasses));
    if (!isInModel && !newClasses.names().contains(spelling(label))) {
      requireRoomFor(label, model);
    }
    if (row != null) {
      guard.check(label, row, model);
    }
    if (!isInModel) {
      newClasses.addRow(spelling(label));
    }
  }

  /**
   * Notes the id of a label that has been admitted, so that it can be {@link #release released}.
   */
  public void claim(String label, byte[] id, Object identity) {
    if (newClasses.names().contains(spelling(label)) && claimsById.size() < MOST_CLAIMS) {
      claimsById.put(ByteBuffer.wrap(id), new Claim(spelling(label), identity));
    }
  }

  /**
   * Gives up the room that the id's label took, since that label is being replaced or withdrawn.
   *
   * @param identity of the row that is meant; null for whichever has the id
   */
  public void release(byte[] id, @Nullable Object identity) {
    Claim claim = claimsById.isEmpty() ? null : claimsById.remove(ByteBuffer.wrap(id));
    if (claim != null && (identity == null || identity.equals(claim.identity))) {
      newClasses.removeRow(claim.label);
    }
  }

  private String spelling(String label) {
    return Labels.among(label, newClasses.names());
  }

  private void requireRoomFor(String label, @Nullable TrainedModel model) {
    if (capacity == null) {
      capacity =
          Capacity.inPipeline(settings, plan, requireNonNull(model).statistics().all().dimension());
    }
    int admitted = newClasses.names().size();
    long classes = modelClasses.size() + admitted + 1L;
    if (classes <= capacity.classes()) {
      // Other instances may be admitting classes too, so each fills only its tasks' share.
      long share = Math.max(MIN_NEW_CLASSES, (capacity.affordable() - modelClasses.size()) / tasks);
      if (admitted < share * Math.min(tasks, newClasses.tasks().get())) {
        return;
      }
      classes = modelClasses.size() + (share + 1) * tasks;
    }
    throw new Rejection(
        "too-many-classes",
        "label " + Rejection.quote(label) + " would be a new class. " + capacity.refusal(classes));
  }

  @Override
  public void close() {
    newClasses.tasks().decrementAndGet();
  }
}
