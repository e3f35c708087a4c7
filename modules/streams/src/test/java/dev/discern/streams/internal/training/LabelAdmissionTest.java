package dev.discern.streams.internal.training;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Capacity;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.models.ModelCache;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabelAdmissionTest {
  private final Settings settings = Fixtures.settings("features", "x[300]", "model.kind", "qda");
  private final ModelCache models = Fixtures.modelCache(settings);
  private final long room =
      Capacity.inPipeline(settings, ModelSettings.plan(settings), 300).affordable();

  private List<LabelAdmission> open(int tasks) {

    return Stream.generate(() -> new LabelAdmission(settings, models)).limit(tasks).toList();
  }

  private static boolean admits(LabelAdmission task, String label) {
    try {
      task.admit(label, null);
      return true;
    } catch (Rejection rejection) {
      assertThat(rejection.reason()).isEqualTo("too-many-classes");
      return false;
    }
  }

  @Test
  void beforeAnyModelEveryTaskMayMeetNearlyAllTheClassesThatFit() {
    for (LabelAdmission task : open(8)) {
      for (int k = 0; k < room - 8; k++) {
        assertThat(admits(task, "class" + k)).isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 8})
  void tasksThatMeetDifferentClassesFillOnlyTheirInstancesShare(int here) {
    List<LabelAdmission> tasks = open(here);
    assertThat(
            IntStream.range(0, 2000).filter(k -> admits(tasks.get(k % here), "class" + k)).count())
        .isEqualTo(room / 8 * here);
  }
}
