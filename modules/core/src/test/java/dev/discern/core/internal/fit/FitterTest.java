package dev.discern.core.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.moments.MomentSet;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FitterTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void awkwardColumnsAndALoneRowGiveAUsableModel(boolean quadratic) {
    List<String> names = List.of("tiny", "twin", "far", "constant", "flag");
    Random random = new Random(2);
    MomentSet set = new MomentSet(5);
    for (int i = 0; i < 40; i++) {
      double x = 6 * (i % 2) + random.nextGaussian();
      set.add("c" + i % 2, new double[] {1e-9 * x, 1e9 * x, 1e9 + random.nextGaussian(), 7, i % 2});
    }
    set.add("lone", new double[] {-9e-9, -9e9, 1e9, 7, 0});
    Classifier model = Fitter.fit(set, names, new FitOptions(quadratic, null));
    assertThat(String.join(" ", model.notes())).contains("Feature constant", "Feature flag");
    Scorer scorer = model.scorer();
    scorer.score(new double[] {6e-9, 6e9, 1e9, 7, 1});
    assertThat(scorer.label()).isEqualTo("c1");
    scorer.score(new double[] {1e150, -1e150, 0, 0, 0});
    assertThat(Arrays.stream(scorer.posteriors()).sum()).isCloseTo(1, within(1e-12));
    assertThatThrownBy(() -> Fitter.fit(set, names, new FitOptions(quadratic, 0.0)))
        .hasMessageContaining("feature twin");
  }
}
