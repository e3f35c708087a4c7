package dev.discern.formats.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import org.junit.jupiter.api.Test;

class SurveyTest {
  private static String orders() {
    StringBuilder text = new StringBuilder("order_id,amount,size,comment,label\n");
    for (int i = 0; i < 2000; i++) {
      text.append("%d,%d.5,%s,note %d,x\n".formatted(7 * i, i % 9, i % 2 == 0 ? "S" : "L", i));
    }
    return text.append("1,oops,\"X,L\",last,y\n").toString();
  }

  @Test
  void findsLevelsAndTheIdInTheWholeFile() {
    Survey survey = Survey.of(Reading.source(orders()), Reading.settings());
    assertThat(survey.settings().given())
        .containsOnly(
            entry("features", "amount,size"),
            entry("feature.size.levels", "L,S,X\\,L"),
            entry("id.field", "order_id"));
    assertThat(survey.note()).contains("'comment'", "'oops' on line 2002");
  }

  @Test
  void keepsTheUsersFeaturesAndGivesThemLevels() {
    Survey survey =
        Survey.of(Reading.source(orders()), Reading.settings("features=size", "id.field=comment"));
    assertThat(survey.settings().given())
        .containsOnly(
            entry("features", "size"),
            entry("feature.size.levels", "L,S,X\\,L"),
            entry("id.field", "comment"));
  }

  @Test
  void nominalAttributesKeepTheirOrder() {
    String text = "@attribute n {3,2,1}\n@attribute label {x,y}\n@data\n1,x\n3,y\n";
    assertThat(Survey.of(Reading.source(text), Reading.settings()).settings().given())
        .containsOnly(entry("features", "n"), entry("feature.n.levels", "3,1"));
  }
}
