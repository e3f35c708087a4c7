package dev.discern.streams.internal.quality;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.features.LabelAliases;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BooleanLabelWarningTest {
  @ParameterizedTest
  @CsvSource({
    "true false 1 0, '0:false,1:true,old:false'",
    "0 True false,   '0:false,old:false'",
    "t f true false, 'f:false,old:false,t:true'",
    "true false,",
    "true 0,",
    "0 1 2 true,",
    "a f n t y,"
  })
  void givesTheAliasesThatLeaveTwoClasses(String classes, @Nullable String aliases) {
    List<String> warnings =
        BooleanLabelWarning.of(
            List.of(classes.split(" ", -1)), LabelAliases.of(Map.of("old", "false")));

    assertThat(warnings)
        .hasSize(aliases == null ? 0 : 1)
        .allSatisfy(text -> assertThat(text).endsWith("label.aliases=" + aliases));
  }
}
