package dev.discern.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;

class DiscriminantTest {
  private final ClassMoments moments =
      new ClassMoments(List.of("x")).add("high", new double[] {1}).add("high", new double[] {3});

  @Test
  void fitsMergedMomentsAndIsNotChangedByLaterRows() {
    moments.merge(
        new ClassMoments(List.of("x")).add("low", new double[] {-1}).add("low", new double[] {-3}));
    Model model = Discriminant.qda().shrinkage(0).fit(moments);
    moments.add("other", new double[] {1});
    Prediction prediction = model.predict(new double[] {1});
    assertThat(prediction.label()).isEqualTo("high");
    assertThat(prediction.posteriors()).containsOnlyKeys("high", "low");
    assertThat(prediction.posteriors().get("high"))
        .isCloseTo(1 / (1 + Math.exp(-2)), within(1e-12));
    assertThat(Discriminant.lda().fit(moments).notes())
        .anyMatch(note -> note.contains("Class other"));
  }

  @Test
  void refusesBadRowsAndLearnsNothingFromThem() {
    assertThatThrownBy(() -> moments.add("high", new double[] {Double.NaN}))
        .hasMessageContaining("'x' is NaN");
    assertThatThrownBy(() -> moments.add("high", new double[2])).hasMessageContaining("2 values");
    assertThatThrownBy(() -> moments.merge(new ClassMoments(List.of("y"))))
        .isInstanceOf(InputException.class);
    assertThatThrownBy(() -> Discriminant.lda().fit(moments)).hasMessageContaining("Not ready");
    assertThat(moments.rows()).isEqualTo(2);
  }
}
