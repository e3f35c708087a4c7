package dev.discern.core.internal.settings;

import dev.discern.core.InputException;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.gaussian.GaussianSpec;
import dev.discern.core.internal.linalg.Packed;

/**
 * How many classes there is room for.
 *
 * @param allowed the setting {@code limits.classes}
 * @param roomBytes the part of the heap that classes may take
 */
public record Capacity(int allowed, int features, Cost cost, long roomBytes) {
  /** The moments are held by the learner, its store, a running fit and the models in service. */
  private static final int COPIES = 10;

  /**
   * A pipeline also has its last models in chunks, and may encode a model and a snapshot at once.
   */
  private static final int PIPELINE_COPIES = 16;

  /** The coordinator and the scorers each have a fitted model, and at times the next one too. */
  private static final int FITTED_COPIES = 4;

  /** Kafka's buffers and caches and the join's take about this much under load. */
  private static final long PIPELINE_BYTES = 192L << 20;

  /** The bytes of moments, and of fitted covariances, which stop growing at a limit. */
  record Cost(long shared, long eachClass, long eachClassFitted, long mostFitted) {
    static Cost of(LearningPlan plan, int p, int copies, int fittedCopies) {
      long number = (long) Double.BYTES * copies * plan.momentSets();
      long matrix = number * Packed.size(p);
      return new Cost(
          plan.pooled() ? matrix : 0,
          number * (2L * p + 16) + (plan.pooled() ? 0 : matrix),
          fittedCopies * GaussianSpec.fittedBytesPerClass(plan, p),
          plan.blended() ? fittedCopies * GaussianSpec.BUDGET : heapBytes());
    }

    long bytes(long classes) {
      return shared + classes * eachClass + Math.min(mostFitted, classes * eachClassFitted);
    }

    long classesWithin(long bytes) {
      return Math.max(
          (bytes - shared) / (eachClass + eachClassFitted),
          (bytes - shared - mostFitted) / eachClass);
    }
  }

  /** Throws {@link InputException} if not even two classes fit. */
  public static Capacity of(Settings settings, LearningPlan plan) {
    Capacity capacity = at(settings, plan, plan.features().dimension());
    if (capacity.cost.classesWithin(capacity.roomBytes) < 2) {
      throw new InputException(capacity.tooLarge(2));
    }
    return capacity;
  }

  /** The capacity for moments that gaps and levels have widened to this many columns. */
  public static Capacity at(Settings settings, LearningPlan plan, int p) {
    return new Capacity(
        settings.get(PipelineSettings.MAX_CLASSES),
        p,
        Cost.of(plan, p, COPIES, 0),
        heapBytes() * 3 / 4);
  }

  /**
   * As {@link #at}, for a process that goes on fitting and serving models beside Kafka's clients.
   */
  public static Capacity inPipeline(Settings settings, LearningPlan plan, int p) {
    long room = Math.max(heapBytes() / 2, heapBytes() - PIPELINE_BYTES);
    return new Capacity(
        settings.get(PipelineSettings.MAX_CLASSES),
        p,
        Cost.of(plan, p, PIPELINE_COPIES, FITTED_COPIES),
        Math.min(heapBytes() * 3 / 4, room));
  }

  private static long heapBytes() {
    return Runtime.getRuntime().maxMemory();
  }

  /** How many classes fit in the heap. The two that any model needs are always granted. */
  public long affordable() {
    return Math.max(2, cost.classesWithin(roomBytes));
  }

  public long classes() {
    return Math.min(allowed, affordable());
  }

  /** Why there is no room for this many classes. */
  public String refusal(long classes) {
    return classes > allowed
        ? "There are more than "
            + allowed
            + " classes (limits.classes); check that the label field does not hold ids or measurements"
        : tooLarge(classes);
  }

  private String tooLarge(long classes) {
    return "%d classes of %d features need about %d MiB, and %d MiB of the %d MiB heap may be used. Use fewer features, model.kind=lda or model.half-life=off, or a larger heap (JAVA_OPTS=-Xmx...)"
        .formatted(
            classes, features, cost.bytes(classes) >> 20, roomBytes >> 20, heapBytes() >> 20);
  }
}
