package dev.discern.formats.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import java.util.Map;
import org.junit.jupiter.params.provider.ValueSource;

class FeatureListFuzzTest {
  /** A list is refused as input, or else what it declares can be written and read again. */
  @ValueSource(strings = {"a, b.c ,v[3]", "a\\,b,c\\[2],d\\\\[2]", "v[2][3],w[999999999]"})
  @FuzzTest(maxDuration = "45s")
  void declarationsReadBack(String list) {
    Features features;
    try {
      features = Features.parse(list == null ? "" : list, Map.of());
    } catch (InputException e) {
      assertThat(e).hasMessageContaining("features");
      return;
    }
    assertThat(Features.parse(features.signature(), Map.of()).fields())
        .isEqualTo(features.fields());
    assertThat(features.columns()).hasSize(features.dimension());
  }
}
