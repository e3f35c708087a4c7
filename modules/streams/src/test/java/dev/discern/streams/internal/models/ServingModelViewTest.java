package dev.discern.streams.internal.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.Fixtures;
import java.lang.ref.WeakReference;
import org.junit.jupiter.api.Test;

class ServingModelViewTest {
  private final Settings settings = Fixtures.settings();
  private final ModelCache models = Fixtures.modelCache(settings);
  private final ServingModelView<TrainedModel> view =
      new ServingModelView<>(models, model -> model);

  @Test
  void itFollowsTheServingModelAndKeepsNoOldOneOnTheHeap() {
    assertThat(view.get()).isNull();
    Fixtures.publish(Fixtures.model(1, settings), models);
    WeakReference<TrainedModel> first = new WeakReference<>(view.get());
    assertThat(first.get().version()).isEqualTo(1);

    Fixtures.publish(Fixtures.model(2, settings), models);
    System.gc();

    assertThat(first.get()).isNull();
    assertThat(view.get().version()).isEqualTo(2);
  }
}
