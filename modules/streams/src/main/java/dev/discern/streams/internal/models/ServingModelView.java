package dev.discern.streams.internal.models;

import dev.discern.core.internal.stored.TrainedModel;
import java.lang.ref.WeakReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What one task makes of the serving model, such as a scorer. It is held weakly, and made again
 * when needed, or each idle task would keep an old model of its own on the heap.
 */
public final class ServingModelView<T> {
  private record Made<T>(TrainedModel model, T view) {}

  private final ModelCache models;
  private final Function<TrainedModel, T> maker;
  private WeakReference<@Nullable Made<T>> last = new WeakReference<>(null);

  public ServingModelView(ModelCache models, Function<TrainedModel, T> maker) {
    this.models = models;
    this.maker = maker;
  }

  /** Null before there is a model. */
  @SuppressWarnings("ReferenceEquality")
  public @Nullable T get() {
    TrainedModel model = models.serving();
    if (model == null) {
      return null;
    }
    Made<T> made = last.get();
    if (made == null || made.model != model) {
      made = new Made<>(model, maker.apply(model));
      last = new WeakReference<>(made);
    }
    return made.view;
  }
}
