package dev.discern.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecordFileTest {
  private static List<String> records(String text, List<String> labelFields, String... settings) {
    List<String> records = new ArrayList<>();
    try (RecordFile file =
        RecordFile.open(Reading.source(text), Reading.settings(settings), labelFields)) {
      while (file.next()) {
        records.add(file.key() + " " + new String(file.value(), UTF_8).replace('"', '\''));
      }
    }
    return records;
  }

  @Test
  void idsAndLabelsAloneAreTheTruthAboutObservations() {
    assertThat(records("id,label\n42,x\n,y\nk7,1.0\n", List.of("label"), "features=a,b"))
        .containsExactly("42 {'id':'42','label':'x'}", "k7 {'id':'k7','label':'1'}");
  }

  @Test
  void theLabelGoesUnderThePipelinesFields() {
    assertThat(records("a,kind\n1.5,x\n", List.of("label", "kind"), "label.field=kind"))
        .containsExactly("1 {'a':1.5,'label':'x','kind':'x'}");
  }

  @Test
  void observationsLeaveTheLabelBehind() {
    assertThat(records("a,label\n1.5,3\n", List.of())).containsExactly("1 {'a':1.5}");
  }

  @Test
  void aFeatureIsNeverOverwrittenByTheLabel() {
    String text = "label,kind\n1.5,x\n";
    assertThat(records(text, List.of("label", "kind"), "label.field=kind"))
        .containsExactly("1 {'label':1.5,'kind':'x'}");
    assertThatThrownBy(() -> records(text, List.of("label"), "label.field=kind"))
        .hasMessageContaining("name of the pipeline's label field");
  }

  @Test
  void aFileOfTruthsMayHaveOtherColumns() {
    assertThat(records("id,label,checked_by\n7,x,ann\n", List.of("label"), "features=a,b"))
        .containsExactly("7 {'id':'7','label':'x'}");
  }
}
